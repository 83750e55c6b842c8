import type { EditOptions } from '../../ingest/sip/change.js';
import { counted } from '../../premis/display-text.js';
import { AnnalsError } from '../../premis/problem.js';
import type { PublishedCopy } from '../../publish/publish.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { addCopyFlags, withCopyLog, type CopyFlags } from '../flags/copy-flags.js';
import { assignment } from '../flags/flags.js';
import { print, printable, printJson, printProblems } from '../output/output.js';

interface Flags extends ConnectionFlags {
  readonly json?: boolean;
}

async function verify(folder: string, { json }: Flags): Promise<void> {
  const { verifySip } = await import('../../packages/verify-sip.js');
  const verification = await verifySip(folder).catch((thrown: unknown) => {
    if (json && thrown instanceof AnnalsError) return thrown;
    throw thrown;
  });
  if (verification instanceof AnnalsError) {
    process.exitCode = 1;
    return printJson({ valid: false, problems: verification.problems });
  }
  const { valid, sip, events, problems } = verification;
  const files = sip.files.filter(({ identifier }) => identifier).length;
  if (!valid) process.exitCode = 1;
  if (json) return printJson({ valid, sealed: sip.sealed, package: sip.package, files, events, problems });
  printProblems(problems);
  const state = valid
    ? `is intact and ${sip.sealed ? 'sealed' : 'still open'}: ${counted(files, 'file')}, ${counted(events, 'event')}`
    : `is damaged: ${counted(problems.length, 'problem')}`;
  await print(`${printable(folder)} ${state}.\n`);
}

async function edit(folder: string, file: string, flags: Flags & EditOptions): Promise<void> {
  const { editSip } = await import('../../ingest/sip/change.js');
  const { path, changed } = await withAnnals(flags, (annals) => editSip(annals, folder, file, flags));
  if (flags.json) return printJson({ path, changed });
  await print(
    `${printable(path)} ${changed ? 'is changed, and the edit is logged' : 'was like that already'}.\n`,
  );
}

async function seal(folder: string, flags: Flags): Promise<void> {
  const { sealSip } = await import('../../ingest/sip/change.js');
  const { printSummary, withProgress } = await import('../output/ingest-output.js');
  const summary = await withAnnals(flags, (annals) =>
    withProgress((onProgress) => sealSip(annals, folder, { onProgress })),
  );
  await printSummary(summary, flags.json);
}

function describeCopy({ location, verified, copied = 0 }: PublishedCopy, files: number): string {
  const there = copied < files ? `, ${files - copied} there already` : '';
  const state = verified ? `verified (${counted(copied, 'file')} copied${there})` : 'not published';
  return `${printable(location)}: ${state}.\n`;
}

async function publish(folder: string, flags: CopyFlags & { readonly to: string[] }): Promise<void> {
  const { publishSip } = await import('../../publish/publish.js');
  const { printWarnings, withProgress } = await import('../output/ingest-output.js');
  const summary = await withCopyLog(flags, (annals, options) =>
    withProgress((onProgress) => publishSip(annals, folder, { ...options, to: flags.to, onProgress })),
  );
  if (!summary.published) process.exitCode = 1;
  printWarnings(summary);
  if (flags.json) return printJson(summary);
  await print(summary.copies.map((copy) => describeCopy(copy, summary.files)));
}

export function define(command: Command): void {
  command
    .summary('verify, edit, seal or publish a SIP')
    .description('Works on a SIP that "annals ingest" made.')
    .helpGroup('Files:')
    .examples('annals sip verify sip');
  const subcommand = (name: string, description: string) =>
    command
      .command(name)
      .description(description)
      .argument('<dir>', "the SIP's folder")
      .option('--json', 'print the result as JSON');
  subcommand('verify', 'check the files, the manifest and the log against each other')
    .examples('annals sip verify sip')
    .action(verify);
  addConnectionFlags(
    subcommand('edit', 'change a metadata file of an open SIP, or log a change made by hand')
      .argument('<file>', 'a metadata file, or the file that it describes')
      .option('--set <field=value>', 'set a field, or remove it with an empty value (repeatable)', assignment)
      .option('--from <file>', "JSON to put in the metadata file's place")
      .option('--reason <text>', 'why, for the log')
      .examples('annals sip edit sip harbour.jpg --set title="The harbour in 1931"'),
  ).action(edit);
  addConnectionFlags(subcommand('seal', 'check fixity, and close an open SIP for good'))
    .examples('annals sip seal sip')
    .action(seal);
  addCopyFlags(
    subcommand('publish', 'copy a sealed SIP to folders and S3 buckets, verify each copy, and record it')
      .requiredOption('--to <destination...>', "the copy's own folder, or s3://BUCKET/PREFIX (repeatable)")
      .examples('annals sip publish sip --to /mnt/backup/sip-0042 s3://archive/sip-0042'),
  ).action(publish);
}
