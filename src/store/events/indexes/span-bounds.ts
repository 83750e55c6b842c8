/** Keeps the table of spans in step with the records. */
import { raw, sql } from '../../engines/sql.js';
import type { View } from '../../log/collections.js';
import { ANY_VERSION_OF_EVENT, refOf, SPAN_SIZE, SPANS } from '../../schema.js';
import type { IndexedVersion } from './indexed-version.js';

const spanOf = (sequence: number) => Math.floor(sequence / SPAN_SIZE);

const keeping = (column: string, sign: '<' | '>') =>
  `${column} = CASE WHEN excluded.${column} ${sign} spans.${column} THEN excluded.${column} ELSE spans.${column} END`;

const WIDEN = `ON CONFLICT (collection, span) DO UPDATE SET ${keeping('min_time', '<')}, ${keeping('max_time', '>')},
  ${keeping('min_recorded', '<')}, ${keeping('max_recorded', '>')}`;

/** Takes new versions of events into the bounds of their spans. */
export function extendSpans(view: View, versions: readonly IndexedVersion[]): Promise<void> {
  const { number } = view.collection;
  const spans = new Map<number, [number, number, number, number]>();
  for (const { eventClass, entry, time, recorded } of versions) {
    if (!eventClass) continue;
    const bounds = spans.get(spanOf(entry.sequence));
    if (bounds) {
      bounds[0] = Math.min(bounds[0], time);
      bounds[1] = Math.max(bounds[1], time);
      bounds[2] = Math.min(bounds[2], recorded);
      bounds[3] = Math.max(bounds[3], recorded);
    } else {
      spans.set(spanOf(entry.sequence), [time, time, recorded, recorded]);
    }
  }
  const rows = [...spans].map(([span, bounds]) => [number, span, ...bounds]);
  return view.session.insert(SPANS, rows, WIDEN);
}

/** Works out afresh the bounds of the spans from which these entries have been erased. */
export async function rebuildSpans(view: View, sequences: readonly number[]): Promise<void> {
  const { number } = view.collection;
  for (const span of new Set(sequences.map(spanOf))) {
    const first = refOf(number, span * SPAN_SIZE);
    await view.session.run(sql`DELETE FROM spans WHERE collection = ${number} AND span = ${span}`);
    await view.session.run(sql`
      INSERT INTO spans SELECT min(collection), ${raw(span)}, min(time), max(time), min(recorded), max(recorded)
      FROM records ${view.session.dialect.byKey} WHERE collection = ${number} AND ref >= ${first} AND ref < ${first + SPAN_SIZE}
      AND ${raw(ANY_VERSION_OF_EVENT)} HAVING count(*) > 0`);
  }
}
