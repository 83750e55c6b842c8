/** From filters to the terms in which the indexes can answer them. */
import { uuidOf } from '../../../premis/identifiers.js';
import type { WordQuery } from '../../engines/engine.js';
import { joined, sql, type Sql } from '../../engines/sql.js';
import { keyOfIdentifier, keyOfObject, timeKey, UNDATED } from '../../keys.js';
import type { View } from '../../log/collections.js';
import { isCurrent, rowsWithIds } from '../../log/entries.js';
import { FACET, LINK, refsOf, WHOLE_LOG, type Facet, type LinkKind } from '../../schema.js';
import { NOT_STATED, UNMAPPED, writtenTerm } from '../indexes/classes.js';
import { wordSummariesOf } from '../indexes/word-summaries.js';
import { mayHave, mustHave } from '../indexes/word-summary.js';
import { wordsOf } from '../indexes/words.js';

/** UTC times: from `from`, up to but not including `before`. */
export interface TimeRange {
  readonly from?: string;
  readonly before?: string;
}

/** The members combine with AND, and the values of each with OR. */
export interface Criteria {
  readonly types?: readonly string[];
  readonly outcomes?: readonly string[];
  readonly agents?: readonly string[];
  readonly objects?: readonly string[];
  readonly packages?: readonly string[];
  /** Events about one of these packages as a whole. */
  readonly wholePackages?: readonly string[];
  readonly identifiers?: readonly string[];
  readonly texts?: readonly string[];
  readonly happened?: TimeRange;
  readonly recorded?: TimeRange;
}

/** Time keys: from `from`, up to but not including `before`. */
export interface TimeKeyRange {
  readonly from: number;
  readonly before: number;
}

/** Events that have a link of this kind with one of the keys, or that are among `refs`. */
export interface LinkFilter {
  readonly kind: LinkKind;
  readonly keys: readonly string[];
  readonly refs?: readonly number[];
}

export interface Selection {
  readonly classes?: readonly number[];
  readonly links: readonly LinkFilter[];
  readonly words?: WordQuery;
  readonly time?: TimeKeyRange;
  readonly recorded?: TimeKeyRange;
}

export const END_OF_TIME = 9e15;

function rangeOf({ from, before }: TimeRange = {}): TimeKeyRange | undefined {
  if (from === undefined && before === undefined) return undefined;
  return {
    from: from === undefined ? UNDATED + 1 : timeKey(from),
    before: before === undefined ? END_OF_TIME : timeKey(before),
  };
}

async function classesOf({ session, collection }: View, criteria: Criteria): Promise<number[] | undefined> {
  const { crosswalk, number } = collection;
  const having = (facet: Facet, terms: readonly string[]) => sql`
    SELECT class FROM terms WHERE collection = ${number} AND facet = ${facet} AND ${session.dialect.oneOf('term', 'text', terms)}`;
  const byMeaning = (
    values: readonly string[],
    meaningOf: (value: string) => string | undefined,
    meant: Facet,
    written: Facet,
  ) => sql`
    ${having(
      meant,
      values.flatMap((value) =>
        value === NOT_STATED ? UNMAPPED + writtenTerm('') : (meaningOf(value) ?? []),
      ),
    )}
    UNION ${having(written, values.filter((value) => !meaningOf(value)).map(writtenTerm))}`;

  const sets: Sql[] = [];
  const { types, outcomes, agents } = criteria;
  if (types) sets.push(byMeaning(types, (value) => crosswalk.type(value), FACET.type, FACET.writtenType));
  if (outcomes)
    sets.push(byMeaning(outcomes, (value) => crosswalk.outcome(value), FACET.outcome, FACET.writtenOutcome));
  if (agents) sets.push(having(FACET.agent, agents.map(keyOfIdentifier)));
  if (sets.length === 0) return undefined;
  const query = joined(
    sets.map((set) => sql`SELECT DISTINCT class FROM (${set}) AS found`),
    ' INTERSECT ',
  );
  return (await session.all<{ class: number }>(query)).map((row) => row.class);
}

async function linksOf(
  view: View,
  { objects, packages, wholePackages, identifiers }: Criteria,
): Promise<LinkFilter[]> {
  const links: LinkFilter[] = [];
  if (identifiers) {
    const rows = await rowsWithIds(
      view,
      identifiers.flatMap((value) => uuidOf(value) ?? []),
    );
    const refs = refsOf(rows.filter(isCurrent));
    links.push({
      kind: LINK.eventByIdentifier,
      keys: identifiers.map(keyOfIdentifier),
      refs: refs.length > 0 ? refs : undefined,
    });
  }
  if (objects) links.push({ kind: LINK.eventByObject, keys: [...new Set(objects.map(keyOfObject))] });
  if (packages) links.push({ kind: LINK.eventByPackage, keys: packages.map(keyOfIdentifier) });
  if (wholePackages) links.push({ kind: LINK.eventAboutPackage, keys: wholePackages.map(keyOfIdentifier) });
  return links;
}

/** With more classes than this, reading their summaries costs more than it is likely to save. */
const MOST_SUMMARIES = 2000;

/** Leaves out the classes that cannot have the words, and the words if all events of the other classes have them. */
async function narrowedByWords(
  view: View,
  classes: Selection['classes'],
  words: WordQuery,
): Promise<Pick<Selection, 'classes' | 'words'>> {
  const summaries = await wordSummariesOf(view, WHOLE_LOG, classes, MOST_SUMMARIES + 1);
  if (summaries.size > MOST_SUMMARIES) return { classes, words };
  const possible = [...summaries].filter(([, summary]) => mayHave(summary, words));
  return {
    classes: possible.length < summaries.size ? possible.map(([id]) => id) : classes,
    words: possible.every(([, summary]) => mustHave(summary, words)) ? undefined : words,
  };
}

export async function select(view: View, criteria: Criteria): Promise<Selection> {
  const words = criteria.texts?.map(wordsOf).filter((list) => list.length > 0);
  // A text without a word in it matches nothing.
  if (words?.length === 0) return { classes: [], links: [] };
  const classes = await classesOf(view, criteria);
  return {
    ...(words ? await narrowedByWords(view, classes, words) : { classes }),
    links: await linksOf(view, criteria),
    time: rangeOf(criteria.happened),
    recorded: rangeOf(criteria.recorded),
  };
}
