import { counted, figure } from '../../premis/display-text.js';
import { isError, type Problem } from '../../premis/problem.js';
import { WarningTally } from '../../profiles/warning-tally.js';
import type { Annals } from '../../service/annals.js';
import { describeDuplicates } from '../../service/events/import/duplicate-counts.js';
import { digestOfFiles } from '../../service/events/import/file-digests.js';
import type { ImportOptions, ImportSummary } from '../../service/events/import/import.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { addReadFlags, parseReadFlags, withInputs, type InputFile, type ReadFlags } from '../flags/inputs.js';
import { print, printJson, printProblems } from '../output/output.js';
import { importProgress } from '../output/progress.js';

interface Flags extends ReadFlags, ConnectionFlags {
  readonly skipInvalid?: boolean;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

const COUNTS = ['read', 'stored', 'duplicates', 'repeated', 'redacted', 'rejected'] as const;

/** A folder may hold files that are not events, so those only get a warning. */
function downgraded(problem: Problem, input: InputFile): Problem {
  const foreign = input.inFolder && ['unrecognised-format', 'empty-input'].includes(problem.code);
  return foreign ? { ...problem, severity: 'warning' } : problem;
}

function printFileProblems(problems: readonly Problem[]): void {
  const warnings = new WarningTally((problem) => printProblems([problem]));
  for (const problem of problems) {
    if (isError(problem)) printProblems([problem]);
    else warnings.add(problem);
  }
  warnings.flush();
}

function summaryLine(summary: Omit<ImportSummary, 'problems'>, files: number, dryRun?: boolean): string {
  const { read, stored, duplicates, repeated, rejected, batch } = summary;
  const parts = [
    `${figure(stored)} ${dryRun ? 'would be stored' : 'stored'}`,
    counted(duplicates, 'duplicate'),
    `${figure(rejected)} rejected`,
  ];
  const repeats = `${repeated === 1 ? 'repeats' : 'repeat'} an earlier line of the same file`;
  const kinds = duplicates > 0 ? ` Duplicates: ${describeDuplicates(summary, repeats).join(', ')}.` : '';
  const undo = batch === undefined ? '' : ` To take this import back: annals undo ${batch}`;
  return `Read ${counted(read, 'event')} from ${counted(files, 'file')}: ${parts.join(', ')}.${kinds}${undo}\n`;
}

async function importAll(
  annals: Annals,
  inputs: readonly InputFile[],
  options: ImportOptions,
  json?: boolean,
): Promise<void> {
  const bar = await importProgress();
  const totals = { read: 0, stored: 0, duplicates: 0, repeated: 0, redacted: 0, rejected: 0 };
  const gathered: Problem[][] = [];
  const files = inputs.length;
  const filesDigest = options.dryRun ? undefined : await digestOfFiles(inputs, options);
  let batch: string | undefined;
  for (const input of inputs) {
    const summary = await annals
      .import(input, { ...options, filesDigest, onProgress: bar?.file(input.name, input.size) })
      .finally(() => bar?.clear());
    const problems = summary.problems.map((problem) => downgraded(problem, input));
    if (problems.some(isError)) process.exitCode = 1;
    if (json) gathered.push(problems);
    printFileProblems(json ? problems.filter(isError) : problems);
    for (const count of COUNTS) totals[count] += summary[count] ?? 0;
    batch ??= summary.batch;
  }
  await (json
    ? printJson({
        ...totals,
        repeated: totals.repeated || undefined,
        redacted: totals.redacted || undefined,
        files,
        batch,
        problems: gathered.flat(),
      })
    : print(summaryLine({ ...totals, batch }, files, options.dryRun)));
}

async function run(paths: readonly string[], flags: Flags): Promise<void> {
  const { skipInvalid, dryRun } = flags;
  const options = { ...(await parseReadFlags(flags)), skipInvalid, dryRun };
  await withAnnals(flags, (annals) =>
    withInputs(paths, (inputs) => importAll(annals, inputs, options, flags.json)),
  );
}

export function define(command: Command): void {
  command
    .summary('store the events in files')
    .description(
      'Stores the events, agents and objects in files of any format. A file with an error stores nothing, and the others are still imported. What is there already is not stored again, and the same files and options again continue the same import.',
    )
    .helpGroup('Events:')
    .argument('<path...>', 'files, gzipped or not; folders; or - for standard input')
    .option('--skip-invalid', "store a file's good events even though others have errors")
    .option('--dry-run', 'say what would be stored, and store nothing')
    .option('--json', 'print the summary and every problem as JSON');
  addConnectionFlags(addReadFlags(command))
    .examples('annals import aips/ --timezone Europe/Oslo', 'gunzip -c dump.jsonl.gz | annals import -')
    .action(run);
}
