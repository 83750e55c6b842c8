/** Chooses the index that drives a query, and writes the rest of the selection as conditions on its rows. */
import type { RefRange, ValueList } from '../../engines/engine.js';
import { allOf, raw, sql, type Sql } from '../../engines/sql.js';
import { numberFrom } from '../../engines/statements.js';
import type { View } from '../../log/collections.js';
import { refsOf } from '../../schema.js';
import { linksWith } from '../indexes/links.js';
import type { LinkFilter, Selection, TimeKeyRange } from './selection.js';
import { fillsItsSpans, narrowed, recordsInSpans } from './spans.js';

/** A plan's rows are the selection's events, but for its words where `unmatchedWords` is set. */
export interface Plan {
  /** `FROM … WHERE …`, in which `r` is the row of `records`. `inRun` stands in for the condition on `runs`. */
  readonly rows: (inRun?: Sql) => Sql;
  /** The driving index has a run in time order for each of these values, if it has several. */
  readonly runs?: ValueList;
  /** The event's time and ref, as the driving index has them. */
  readonly time: Sql;
  readonly ref: Sql;
  /** How many rows one event can have. */
  readonly repeats: number;
  readonly unmatchedWords?: Selection['words'];
}

/** Up to this many events are simply gathered and sorted. */
const FEW = 2500;
/** With more classes than this, walking all events in time order beats merging one run for each class. */
const MOST_MERGED_CLASSES = 1000;
/** With up to this many keys, a filter is always tested by a look-up for each key and each row. */
const FEW_KEYS = 16;
/** Gathering one of a filter's events costs about as much as this many look-ups. */
const GATHERING_COST = 5;
const MOST_GATHERED = 100_000;

export function within(column: string, range: TimeKeyRange | undefined): Sql | undefined {
  return range && sql`${raw(column)} >= ${range.from} AND ${raw(column)} < ${range.before}`;
}

type Driver = LinkFilter | 'words' | 'recorded' | 'spans' | 'classes' | 'time';

/** The refs of the events that have a filter's links. */
type Gathered = ReadonlyMap<LinkFilter, readonly number[]>;

function planFor(
  view: View,
  selection: Selection,
  driver: Driver,
  refs?: RefRange,
  gathered?: Gathered,
): Plan {
  const { dialect } = view.session;
  const { number } = view.collection;
  const { classes, words } = selection;
  const linked = ({ kind, keys }: LinkFilter) => linksWith(view, kind, keys);
  const withRecords = (source: Sql, ref: string) =>
    sql`${source} ${dialect.lookUp('records', 'r', sql`r.collection = ${number} AND r.ref = ${raw(ref)}`)}`;
  const walksLinks = typeof driver === 'object' && !driver.refs;
  const alias = walksLinks ? 'l' : 'r';

  let from: Sql;
  let start: Sql | undefined;
  let runs: ValueList | undefined;
  if (walksLinks) {
    from = withRecords(raw('links l'), 'l.ref');
    start = sql`l.collection = ${number} AND l.kind = ${driver.kind}`;
    runs = { column: 'l.key', type: 'text', values: driver.keys };
  } else if (typeof driver === 'object') {
    const found = sql`(
      SELECT l.ref FROM links l WHERE ${linked(driver)} UNION
      SELECT ref FROM records WHERE collection = ${number} AND ${dialect.oneOf('ref', 'integer', driver.refs ?? [])}) AS d`;
    from = withRecords(found, 'd.ref');
  } else if (driver === 'words' && words) {
    from = withRecords(sql`(${dialect.matchingWords(words, number, refs)}) AS d`, 'd.ref');
  } else if (driver === 'spans') {
    from = recordsInSpans(view, selection);
  } else {
    from = sql`records r ${dialect.indexedBy(`records_by_${driver === 'classes' ? 'class' : driver}`)}`;
    start = sql`r.collection = ${number}`;
    if (driver === 'classes') runs = { column: 'r.class', type: 'integer', values: classes ?? [] };
  }

  const others = selection.links
    .filter((link) => link !== driver)
    .map((link) => {
      const known = gathered?.get(link);
      if (known) return dialect.oneOf('r.ref + 0', 'integer', [...known, ...(link.refs ?? [])]);
      const exists = sql`EXISTS (SELECT 1 FROM links l WHERE ${linked(link)} AND l.time = r.time AND l.ref = r.ref LIMIT 1 OFFSET 0)`;
      return link.refs ? sql`(${exists} OR ${dialect.oneOf('r.ref', 'integer', link.refs)})` : exists;
    });
  // A sum keeps the planner from serving a condition, or the order, by an index other than the driver's.
  const time = driver === 'recorded' || driver === 'spans' ? 'r.time + 0' : `${alias}.time`;
  const conditions = [
    raw('r.class IS NOT NULL'),
    classes && driver !== 'classes' && dialect.oneOf('r.class + 0', 'integer', classes),
    within(time, selection.time),
    within(driver === 'recorded' ? 'r.recorded' : 'r.recorded + 0', selection.recorded),
    ...others,
  ];
  const [only, more] = runs?.values ?? [];
  const inAnyRun =
    runs &&
    (only !== undefined && more === undefined
      ? sql`${raw(runs.column)} = ${only}`
      : dialect.oneOf(runs.column, runs.type, runs.values));
  return {
    rows: (inRun = inAnyRun) => sql`FROM ${from} WHERE ${allOf([start, inRun, ...conditions])}`,
    runs: more === undefined ? undefined : runs,
    time: raw(time),
    ref: raw(`${alias}.ref`),
    repeats: walksLinks ? driver.keys.length : 1,
    unmatchedWords: driver === 'words' ? undefined : words,
  };
}

/** For the events in one part of the log, starting from those that have the selection's words. */
export function planByWords(view: View, selection: Selection, refs: RefRange): Plan {
  return planFor(view, selection, 'words', refs);
}

/** Selects the rows of a driver by itself. */
function rowsOfDriver(view: View, { classes, time, recorded, words }: Selection, driver: Driver): Sql {
  if (typeof driver === 'object') {
    const linked = linksWith(view, driver.kind, driver.keys);
    return sql`SELECT 1 FROM links l WHERE ${allOf([linked, within('l.time', time)])}`;
  }
  if (driver === 'words' && words) return view.session.dialect.matchingWords(words, view.collection.number);
  const served =
    driver === 'recorded' ? { recorded } : { time, classes: driver === 'classes' ? classes : undefined };
  return sql`SELECT 1 ${planFor(view, { links: [], ...served }, driver).rows()}`;
}

/** How many rows a driver would give, counting no further than `FEW`. */
async function reach(view: View, selection: Selection, driver: Driver): Promise<number> {
  const rows = rowsOfDriver(view, selection, driver);
  return numberFrom(view.session, sql`SELECT count(*) AS count FROM (${rows} LIMIT ${FEW}) AS probe`);
}

/** The events of those filters for which that is less work than to look up each key for each of a driver's `rows`. */
async function gather(view: View, links: readonly LinkFilter[], rows: number): Promise<Gathered> {
  const gathered = new Map<LinkFilter, number[]>();
  for (const link of links.filter(({ keys }) => keys.length > FEW_KEYS)) {
    const limit = Math.min(Math.ceil((link.keys.length * rows) / GATHERING_COST), MOST_GATHERED);
    const found = await view.session.all<{ ref: number }>(
      sql`SELECT l.ref FROM links l WHERE ${linksWith(view, link.kind, link.keys)} LIMIT ${limit}`,
    );
    if (found.length < limit) gathered.set(link, refsOf(found));
  }
  return gathered;
}

/**
 * The narrowest driver, if one has few rows. Otherwise, for a `page`, one that is in time order,
 * so that the query can stop early; for `all` the rows, the one that is likely to be narrowest.
 */
export async function plan(view: View, wanted: Selection, need: 'page' | 'all'): Promise<Plan> {
  const selection = await narrowed(view, wanted);
  const { links, classes, words, recorded } = selection;
  const ordered: Driver[] = [...links, classes && classes.length <= MOST_MERGED_CLASSES ? 'classes' : 'time'];
  const unordered: Driver[] = [
    ...(words ? ['words' as const] : []),
    ...(recorded ? ['recorded' as const] : []),
  ];
  const candidates =
    need === 'page' ? [...ordered, ...unordered] : [...links, ...unordered, ...ordered.slice(-1)];
  let best = candidates[0] ?? 'time';
  const narrowing = candidates.filter((driver) => driver !== 'time' || selection.time);
  let fewest = FEW;
  if (narrowing.some((driver) => driver !== best)) {
    for (const driver of narrowing) {
      const rows = await reach(view, selection, driver);
      if (rows < fewest) [best, fewest] = [driver, rows];
      if (fewest < FEW / 10) break;
    }
  }
  // The index of recorded times must look up each event's own time, which is slower than reading the table through.
  if (best === 'recorded' && fewest === FEW && (await fillsItsSpans(view, selection))) best = 'spans';
  const others = links.filter((link) => link !== best);
  return planFor(view, selection, best, undefined, await gather(view, others, fewest));
}

/** Selects `ref`, `time` and `class` once for each event of the selection, in no order. */
export async function matchingEvents(view: View, selection: Selection): Promise<Sql> {
  const { rows, repeats, unmatchedWords } = await plan(view, selection, 'all');
  return sql`
    SELECT ${raw(repeats > 1 ? 'DISTINCT' : '')} r.ref, r.time, r.class ${rows()}
    ${unmatchedWords ? sql`AND ${view.session.dialect.hasWords(unmatchedWords, view.collection.number, 'r.ref')}` : raw('')}`;
}
