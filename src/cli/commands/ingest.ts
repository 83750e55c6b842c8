import { InvalidArgumentError, Option } from 'commander';
import type { IngestOptions } from '../../ingest/ingest.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { assignment, repeated, type Assignments } from '../flags/flags.js';

interface Flags extends ConnectionFlags, Omit<IngestOptions, 'set' | 'digests'> {
  readonly set?: Assignments;
  readonly package?: string;
  readonly digest?: string[];
  readonly json?: boolean;
}

function size(text: string): number {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmgt]?)(?:i?b)?$/i.exec(text) ?? [];
  const bytes = Math.floor(Number(count) * 1024 ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0));
  if (bytes > 0) return bytes;
  throw new InvalidArgumentError('Give a size such as 500M or 20G.');
}

async function run(source: string, flags: Flags): Promise<void> {
  const { ingest } = await import('../../ingest/ingest.js');
  const { refuseInside } = await import('../../storage/local-paths.js');
  const { printSummary, withProgress } = await import('../output/ingest-output.js');
  if (!flags.db.includes('://') && flags.server === undefined)
    refuseInside(source, flags.db, 'The store', '--db');
  const set = Object.fromEntries([
    ...(flags.set ?? []),
    ...(flags.package ? [['package', flags.package] as const] : []),
  ]);
  const summary = await withAnnals(flags, (annals) =>
    withProgress((onProgress) =>
      ingest(annals, source, { ...flags, set, digests: flags.digest, onProgress }),
    ),
  );
  await printSummary(summary, flags.json);
}

export function define(command: Command): void {
  command
    .summary('check a delivery of files and make a sealed SIP of it')
    .description(
      'Copies a delivery, checks it for viruses, identifies and validates its files, and makes a sealed SIP with an event log. The events also go into the store. Run it again to resume.',
    )
    .helpGroup('Files:')
    .argument('<path>', 'a folder, a BagIt bag, a zip or tar file, or one file')
    .requiredOption('--out <dir>', "the SIP's folder, new or empty")
    .option('--profile <name|file>', "whose layout, steps and words to use (default: the collection's)")
    .option('--set <key=value>', "a value for the profile's names and URIs (repeatable)", assignment)
    .option('--package <id>', "the SIP's identifier (default: a new UUID)")
    .option('--settings <file>', 'YAML that adds tools and derivatives, or changes the layout')
    .option('--checksums <file>', 'a list from md5sum, sha256sum or hashdeep to check (repeatable)', repeated)
    .option('--digest <algorithm>', 'a digest to take besides MD5 and SHA-256 (repeatable)', repeated)
    .option('--metadata <file>', 'a CSV file or workbook that describes the files')
    .option('--signatures <dir>', "a folder with DROID's two XML files (default: the installed ones)")
    .option('--report <file>', 'a DROID or siegfried report to use in place of identifying')
    .option('--date <time>', 'when the report was made, if it does not say')
    .option('--encoding <name>', 'the encoding of the spreadsheet, report and lists, if not UTF-8')
    .option('--virus-db <dir>', "clamscan's database folder")
    .option('--virus-max-size <size>', 'the largest file that clamscan scans (default: 100M)', size)
    .addOption(
      new Option('--clamd <socket>', "scan with a running clamd: its socket's path, or host:port").conflicts([
        'virusDb',
        'virusMaxSize',
      ]),
    )
    .option('--quarantine <time>', 'stop after the virus check, and check again after a time such as 30d')
    .option(
      '--max-unpacked <size>',
      'the most that an archive may expand to (default: 200 times its size, at least 1G)',
      size,
    )
    .option('--no-tools', 'run no virus scanner and no validator')
    .option('--force', 'go on after a failed check, and record that it was forced')
    .option('--no-seal', 'leave the SIP open for "annals sip edit"')
    .option('--json', 'print the summary as JSON');
  addConnectionFlags(command)
    .examples(
      'annals ingest photos --out sip',
      'annals ingest delivery.zip --out sip --checksums delivery.md5 --metadata titles.xlsx',
      'annals ingest records --out sip --profile razu --set creator=K50907905 --set dataset=500',
    )
    .action(run);
}
