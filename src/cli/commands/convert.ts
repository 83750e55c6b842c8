import { stat } from 'node:fs/promises';
import { formatNamed, WRITABLE_FORMATS } from '../../formats/table.js';
import { failure, isError, quote, type Problem } from '../../premis/problem.js';
import { WarningTally } from '../../profiles/warning-tally.js';
import { convert } from '../../service/events/files/convert.js';
import type { Command } from '../command.js';
import { addReadFlags, inputsAt, parseReadFlags, type ReadFlags } from '../flags/inputs.js';
import { profileIfNamed } from '../flags/profile-flag.js';
import { print, printProblems } from '../output/output.js';

interface Flags extends ReadFlags {
  readonly to: string;
  readonly profile?: string;
  readonly fromProfile?: string;
  readonly skipInvalid?: boolean;
}

async function run(path: string, flags: Flags): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) {
    throw failure(
      'usage',
      'not-a-file',
      `${quote(path)} is a folder. Convert one file at a time, or import it and then export.`,
    );
  }
  const warnings = new WarningTally((problem) => printProblems([problem]));
  const options = {
    ...(await parseReadFlags(flags)),
    to: formatNamed(flags.to, WRITABLE_FORMATS).name,
    profile: await profileIfNamed(flags.profile),
    fromProfile: await profileIfNamed(flags.fromProfile),
    skipInvalid: flags.skipInvalid,
    report: (problem: Problem) => (isError(problem) ? printProblems([problem]) : warnings.add(problem)),
  };
  try {
    for await (const input of inputsAt([path])) await print(convert(input, options));
  } finally {
    warnings.flush();
  }
}

export function define(command: Command): void {
  command
    .summary('write a file of events in another format')
    .description(
      "Writes a file's events, agents and objects in another format, in the file's order and with its repeats. Nothing is stored.",
    )
    .helpGroup('Files:')
    .argument('<file>', 'a file, gzipped or not, or - for standard input')
    .requiredOption('--to <format>', WRITABLE_FORMATS.map(({ name }) => name).join(', '))
    .option('--profile <name|file>', "restate the events in this profile's terms")
    .option('--from-profile <name|file>', "the profile that gives the input's own words their meaning")
    .option('--skip-invalid', 'leave out records that cannot be read, and write the rest');
  addReadFlags(command)
    .examples(
      'annals convert mets.xml --to csv > events.csv',
      'annals convert mets.xml --to nb --profile nb --timezone Europe/London',
    )
    .action(run);
}
