/** An event may link to two million objects, whose facts do not fit in memory together. */
import type { Link } from '../../../premis/model.js';
import type { IndexedVersion } from '../../events/indexes/indexed-version.js';
import { objectKey } from './facts.js';

export const HOLDINGS_LIMITS = { objectsAtOnce: 20_000 };

/** The links to one object stay together, so that a failure is counted for it once. */
function* linkSlices(links: readonly Link[], within: string | undefined, size: number): Generator<Link[]> {
  const keyed = links.map((link) => ({ link, key: objectKey(link.value, within) }));
  keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key));
  let slice: Link[] = [];
  for (const [at, { link, key }] of keyed.entries()) {
    if (slice.length >= size && key !== keyed[at - 1]?.key) {
      yield slice;
      slice = [];
    }
    slice.push(link);
  }
  yield slice;
}

/** The versions, with each event of very many objects as several that say the same of some of them. */
export function* slicesOf(versions: readonly IndexedVersion[]): Generator<IndexedVersion[]> {
  const size = HOLDINGS_LIMITS.objectsAtOnce;
  const whole: IndexedVersion[] = [];
  for (const version of versions) {
    const { record } = version.entry;
    if (record.kind !== 'event' || !record.objects || record.objects.length <= size) {
      whole.push(version);
      continue;
    }
    for (const objects of linkSlices(record.objects, record.package, size))
      yield [{ ...version, entry: { ...version.entry, record: { ...record, objects } } }];
  }
  yield whole;
}
