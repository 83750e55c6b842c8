/** Moves the copies to their places in the layout, and writes a metadata file for each. */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { counted } from '../../premis/display-text.js';
import { printableName, quoteName } from '../../storage/file-names.js';
import { hashBytes, type HashResult } from '../../storage/hashing.js';
import { descriptionsByName, type DescriptionSheet, type FileDescription } from '../descriptions.js';
import type { IngestRun } from '../ingest-run.js';
import { algorithmsFor, type IngestItem } from '../journal.js';
import { pathInSip } from '../naming.js';
import { metadataText, technicalMetadata, withDescription } from '../sip/metadata-file.js';

function described(run: IngestRun, item: IngestItem, content: HashResult): IngestItem {
  return { ...item, metadata: { ...content, hashed: run.now(), uuid: item.metadata?.uuid ?? randomUUID() } };
}

/** Takes the digests of the item's metadata file as it now is. */
export async function withMetadata(run: IngestRun, item: IngestItem): Promise<IngestItem> {
  const path = join(run.sip, pathInSip(run.plan, item, 'metadata'));
  return described(run, item, await run.hasher.hash(path, algorithmsFor(run.plan)));
}

function placeFor(run: IngestRun, path: string): string {
  mkdirSync(dirname(join(run.sip, path)), { recursive: true });
  return join(run.sip, path);
}

/** Synchronous, since each call is so short that a trip to the thread pool would cost more. */
function place(run: IngestRun, item: IngestItem, description: FileDescription = []): void {
  const { plan, journal } = run;
  const path = pathInSip(plan, item);
  // After a kill, it may have been moved already.
  if (item.deselected) rmSync(run.staged(item), { force: true });
  else if (existsSync(run.staged(item))) renameSync(run.staged(item), placeFor(run, path));
  const keepsName = path === item.originalName || path.endsWith(`/${item.originalName}`);
  const isRenamed = !keepsName && !item.deselected && item.derivedFrom === undefined;
  const note = `renamed ${printableName(item.originalName)} to ${path}`;
  const renaming = isRenamed ? [run.occurrence({ step: 'rename', item: item.number, note })] : [];

  const technical = technicalMetadata(plan, item, journal.item(item.derivedFrom));
  const bytes = Buffer.from(metadataText(withDescription(technical, description)));
  writeFileSync(placeFor(run, pathInSip(plan, item, 'metadata')), bytes);
  const placed = described(run, item, hashBytes(bytes, algorithmsFor(plan)));
  const making = run.occurrence({ step: 'metadata', item: item.number, detail: 'Metadata file created.' });
  journal.add({ items: [placed], occurrences: [...renaming, making] });
}

export async function buildSip(run: IngestRun, sheet?: DescriptionSheet): Promise<void> {
  const descriptions = sheet && descriptionsByName(sheet, run.sourceNames);
  if (sheet && !run.has('description')) {
    const note = `Read the descriptions of ${counted(sheet.rows.length, 'file')} from ${quoteName(sheet.name)}.`;
    run.record({ step: 'description', note });
  }
  const undescribed = run.sourceNames.filter((name) => descriptions && !descriptions.has(name));
  if (undescribed[0] !== undefined) {
    const message = `The spreadsheet has no row for ${counted(undescribed.length, 'file')}, such as ${quoteName(undescribed[0])}.`;
    run.warn('not-described', message);
  }
  const pending = run.journal.items.filter(({ metadata }) => !metadata);
  await run.each('Building', pending, (item) => {
    const source = run.journal.item(item.derivedFrom) ?? item;
    place(run, item, descriptions?.get(source.originalName));
  });
  run.journal.add({ marks: { built: run.now() } });
}
