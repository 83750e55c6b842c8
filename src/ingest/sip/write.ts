/** Writes a SIP's event log and manifests from the journal. */
import { createWriteStream } from 'node:fs';
import { mkdir, open, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { writeRecords } from '../../formats/write.js';
import { writeMets } from '../../formats/xml/write/mets-writer.js';
import { packageNamedBy } from '../../packages/flat/layout.js';
import type { SipDraft, WriteSipFile } from '../../packages/layout.js';
import { SIP_LAYOUTS } from '../../packages/layouts.js';
import type { FileRole } from '../../packages/sip.js';
import type { ArchivalObject, PremisRecord } from '../../premis/model.js';
import type { Problem } from '../../premis/problem.js';
import { fill } from '../../profiles/template.js';
import { foldersOf, legible } from '../../storage/file-names.js';
import { logOf, objectOf, type History } from '../events.js';
import type { Work } from '../ingest-run.js';
import { algorithmsFor, type Content, type Item, type Plan } from '../journal.js';
import { identifierOf, pathOf, roleOf } from '../naming.js';

export interface StoredFile extends Content {
  readonly path: string;
  readonly role: FileRole;
  readonly item: Item;
}

type Text = AsyncIterable<string> | Iterable<string>;

/** With only the digests that the settings ask for, and not those taken to check a donor's list. */
export function storedFiles({ plan, items }: History): StoredFile[] {
  const algorithms = algorithmsFor(plan);
  const stored = (item: Item, role: FileRole, { size, checksums, hashed }: Content): StoredFile => {
    const kept = Object.fromEntries(algorithms.map((algorithm) => [algorithm, checksums[algorithm]]));
    return { path: pathOf(plan, item, role), role, item, size, hashed, checksums: kept };
  };
  return items.flatMap((item) => [
    ...(item.deselected ? [] : [stored(item, roleOf(item), item)]),
    ...(item.metadata ? [stored(item, 'metadata', item.metadata)] : []),
  ]);
}

function manifestEntry(plan: Plan, { item, ...file }: StoredFile): SipDraft['files'][number] {
  const format = item.formats?.map(({ key }) => key).join(', ') || (item.mimeTypes?.[0] ?? 'unknown');
  return {
    ...file,
    identifier: identifierOf(plan, item, file.role),
    format: file.role === 'metadata' ? undefined : format,
    originalName: file.role === 'source' ? legible(item.originalName) : undefined,
  };
}

function logText(history: History, path: string, warn: (problem: Problem) => void): Text {
  const { plan, items } = history;
  const { format, premis, objects } = plan.settings.log;
  const places = new Map<string | undefined, string>();
  const keyOf = (object: ArchivalObject) => object.identifiers?.[0]?.value;
  function* records(): Generator<PremisRecord> {
    const log = logOf(history);
    for (const item of objects ? items : []) {
      for (const role of [roleOf(item), 'metadata' as const]) {
        const object = objectOf(plan, item, role);
        if (role === 'metadata' || !item.deselected) places.set(keyOf(object), pathOf(plan, item, role));
        yield object;
      }
    }
    yield* log.agents;
    yield* log.events();
  }
  if (format === 'mets') {
    const locate = (object: ArchivalObject) => places.get(keyOf(object));
    return writeMets(records(), { warn }, { premis, package: plan.values.package, locate });
  }
  // A bag names its package itself, and a flat SIP usually does by its log's name.
  const isKnown = plan.settings.layout === 'bag' || packageNamedBy(path) === plan.values.package;
  function* bare() {
    for (const record of records()) yield isKnown ? { ...record, package: undefined } : record;
  }
  return writeRecords(bare(), format, { warn });
}

export async function writeSip(work: Work): Promise<void> {
  const { history, plan, journal } = work;
  const put: WriteSipFile = async (path, text) => {
    const draft = join(journal.folder, 'draft');
    // A large buffer lets the stream write many short lines in one call.
    await pipeline(text, createWriteStream(draft, { highWaterMark: 2 ** 20 }));
    const content = await work.hasher.hash(draft, algorithmsFor(plan), { sync: true });
    await mkdir(dirname(join(work.sip, path)), { recursive: true });
    await rename(draft, join(work.sip, path));
    return { path, ...content };
  };
  const path = fill(plan.settings.paths.log, plan.values);
  const text = logText(history, path, (problem) => work.warnings.push(problem));
  const log = await put(path, text);
  const files = storedFiles(history).map((file) => manifestEntry(plan, file));
  const deselected = history.items.flatMap((item) => (item.deselected ? identifierOf(plan, item) : []));
  const draft = { ...plan, sealed: journal.marks.sealed, log, files, deselected };
  await SIP_LAYOUTS[plan.settings.layout].writeManifests(put, draft);
  // A file's name is safe from a power cut only once its folder is on the disk too.
  for (const name of new Set(['', ...[...files, log].flatMap((file) => foldersOf(file.path))])) {
    const folder = await open(join(work.sip, name));
    // Some file systems cannot sync a folder.
    await folder.sync().catch(() => {});
    await folder.close();
  }
}
