import { InvalidArgumentError, Option } from 'commander';
import { FIXITY_STATES, type FixityState } from '../../premis/custody.js';
import { REPORT_SUMMARIES } from '../../service/reports/names.js';
import type { ReportName } from '../../service/reports/report.js';
import type { Command } from '../command.js';
import { addConnectionFlags } from '../flags/connection.js';
import { wholeNumber } from '../flags/flags.js';
import { printReport, type ReportFlags } from '../output/report-output.js';

function fixityStates(value: string, earlier: readonly FixityState[] = []): FixityState[] {
  const state = FIXITY_STATES.find((each) => each === value);
  if (state) return [...earlier, state];
  throw new InvalidArgumentError(`Use one of ${FIXITY_STATES.join(', ')}.`);
}

export function define(command: Command): void {
  command
    .summary('list what needs attention')
    .description(
      'Reports on a collection. Each exits 1 when something needs attention, so that cron can use it.',
    )
    .helpGroup('Events:')
    .examples('annals report fixity', 'annals report failures --to csv > failures.csv');
  const subcommand = (name: ReportName, example: string) =>
    addConnectionFlags(command.command(name).description(REPORT_SUMMARIES[name]))
      .addOption(new Option('--to <format>', 'a table by default').choices(['table', 'csv', 'json']))
      .addOption(new Option('--json', 'the same as --to json').conflicts('to'))
      .option('--limit <n>', 'print no more rows than this', wholeNumber(1))
      .option('--cursor <cursor>', 'go on from where --limit stopped')
      .examples(example);

  subcommand('failures', 'annals report failures --unresolved --since 2026')
    .option('--unresolved', 'leave out those that a later success resolved')
    .option('--since <date>', 'only events from this date on')
    .action((flags: ReportFlags & { unresolved?: boolean; since?: string }) =>
      printReport('failures', { unresolved: flags.unresolved, since: flags.since }, flags),
    );

  subcommand('fixity', 'annals report fixity --state failing --state overdue')
    .option('--state <state>', `${FIXITY_STATES.join(', ')} (repeatable; default: all but ok)`, fixityStates)
    .action((flags: ReportFlags & { state?: FixityState[] }) =>
      printReport('fixity', { state: flags.state }, flags),
    );

  subcommand('completeness', 'annals report completeness --profile razu')
    .option('--profile <name|file>', "in place of the collection's")
    .action(async (flags: ReportFlags & { profile?: string }) => {
      const { profileIfNamed } = await import('../flags/profile-flag.js');
      const profile = await profileIfNamed(flags.profile);
      await printReport('completeness', { profile }, flags);
    });

  subcommand('agents', 'annals report agents --json').action((flags: ReportFlags) =>
    printReport('agents', {}, flags),
  );
}
