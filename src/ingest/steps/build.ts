/** Moves the copies to their places in the layout, and writes a metadata file for each. */
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describedNames, type Description, type Descriptions } from '../descriptions.js';
import { counted } from '../wording.js';
import type { Item } from '../journal.js';
import { legible, quoteName } from '../names.js';
import { pathOf } from '../naming.js';
import { factsOf, metadataText, withDescription } from '../sip/metadata-file.js';
import type { Work } from '../work.js';
import { algorithmsFor } from './receive.js';

/** Takes the digests of the item's metadata file as it now is. */
export async function withMetadata(work: Work, item: Item): Promise<Item> {
  const path = join(work.sip, pathOf(work.plan, item, 'metadata'));
  const content = await work.hasher.hash(path, algorithmsFor(work.plan));
  return { ...item, metadata: { ...content, hashed: work.now(), uuid: item.metadata?.uuid ?? randomUUID() } };
}

async function placeFor(work: Work, path: string): Promise<string> {
  await mkdir(dirname(join(work.sip, path)), { recursive: true });
  return join(work.sip, path);
}

async function place(work: Work, item: Item, description: Description = []): Promise<void> {
  const { plan, journal } = work;
  const path = pathOf(plan, item);
  // After a kill, it may have been moved already.
  if (item.deselected) await rm(work.staged(item), { force: true });
  else if (existsSync(work.staged(item))) await rename(work.staged(item), await placeFor(work, path));
  const keepsName = path === item.originalName || path.endsWith(`/${item.originalName}`);
  const isRenamed = !keepsName && !item.deselected && item.derivedFrom === undefined;
  const note = `renamed ${legible(item.originalName)} to ${path}`;
  const renaming = isRenamed ? [work.occurrence({ step: 'rename', item: item.number, note })] : [];

  const document = withDescription(factsOf(plan, item, journal.item(item.derivedFrom)), description);
  await writeFile(await placeFor(work, pathOf(plan, item, 'metadata')), metadataText(document));
  const described = await withMetadata(work, item);
  const making = work.occurrence({ step: 'metadata', item: item.number, detail: 'Metadata file created.' });
  journal.add({ items: [described], occurrences: [...renaming, making] });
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
  await work.each(
    'Building',
    work.journal.items.filter(({ metadata }) => !metadata),
    (item) => {
      const source = work.journal.item(item.derivedFrom) ?? item;
      return place(work, item, descriptions?.get(source.originalName));
    },
  );
  work.journal.add({ marks: { built: work.now() } });
}
