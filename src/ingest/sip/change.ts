/** What can still be done to an open SIP: editing its metadata files, and sealing it. */
import { rename, writeFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isObject, parseJson, type JsonObject } from '../../formats/json/values.js';
import { readSip } from '../../packages/layouts.js';
import { hasWorkFolder, WORK_FOLDER } from '../../packages/sip.js';
import { AnnalsError, failure, quote } from '../../premis/problem.js';
import type { TaskOptions } from '../../service/holdings/task-options.js';
import { baseName } from '../../storage/file-names.js';
import { readUtf8File } from '../../storage/utf8-file.js';
import type { FileDescription } from '../descriptions.js';
import { asSipWriteError, sealedError } from '../destination.js';
import { IngestRun, type EventStore, type IngestRunOptions } from '../ingest-run.js';
import { Journal, type IngestItem } from '../journal.js';
import { identifierInSip, pathInSip } from '../naming.js';
import { withMetadata } from '../steps/build.js';
import { seal, writeSipAndStore } from '../steps/seal.js';
import { summarizeIngest } from '../summary.js';
import { metadataText, technicalMetadata, withDescription } from './metadata-file.js';

export interface EditOptions extends Pick<TaskOptions, 'clock'> {
  /** Fields to set. An empty value removes one. */
  readonly set?: FileDescription;
  /** A file to put in the metadata file's place. With neither, an edit made by hand is logged. */
  readonly from?: string;
  readonly reason?: string;
}

async function withOpenSip<T>(
  store: EventStore,
  folder: string,
  options: IngestRunOptions,
  change: (run: IngestRun) => Promise<T>,
) {
  if (!hasWorkFolder(folder)) {
    if ((await readSip(folder)).sealed) throw sealedError(folder);
    const message = `The SIP has lost its folder ${WORK_FOLDER}, without which it cannot be changed. Put that back.`;
    throw failure('input', 'damaged-sip', message, { file: folder });
  }
  const journal = await Journal.open(folder).catch((thrown: unknown) => {
    throw asSipWriteError(thrown, folder);
  });
  const { plan, marks } = journal;
  const run = plan && marks.built ? new IngestRun(folder, journal, plan, store, options) : undefined;
  try {
    if (run) return await change(run);
    const message = 'The ingest into this folder is not finished. Run the same "annals ingest" again.';
    throw failure('input', 'not-a-sip', message, { file: folder });
  } catch (thrown) {
    throw asSipWriteError(thrown, folder);
  } finally {
    await (run ?? journal).close();
  }
}

/** By the path of its metadata file or its own, by its identifier, or by its original name, whose folders can be left out. */
function itemNamed({ sip, plan, journal }: IngestRun, name: string): IngestItem {
  const names = [name, relative(sip, resolve(name))];
  const ways: ((item: IngestItem) => string)[] = [
    (item) => pathInSip(plan, item, 'metadata'),
    (item) => pathInSip(plan, item),
    (item) => identifierInSip(plan, item, 'metadata').value,
    (item) => identifierInSip(plan, item).value,
    (item) => item.originalName,
  ];
  const { items } = journal;
  const item = ways.map((way) => items.find((each) => names.includes(way(each)))).find(Boolean);
  if (item) return item;
  const [only, second] = items.filter(({ originalName }) => baseName(originalName) === name);
  if (only && !second) return only;
  const message = `The SIP has ${second ? 'more than one' : 'no'} file ${quote(name)}. Give a path in the SIP, or a file's original name.`;
  throw failure('not-found', 'no-such-file', message, { file: sip });
}

async function readDocument(file: string): Promise<JsonObject> {
  const text = await readUtf8File(file);
  try {
    const document = parseJson(text);
    if (isObject(document)) return document;
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    const problems = thrown.problems.map((problem) => ({ ...problem, file }));
    throw new AnnalsError('input', problems);
  }
  throw failure('input', 'invalid-metadata', 'A metadata file is one JSON object in { }. Mend it.', { file });
}

/** Changes a metadata file, which keeps its identifier, and logs that. Returns its path and whether it changed. */
export function editSip(store: EventStore, folder: string, name: string, options: EditOptions = {}) {
  return withOpenSip(store, folder, options, async (run) => {
    const { plan, journal } = run;
    if (journal.marks.sealed) throw sealedError(folder);
    const { set = [], from, reason } = options;
    const before = itemNamed(run, name);
    const path = pathInSip(plan, before, 'metadata');
    const file = from ?? join(folder, path);
    const document = await readDocument(file);
    const facts = technicalMetadata(plan, before, journal.item(before.derivedFrom));
    const altered = Object.keys(facts).filter(
      (member) => !isDeepStrictEqual(document[member] ?? facts[member], facts[member]),
    );
    const fixed = [...altered, ...set.map(([field]) => field).filter((field) => Object.hasOwn(facts, field))];
    if (fixed.length > 0) {
      const message = `What the ingest found out cannot be edited: ${fixed.join(', ')}. Change only the description.`;
      throw failure('input', 'invalid-metadata', message, { file });
    }
    const draft = join(journal.folder, 'draft');
    await writeFile(draft, metadataText(withDescription({ ...facts, ...document, ...facts }, set)));
    await rename(draft, join(folder, path));
    const item = await withMetadata(run, before);
    const changed = !isDeepStrictEqual(item.metadata?.checksums, before.metadata?.checksums);
    const fields = set.length > 0 ? `: ${[...new Set(set.map(([field]) => field))].join(', ')}` : '';
    const detail = `Metadata file edited${fields}.`;
    if (changed) run.record({ step: 'edit', item: item.number, detail, note: reason }, item);
    await writeSipAndStore(run);
    return { path, changed };
  });
}

/** Checks the copies' fixity, logs the end of the ingest, and closes the SIP for good. */
export function sealSip(store: EventStore, folder: string, options: TaskOptions = {}) {
  return withOpenSip(store, folder, options, async (run) => {
    await seal(run);
    return summarizeIngest(run);
  });
}
