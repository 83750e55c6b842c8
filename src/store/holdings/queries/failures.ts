/** Failed events, and whether a later event of their type succeeded. */
import { copyOf } from '../../../premis/custody.js';
import { compact, type StoredEvent } from '../../../premis/model.js';
import { allOf, sql } from '../../engines/sql.js';
import { numberFrom } from '../../engines/statements.js';
import { cursorOf, positionOf, type PageWanted } from '../../events/cursors.js';
import { indexedOf, storedRecord } from '../../events/indexes/indexed-version.js';
import { countOf } from '../../events/planner/counts.js';
import { pageOf, type EventPosition } from '../../events/planner/pages.js';
import { within } from '../../events/planner/plan.js';
import { select, type Criteria, type TimeKeyRange } from '../../events/planner/selection.js';
import { UNDATED } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { versionsAt } from '../../log/entries.js';
import { cutPage } from '../../log/entry-chunks.js';
import { FactCollector, subjectsOf } from '../facts/collector.js';
import { HOLDINGS_LIMITS } from '../facts/slices.js';
import { Subjects } from '../subjects.js';
import { counterValue } from '../table-changes.js';
import { COUNTER } from '../tables.js';
import { limitOfStep } from '../unresolved-failures.js';
import { labelOf, timeOf } from './labels.js';

export interface FailedEvent {
  readonly event: StoredEvent;
  /** Someone let the work go on in spite of it. */
  readonly forced: boolean;
  /** For each of its objects, a later event of its type succeeded. */
  readonly resolved: boolean;
  /** The time of the last such success; with several objects, the earliest of theirs. */
  readonly resolvedAt?: string;
  readonly location?: string;
  /** The name of its object, where it has one object and that is described. */
  readonly name?: string;
}

function unresolvedIn({ collection }: View, time: TimeKeyRange | undefined, after?: EventPosition) {
  return sql`FROM unresolved WHERE ${allOf([
    sql`collection = ${collection.number}`,
    within('time', time),
    after && sql`(time, ref) < (${after.time}, ${after.ref})`,
  ])}`;
}

async function countUnresolved(view: View, time: TimeKeyRange | undefined): Promise<number> {
  if (!time) return counterValue(view, COUNTER.unresolved);
  return numberFrom(view.session, sql`SELECT count(*) AS count ${unresolvedIn(view, time)}`);
}

/** The subjects of events with up to this many are loaded for the whole page at once. */
const FEW_SUBJECTS = 10;

/** The time before which all the subjects' failures of this step are resolved. */
async function resolvedUntil(
  view: View,
  loaded: Subjects,
  keys: readonly string[],
  step: string,
): Promise<number> {
  const size = HOLDINGS_LIMITS.objectsAtOnce;
  let time = Infinity;
  for (let at = 0; at < keys.length; at += size) {
    const subjects = keys.length <= FEW_SUBJECTS ? loaded : new Subjects(view);
    const some = keys.slice(at, at + size);
    await subjects.load(some);
    for (const key of some)
      time = Math.min(time, limitOfStep(subjects.get(key).stored.assessment.limits, step) ?? UNDATED);
  }
  return time;
}

async function rowsAt(
  view: View,
  refs: readonly number[],
  isForced: FailuresWanted['isForced'],
): Promise<FailedEvent[]> {
  if (refs.length === 0) return [];
  const { collection } = view;

  const failed = (await versionsAt(view, refs)).map((entry) => ({
    entry,
    keys: subjectsOf(entry.record).map(({ key }) => key),
  }));
  const subjects = new Subjects(view);
  await subjects.loadHoldings(failed.flatMap(({ keys }) => (keys.length <= FEW_SUBJECTS ? keys : [])));
  const collector = new FactCollector(collection);
  const rows: FailedEvent[] = [];
  for (const { entry, keys } of failed) {
    const [event, version] = [storedRecord(entry, collection), indexedOf(entry, collection)];
    const step = collector.failedStep(version);
    if (event.kind !== 'event' || step === undefined) continue;
    const success = await resolvedUntil(view, subjects, keys, step);
    const resolved = success > version.time;
    const [only, second] = keys;
    rows.push(
      compact({
        event,
        forced: event.outcomes?.some(({ value = '' }) => isForced(value)) ?? false,
        resolved,
        resolvedAt: resolved ? timeOf(success) : undefined,
        location: copyOf(event),
        name: only === undefined || second ? undefined : labelOf(subjects.holding(only)).name,
      }),
    );
  }
  return rows;
}

export interface FailuresWanted extends PageWanted {
  readonly unresolved?: boolean;
  /** Whether an outcome, as written, says that the work went on. */
  readonly isForced: (outcome: string) => boolean;
}

/** Newest first. Of the criteria, the unresolved ones are narrowed only by their time. */
export async function failurePage(
  view: View,
  criteria: Criteria,
  { limit, cursor, unresolved, isForced }: FailuresWanted,
) {
  const after = positionOf(cursor);
  const selection = await select(view, criteria);
  const positions = unresolved
    ? await view.session.all<EventPosition>(sql`
        SELECT time, ref ${unresolvedIn(view, selection.time, after)} ORDER BY time DESC, ref DESC LIMIT ${limit + 1}`)
    : await pageOf(view, [selection], { order: 'newest', after, limit: limit + 1 });
  const { refs, last } = await cutPage(view, positions, limit);
  return {
    rows: await rowsAt(view, refs, isForced),
    next: last ? cursorOf(last.time, last.ref) : null,
    counts: {
      failures: await countOf(view, selection),
      unresolved: await countUnresolved(view, selection.time),
    },
  };
}
