import { Spool } from '../../formats/spill/spool.js';
import { counted } from '../../premis/display-text.js';
import type { Problem } from '../../premis/problem.js';
import type { Profile } from '../../profiles/profile.js';
import { validateSources, type ValidationSummary } from '../../service/events/files/validate.js';
import { DEFAULT_PROFILE, SHIPPED_PROFILES } from '../../service/profile-files.js';
import type { Command } from '../command.js';
import { addReadFlags, inputsAt, parseReadFlags, type ReadFlags } from '../flags/inputs.js';
import { profileNamed } from '../flags/profile-flag.js';
import { print, printable, printProblems } from '../output/output.js';

interface Flags extends ReadFlags {
  readonly profile: string;
  readonly complete?: boolean;
  readonly json?: boolean;
}

type RunValidation = (report: (problem: Problem) => void | Promise<void>) => Promise<ValidationSummary>;

async function asText(validation: RunValidation, profile: Profile): Promise<ValidationSummary> {
  const result = await validation((problem) => printProblems([problem]));
  const { valid, events, files, errors, warnings } = result;
  const scope = `${counted(events, 'event')} in ${counted(files, 'file')}`;
  const findings = `${counted(errors, 'error')}, ${counted(warnings, 'warning')}`;
  await print(`${valid ? 'Valid' : 'Not valid'} under ${printable(profile.name)}: ${scope}, ${findings}.\n`);
  return result;
}

/** The totals come first in the output but are known last, so the problems wait in a spool. */
async function asJson(validation: RunValidation): Promise<ValidationSummary> {
  const spool = new Spool();
  try {
    const result = await validation((problem) =>
      spool.write(`${spool.size > 0 ? ',' : ''}\n    ${JSON.stringify(problem)}`),
    );
    await print(JSON.stringify(result, undefined, 2).replace(/\n}$/, ',\n  "problems": ['));
    await print(spool.text());
    await print(spool.size > 0 ? '\n  ]\n}\n' : ']\n}\n');
    return result;
  } finally {
    await spool.close();
  }
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const options = { ...(await parseReadFlags(flags)), complete: flags.complete };
  const profile = await profileNamed(flags.profile);
  const validation: RunValidation = (report) =>
    validateSources(inputsAt(paths), profile, { ...options, report });
  const { valid } = await (flags.json ? asJson(validation) : asText(validation, profile));
  if (!valid) process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .summary("check files against an institution's rules")
    .description(
      'Checks files of events against a profile and lists every problem. Nothing is stored. The exit status is 1 if any problem is an error.',
    )
    .helpGroup('Files:')
    .argument('<path...>', 'files, folders, or - for standard input')
    .option('--profile <name|file>', `${SHIPPED_PROFILES.join(', ')}, or your own file`, DEFAULT_PROFILE)
    .option('--complete', 'also check that every object has the events that it must have')
    .option('--json', 'print {"valid", "problems"} and the counts');
  addReadFlags(command).examples('annals validate eventlog.ttl --profile razu --complete').action(run);
}
