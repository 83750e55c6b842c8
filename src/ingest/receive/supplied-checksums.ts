/** Holds the copies against the checksums that came with them. */
import { differenceFrom, type ListedFile } from '../../packages/listed-file.js';
import { counted } from '../../premis/display-text.js';
import type { Problem } from '../../premis/problem.js';
import { algorithmsOf, describeChecksums } from '../../storage/algorithms.js';
import { legible, quoteName } from '../../storage/file-names.js';
import { matchPaths } from '../../storage/match-paths.js';
import type { Work } from '../ingest-run.js';
import type { Item, Occurrence } from '../journal.js';
import type { Contents } from './delivery.js';

/** What someone says that the files are. `origin` completes "compared with …". */
export interface ChecksumList {
  readonly origin: string;
  readonly files: readonly ListedFile[];
  /** It may list more than was delivered, as a report does that looked inside archives. */
  readonly mayListMore?: boolean;
  /** Where the list itself is. One that lies among the files cannot hold its own checksum. */
  readonly place: string;
}

const CURE = 'Have the files delivered again.';

function noteFailure(
  work: Work,
  origin: string,
  note: string,
  problem: Pick<Problem, 'code' | 'file'>,
  item?: Item,
) {
  const happening = {
    step: 'checksums',
    item: item?.number,
    detail: `Compared with ${origin}.`,
    note,
  } as const;
  work.fail(happening, { ...problem, message: `${note} ${CURE}` });
}

function compare(work: Work, origin: string, listed: ListedFile, item?: Item): Occurrence[] {
  if (!item) {
    const note = `${quoteName(listed.path)} is in ${origin}, but was not delivered.`;
    noteFailure(work, origin, note, { code: 'missing-file' });
    return [];
  }
  const mismatch = differenceFrom(listed, item);
  if (mismatch) {
    noteFailure(
      work,
      origin,
      `The file differs from ${origin}: ${mismatch}.`,
      { code: 'checksum-mismatch' },
      item,
    );
    return [];
  }
  const note = describeChecksums(listed.checksums);
  return [
    work.occurrence({ step: 'checksums', item: item.number, detail: `Compared with ${origin}.`, note }),
  ];
}

/** Returns the comparisons that passed. Those that did not are noted as failures. */
export function checkList(work: Work, list: ChecksumList, contents: Contents): Occurrence[] {
  const { origin, files, mayListMore, place } = list;
  const isItself = (name?: string) => name !== undefined && contents.files.get(name) === place;
  const items = new Map(work.sources.map((item) => [item.originalName, item]));
  const names = matchPaths(
    files.map(({ path }) => path),
    [...items.keys()],
  );
  const listed = new Set(names.values());
  const unlisted = [...items.keys()].filter((name) => !listed.has(name) && !isItself(name));
  if (unlisted[0] !== undefined) {
    const some = `${counted(unlisted.length, 'file')}, such as ${quoteName(unlisted[0])}`;
    work.warn('not-listed', `${origin.replace(/^the/, 'The')} has no checksum for ${some}.`);
  }
  return files
    .filter(({ path }) => (!mayListMore || names.has(path)) && !isItself(names.get(path)))
    .flatMap((file) => compare(work, origin, file, items.get(names.get(file.path) ?? '')));
}

/** A bag is complete and valid (RFC 8493, clause 3). Its own tag files are hashed here. */
export async function checkBag(work: Work, { files, bag }: Contents): Promise<Occurrence[]> {
  if (!bag) return [];
  const origin = "the bag's manifest";
  const byName = new Map(work.sources.map((item) => [item.originalName, item]));
  const byPlace = new Map([...files].map(([name, place]) => [place, byName.get(name)]));
  const listed = new Set(bag.payload.map(({ path }) => path));
  for (const [path, place] of bag.files) {
    if (!path.startsWith('data/') || listed.has(path)) continue;
    noteFailure(work, origin, `The file is not in ${origin}.`, { code: 'extra-file' }, byPlace.get(place));
  }
  for (const tag of bag.tags) {
    const place = bag.files.get(tag.path);
    const found =
      place === undefined ? undefined : await work.hasher.hash(place, algorithmsOf(tag.checksums));
    const mismatch = found && differenceFrom(tag, found);
    if (!found) compare(work, origin, tag);
    if (!mismatch) continue;
    const note = `${quoteName(tag.path)} differs from ${origin}: ${mismatch}.`;
    noteFailure(work, origin, note, { code: 'checksum-mismatch', file: legible(tag.path) });
  }
  return bag.payload.flatMap((file) =>
    compare(work, origin, file, byPlace.get(bag.files.get(file.path) ?? '')),
  );
}
