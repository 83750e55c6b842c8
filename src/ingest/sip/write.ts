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
import { fillTemplate } from '../../profiles/template.js';
import { parentFolders, printableName } from '../../storage/file-names.js';
import { describeItem, sipLogOf, type JournalSnapshot } from '../events.js';
import type { IngestRun } from '../ingest-run.js';
import { algorithmsFor, type HashedContent, type IngestItem, type IngestPlan } from '../journal.js';
import { identifierInSip, pathInSip, roleOf } from '../naming.js';

export interface StoredFile extends HashedContent {
  readonly path: string;
  readonly role: FileRole;
  readonly item: IngestItem;
}

type Text = AsyncIterable<string> | Iterable<string>;

/** With only the digests that the settings ask for, and not those taken to check a donor's list. */
export function storedFiles({ plan, items }: JournalSnapshot): StoredFile[] {
  const algorithms = algorithmsFor(plan);
  const stored = (item: IngestItem, role: FileRole, { size, checksums, hashed }: HashedContent) => {
    const kept = Object.fromEntries(algorithms.map((algorithm) => [algorithm, checksums[algorithm]]));
    return { path: pathInSip(plan, item, role), role, item, size, hashed, checksums: kept };
  };
  return items.flatMap((item) => [
    ...(item.deselected ? [] : [stored(item, roleOf(item), item)]),
    ...(item.metadata ? [stored(item, 'metadata', item.metadata)] : []),
  ]);
}

function manifestEntry(plan: IngestPlan, { item, ...file }: StoredFile): SipDraft['files'][number] {
  const format = item.formats?.map(({ key }) => key).join(', ') || (item.mimeTypes?.[0] ?? 'unknown');
  return {
    ...file,
    identifier: identifierInSip(plan, item, file.role),
    format: file.role === 'metadata' ? undefined : format,
    originalName: file.role === 'source' ? printableName(item.originalName) : undefined,
  };
}

function logText(snapshot: JournalSnapshot, path: string, warn: (problem: Problem) => void): Text {
  const { plan, items } = snapshot;
  const { format, premis, objects } = plan.settings.log;
  const paths = new Map<string | undefined, string>();
  const keyOf = (object: ArchivalObject) => object.identifiers?.[0]?.value;
  function* records(): Generator<PremisRecord> {
    const log = sipLogOf(snapshot);
    for (const item of objects ? items : []) {
      for (const role of [roleOf(item), 'metadata' as const]) {
        const object = describeItem(plan, item, role);
        if (role === 'metadata' || !item.deselected) paths.set(keyOf(object), pathInSip(plan, item, role));
        yield object;
      }
    }
    yield* log.agents;
    yield* log.events();
  }
  if (format === 'mets') {
    const locate = (object: ArchivalObject) => paths.get(keyOf(object));
    return writeMets(records(), { warn }, { premis, package: plan.values.package, locate });
  }
  // A bag names its package itself, and a flat SIP usually does by its log's name.
  const isKnown = plan.settings.layout === 'bag' || packageNamedBy(path) === plan.values.package;
  function* bare() {
    for (const record of records()) yield isKnown ? { ...record, package: undefined } : record;
  }
  return writeRecords(bare(), format, { warn });
}

export async function writeSip(run: IngestRun): Promise<void> {
  const { snapshot, plan, journal } = run;
  const write: WriteSipFile = async (path, text) => {
    const draft = join(journal.folder, 'draft');
    // A large buffer lets the stream write many short lines in one call.
    await pipeline(text, createWriteStream(draft, { highWaterMark: 2 ** 20 }));
    const content = await run.hasher.hash(draft, algorithmsFor(plan), { sync: true });
    await mkdir(dirname(join(run.sip, path)), { recursive: true });
    await rename(draft, join(run.sip, path));
    return { path, ...content };
  };
  const path = fillTemplate(plan.settings.paths.log, plan.values);
  const text = logText(snapshot, path, (problem) => run.warnings.push(problem));
  const log = await write(path, text);
  const files = storedFiles(snapshot).map((file) => manifestEntry(plan, file));
  const deselected = snapshot.items.flatMap((item) => (item.deselected ? identifierInSip(plan, item) : []));
  const draft = { ...plan, sealed: journal.marks.sealed, log, files, deselected };
  await SIP_LAYOUTS[plan.settings.layout].writeManifests(write, draft);
  // A file's name is safe from a power cut only once its folder is on the disk too.
  for (const name of new Set(['', ...[...files, log].flatMap((file) => parentFolders(file.path))])) {
    const folder = await open(join(run.sip, name));
    // Some file systems cannot sync a folder.
    await folder.sync().catch(() => {});
    await folder.close();
  }
}
