/** Failed and forced events, and whether a later event of that type succeeded. */
import { copyOf } from '../../premis/custody.js';
import { saysForced } from '../../premis/labels.js';
import { compact, type StoredEvent } from '../../premis/model.js';
import { allOf, sql } from '../../store/engines/sql.js';
import { indexedOf, storedRecord } from '../../store/events/indexes/indexed.js';
import { countOf } from '../../store/events/planner/counts.js';
import { pageOf, type Position } from '../../store/events/planner/pages.js';
import { within } from '../../store/events/planner/plan.js';
import type { Range } from '../../store/events/planner/selection.js';
import { Observer, subjectsOf } from '../../store/holdings/facts/observer.js';
import { STANDING_LIMITS } from '../../store/holdings/facts/slices.js';
import { limitOfStep } from '../../store/holdings/resolution.js';
import { Subjects } from '../../store/holdings/subjects.js';
import { COUNTER } from '../../store/holdings/tables.js';
import { UNDATED } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';
import { versionsAt } from '../../store/log/entries.js';
import { cutPage } from '../../store/log/entry-batches.js';
import { selectionOf } from '../events/query.js';
import { cursorOf, limitOf, positionOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import { counterValue, labelOf, timeOf, type ReportPage } from './page.js';

export interface FailureRow {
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

export interface FailuresOptions extends PageOptions {
  /** Leave out those that are resolved. */
  readonly unresolved?: boolean;
  /** As the filter of that name. It also narrows the counts. */
  readonly since?: string;
}

export type FailuresReport = ReportPage<
  FailureRow,
  { readonly failures: number; readonly unresolved: number }
>;

function unresolvedIn({ collection }: View, time: Range | undefined, after?: Position) {
  return sql`FROM unresolved WHERE ${allOf([
    sql`collection = ${collection.number}`,
    within('time', time),
    after && sql`(time, ref) < (${after.time}, ${after.ref})`,
  ])}`;
}

async function countUnresolved(view: View, time: Range | undefined): Promise<number> {
  if (!time) return counterValue(view, COUNTER.unresolved);
  const [row] = await view.session.all<{ count: number }>(
    sql`SELECT count(*) AS count ${unresolvedIn(view, time)}`,
  );
  return row?.count ?? 0;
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
  const size = STANDING_LIMITS.objectsAtOnce;
  let time = Infinity;
  for (let at = 0; at < keys.length; at += size) {
    const subjects = keys.length <= FEW_SUBJECTS ? loaded : new Subjects(view);
    const some = keys.slice(at, at + size);
    await subjects.load(some);
    for (const key of some)
      time = Math.min(time, limitOfStep(subjects.get(key).stored.verdict.limits, step) ?? UNDATED);
  }
  return time;
}

async function rowsAt(view: View, refs: readonly number[]): Promise<FailureRow[]> {
  if (refs.length === 0) return [];
  const { session, collection } = view;
  const { outcomes } = await profileOf(collection.settings);
  const isForced = (word: string) => outcomes.find(word)?.forced ?? saysForced(word);
  const failed = (await versionsAt(session, collection.number, refs)).map((entry) => ({
    entry,
    keys: subjectsOf(entry.record).map(({ key }) => key),
  }));
  const subjects = new Subjects(view);
  await subjects.loadHoldings(failed.flatMap(({ keys }) => (keys.length <= FEW_SUBJECTS ? keys : [])));
  const observer = new Observer(collection);
  const rows: FailureRow[] = [];
  for (const { entry, keys } of failed) {
    const [event, version] = [storedRecord(entry, collection), indexedOf(entry, collection)];
    const step = observer.failedStep(version);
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

/** Newest first. */
export function failuresReport(scope: Scope, options: FailuresOptions = {}): Promise<FailuresReport> {
  return scope.store.read(scope.collection, async (view) => {
    const limit = limitOf(options);
    const after = positionOf(options);
    const selection = await selectionOf(view, { outcome: 'failure', since: options.since });
    const positions = options.unresolved
      ? await view.session.all<Position>(sql`
          SELECT time, ref ${unresolvedIn(view, selection.time, after)} ORDER BY time DESC, ref DESC LIMIT ${limit + 1}`)
      : await pageOf(view, [selection], { order: 'newest', after, limit: limit + 1 });
    const { refs, last } = await cutPage(view, positions, limit);
    const unresolved = await countUnresolved(view, selection.time);
    return {
      rows: await rowsAt(view, refs),
      next: last ? cursorOf(last.time, last.ref) : null,
      counts: { failures: await countOf(view, selection), unresolved },
      attention: unresolved > 0,
    };
  });
}
