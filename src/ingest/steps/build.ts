/** Moves the copies to their places in the layout, and writes a metadata file for each. */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { counted } from '../../premis/display-text.js';
import { legible, quoteName } from '../../storage/file-names.js';
import { hashBytes, type Hashed } from '../../storage/hashing.js';
import { describedNames, type Description, type Descriptions } from '../descriptions.js';
import type { Work } from '../ingest-run.js';
import { algorithmsFor, type Item } from '../journal.js';
import { pathOf } from '../naming.js';
import { factsOf, metadataText, withDescription } from '../sip/metadata-file.js';

function described(work: Work, item: Item, content: Hashed): Item {
  return { ...item, metadata: { ...content, hashed: work.now(), uuid: item.metadata?.uuid ?? randomUUID() } };
}

/** Takes the digests of the item's metadata file as it now is. */
export async function withMetadata(work: Work, item: Item): Promise<Item> {
  const path = join(work.sip, pathOf(work.plan, item, 'metadata'));
  return described(work, item, await work.hasher.hash(path, algorithmsFor(work.plan)));
}

function placeFor(work: Work, path: string): string {
  mkdirSync(dirname(join(work.sip, path)), { recursive: true });
  return join(work.sip, path);
}

/** Synchronous, since each call is so short that a trip to the thread pool would cost more. */
function place(work: Work, item: Item, description: Description = []): void {
  const { plan, journal } = work;
  const path = pathOf(plan, item);
  // After a kill, it may have been moved already.
  if (item.deselected) rmSync(work.staged(item), { force: true });
  else if (existsSync(work.staged(item))) renameSync(work.staged(item), placeFor(work, path));
  const keepsName = path === item.originalName || path.endsWith(`/${item.originalName}`);
  const isRenamed = !keepsName && !item.deselected && item.derivedFrom === undefined;
  const note = `renamed ${legible(item.originalName)} to ${path}`;
  const renaming = isRenamed ? [work.occurrence({ step: 'rename', item: item.number, note })] : [];

  const document = withDescription(factsOf(plan, item, journal.item(item.derivedFrom)), description);
  const bytes = Buffer.from(metadataText(document));
  writeFileSync(placeFor(work, pathOf(plan, item, 'metadata')), bytes);
  const placed = described(work, item, hashBytes(bytes, algorithmsFor(plan)));
  const making = work.occurrence({ step: 'metadata', item: item.number, detail: 'Metadata file created.' });
  journal.add({ items: [placed], occurrences: [...renaming, making] });
}

export async function build(work: Work, sheet?: Descriptions): Promise<void> {
  const descriptions =
    sheet &&
    describedNames(
      sheet,
      work.sources.map(({ originalName }) => originalName),
    );
  if (sheet && !work.has('description')) {
    const note = `Read the descriptions of ${counted(sheet.rows.length, 'file')} from ${quoteName(sheet.name)}.`;
    work.record({ step: 'description', note });
  }
  const bare = work.sources.filter(({ originalName }) => descriptions && !descriptions.has(originalName));
  if (bare[0]) {
    const message = `The spreadsheet has no row for ${counted(bare.length, 'file')}, such as ${quoteName(bare[0].originalName)}.`;
    work.warn('not-described', message);
  }
  await work.each(
    'Building',
    work.journal.items.filter(({ metadata }) => !metadata),
    (item) => {
      const source = work.journal.item(item.derivedFrom) ?? item;
      place(work, item, descriptions?.get(source.originalName));
    },
  );
  work.journal.add({ marks: { built: work.now() } });
}
