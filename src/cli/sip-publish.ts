import type { Command } from 'commander';
import { counted } from '../premis/display-text.js';
import type { PublishedCopy } from '../publish/publish.js';
import { addCopyFlags, withCopyLog, type CopyFlags } from './flags/copy-flags.js';
import { print, printable, printJson } from './output/output.js';

function describeCopy({ location, verified, copied = 0 }: PublishedCopy, files: number): string {
  const there = copied < files ? `, ${files - copied} there already` : '';
  const state = verified ? `verified (${counted(copied, 'file')} copied${there})` : 'not published';
  return `${printable(location)}: ${state}.\n`;
}

async function publish(folder: string, flags: CopyFlags & { readonly to: string[] }): Promise<void> {
  const { publishSip } = await import('../publish/publish.js');
  const { printWarnings, withProgress } = await import('./output/ingest-output.js');
  const summary = await withCopyLog(flags, (annals, options) =>
    withProgress((onProgress) => publishSip(annals, folder, { ...options, to: flags.to, onProgress })),
  );
  if (!summary.published) process.exitCode = 1;
  printWarnings(summary);
  if (flags.json) return printJson(summary);
  await print(summary.copies.map((copy) => describeCopy(copy, summary.files)));
}

export function definePublish(command: Command): void {
  addCopyFlags(
    command.requiredOption(
      '--to <destination...>',
      "the copy's own folder, or s3://BUCKET/PREFIX (repeatable)",
    ),
  ).action(publish);
}
