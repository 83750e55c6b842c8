import type { AuditSummary } from '../../fixity/audit.js';
import { counted, fileSize } from '../../premis/display-text.js';
import { parseDuration } from '../../premis/time/duration.js';
import type { Command } from '../command.js';
import { addCopyFlags, withCopyLog, type CopyFlags } from '../flags/copy-flags.js';
import { repeated } from '../flags/flags.js';
import { print, printJson } from '../output/output.js';

interface Flags extends CopyFlags {
  readonly checksums?: readonly string[];
  readonly package?: string;
  readonly due?: boolean;
  readonly maxTime?: string;
}

function describeSummary(summary: AuditSummary): string {
  const { checked, bytes, copies, match, mismatch, missing, unreadable, notDue, postponed } = summary;
  return [
    `Checked ${counted(checked, 'file')} (${fileSize(bytes)}) in ${counted(copies, 'copy', 'copies')}:`,
    `${match} matched, ${mismatch} mismatched, ${missing} missing, ${unreadable} unreadable.`,
    ...(notDue > 0 ? [`${notDue} not due.`] : []),
    ...(postponed > 0 ? [`The time was up with ${postponed} still to do.`] : []),
  ].join(' ');
}

async function fixity(paths: string[], flags: Flags): Promise<void> {
  const { checksums, due } = flags;
  const maxTime = flags.maxTime === undefined ? undefined : parseDuration(flags.maxTime);
  const chosen = { checksums, due, maxTime, package: flags.package?.trim() || undefined };
  const { auditFixity } = await import('../../fixity/audit.js');
  const { printWarnings, withProgress } = await import('../output/ingest-output.js');
  const summary = await withCopyLog(flags, (annals, options) =>
    withProgress((progress) => {
      // Under cron, anything on standard error becomes a mail.
      const onProgress = process.stderr.isTTY ? progress : undefined;
      return auditFixity(annals, paths, { ...options, ...chosen, onProgress });
    }),
  );
  if (!summary.intact) process.exitCode = 1;
  if (flags.json) return printJson(summary);
  printWarnings(summary);
  await print(`${describeSummary(summary)}\n`);
}

export function define(command: Command): void {
  command
    .summary('check that stored files are unchanged')
    .description(
      'Reads files again, compares them with their checksums, and records an event for each. Exits with 1 if one has changed, is missing or cannot be read.',
    )
    .helpGroup('Files:')
    .argument('<path...>', 'a SIP, a bag, a checksum list, a folder that holds such, or s3://BUCKET/PREFIX')
    .option('--checksums <file>', 'a checksum list for the files at PATH (repeatable)', repeated)
    .option('--package <id>', "the package of files that are in no SIP (default: the bag's or folder's name)")
    .option('--due', "only what the collection's policy calls due, oldest first")
    .option('--max-time <time>', 'begin no further file after this time, such as 6h')
    .option('--json', 'print the summary as JSON');
  addCopyFlags(command)
    .examples(
      'annals fixity /archive s3://backup/sips --due --max-time 6h',
      'annals fixity scans --checksums scans.sha256',
    )
    .action(fixity);
}
