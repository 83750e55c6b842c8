/** Compares the copies with the checksums that came with them. */
import { differenceFrom, type ListedFile } from '../../packages/listed-file.js';
import { counted } from '../../premis/display-text.js';
import type { OwnProblem } from '../../premis/problem.js';
import { algorithmsOf, describeChecksums } from '../../storage/algorithms.js';
import { printableName, quoteName } from '../../storage/file-names.js';
import { matchPaths } from '../../storage/match-paths.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import type { IngestItem, StepOccurrence } from '../journal.js';
import type { DeliveredFiles } from './delivery.js';

/** Checksums that came with a delivery. `origin` completes "compared with …". */
export interface ChecksumList {
  readonly origin: string;
  readonly files: readonly ListedFile[];
  /** It may list more than was delivered, as a report does that looked inside archives. */
  readonly mayListMore?: boolean;
  /** Where the list itself is. One that lies among the files cannot hold its own checksum. */
  readonly place: string;
}

type Failure = Pick<OwnProblem, 'code' | 'file'> & { readonly note: string };

function comparison(origin: string, note: string, item?: IngestItem): NewOccurrence {
  return { step: 'checksums', item: item?.number, detail: `Compared with ${origin}.`, note };
}

function fail(run: IngestRun, origin: string, { note, ...problem }: Failure, item?: IngestItem): [] {
  run.fail(comparison(origin, note, item), {
    ...problem,
    message: `${note} Have the files delivered again.`,
  });
  return [];
}

function compare(run: IngestRun, origin: string, listed: ListedFile, item?: IngestItem): StepOccurrence[] {
  if (!item) {
    const note = `${quoteName(listed.path)} is in ${origin}, but was not delivered.`;
    return fail(run, origin, { code: 'missing-file', note });
  }
  const mismatch = differenceFrom(listed, item);
  if (!mismatch) return [run.occurrence(comparison(origin, describeChecksums(listed.checksums), item))];
  const note = `The file differs from ${origin}: ${mismatch}.`;
  return fail(run, origin, { code: 'checksum-mismatch', note }, item);
}

/** Returns the comparisons that passed. Those that did not are noted as failures. */
export function checkList(run: IngestRun, list: ChecksumList, delivered: DeliveredFiles): StepOccurrence[] {
  const { origin, files, mayListMore, place } = list;
  const isItself = (name?: string) => name !== undefined && delivered.files.get(name) === place;
  const items = new Map(run.sources.map((item) => [item.originalName, item]));
  const names = matchPaths(files, [...items.keys()]);
  const listed = new Set(names.values());
  const unlisted = [...items.keys()].filter((name) => !listed.has(name) && !isItself(name));
  if (unlisted[0] !== undefined) {
    const some = `${counted(unlisted.length, 'file')}, such as ${quoteName(unlisted[0])}`;
    run.warn('not-listed', `${origin.replace(/^the/, 'The')} has no checksum for ${some}.`);
  }
  return files
    .filter(({ path }) => (!mayListMore || names.has(path)) && !isItself(names.get(path)))
    .flatMap((file) => compare(run, origin, file, items.get(names.get(file.path) ?? '')));
}

/** A bag is complete and valid (RFC 8493, clause 3). Its own tag files are hashed here. */
export async function checkBag(run: IngestRun, { files, bag }: DeliveredFiles): Promise<StepOccurrence[]> {
  if (!bag) return [];
  const origin = "the bag's manifest";
  const byName = new Map(run.sources.map((item) => [item.originalName, item]));
  const byPlace = new Map([...files].map(([name, place]) => [place, byName.get(name)]));
  const listed = new Set(bag.payload.map(({ path }) => path));
  for (const [path, place] of bag.files) {
    if (!path.startsWith('data/') || listed.has(path)) continue;
    fail(run, origin, { code: 'extra-file', note: `The file is not in ${origin}.` }, byPlace.get(place));
  }
  for (const tag of bag.tags) {
    const place = bag.files.get(tag.path);
    const found = place === undefined ? undefined : await run.hasher.hash(place, algorithmsOf(tag.checksums));
    const mismatch = found && differenceFrom(tag, found);
    if (!found) compare(run, origin, tag);
    if (!mismatch) continue;
    const note = `${quoteName(tag.path)} differs from ${origin}: ${mismatch}.`;
    fail(run, origin, { code: 'checksum-mismatch', note, file: printableName(tag.path) });
  }
  return bag.payload.flatMap((file) =>
    compare(run, origin, file, byPlace.get(bag.files.get(file.path) ?? '')),
  );
}
