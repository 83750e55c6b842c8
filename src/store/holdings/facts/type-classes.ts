/** From a subject's types and steps to the classes of the events that may have given them. */
import { addTo } from '../../../premis/multimap.js';
import { foldSpelling } from '../../../premis/terms/crosswalk.js';
import { raw, sql } from '../../engines/sql.js';
import { writtenTerm } from '../../events/indexes/classes.js';
import { storable } from '../../keys.js';
import type { Collection, View } from '../../log/collections.js';
import { FACET, type Facet } from '../../schema.js';
import { FIXITY, REMOVAL, SLOT, type Slot } from './facts.js';
import { rulesOf, typeOfToken } from './rules.js';

/** Events with one of these type tokens, and with an outcome that goes into `slot`. */
export interface TypesAndSlot {
  readonly tokens: readonly string[];
  readonly slot?: Slot;
}

/** False if the token may be a changed or shortened form of the type, which then cannot be derived from it. */
function isWhole(token: string): boolean {
  const { type = '' } = typeOfToken(token);
  return !type.includes('\uFFFD') && storable(`${type}.`) !== type;
}

/** Gives, for a step, at least those of `tokens` that its events can have. */
export function typesOfSteps(
  collection: Collection,
  tokens: readonly string[],
): (type: string, slot: Slot) => TypesAndSlot {
  const rules = rulesOf(collection);
  const byStep = new Map<string | undefined, string[]>();
  const unclear = tokens.filter((token) => !isWhole(token));
  for (const token of tokens) {
    const written = typeOfToken(token);
    const meaning = written.typeAuthority?.valueURI ?? collection.crosswalk.type(token);
    const keys = [
      rules?.typeKeyOf(written),
      meaning,
      foldSpelling(token),
      meaning === FIXITY ? FIXITY : REMOVAL,
    ];
    for (const key of new Set(keys)) addTo(byStep, key, token);
  }
  return (type, slot) => ({
    tokens: unclear.length > 0 ? unclear : (byStep.get(type) ?? []),
    slot: type === REMOVAL ? undefined : slot,
  });
}

/** At least the classes of those events. Nothing if they cannot be narrowed down. */
export async function classesOfTypes(
  { session, collection: { number } }: View,
  { tokens, slot }: TypesAndSlot,
): Promise<number[] | undefined> {
  if (!tokens.every(isWhole)) return undefined;
  const withOutcome = (outcomes: readonly string[]) => sql`EXISTS (
    SELECT 1 FROM terms o WHERE o.collection = ${number} AND o.facet = ${FACET.outcome}
    AND ${session.dialect.oneOf('o.term', 'text', outcomes)} AND o.class = t.class)`;
  let inSlot = raw('');
  if (slot === SLOT.success) inSlot = sql`AND ${withOutcome(['success'])}`;
  else if (slot === SLOT.failure) inSlot = sql`AND ${withOutcome(['failure'])}`;
  else if (slot !== undefined) inSlot = sql`AND NOT ${withOutcome(['success', 'failure'])}`;
  const having = (facet: Facet, terms: readonly string[]) => sql`
    SELECT class FROM terms t WHERE collection = ${number} AND facet = ${facet}
    AND ${session.dialect.oneOf('term', 'text', terms)} ${inSlot}`;
  const types = tokens.map((token) => typeOfToken(token).type ?? '');
  // The token of a standard IRI is its code.
  const rows = await session.all<{ class: number }>(
    sql`${having(FACET.writtenType, types.map(writtenTerm))} UNION ${having(FACET.type, types)}`,
  );
  return rows.map((row) => row.class);
}
