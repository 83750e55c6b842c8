import { termLabel } from '../../premis/terms/vocabularies.js';
import type { View } from '../log/collections.js';
import { FACET, type Facet } from '../schema.js';
import { UNMAPPED } from './indexes/classes.js';
import { countOf, monthCounts, termCounts, type MonthCount, type TermCount } from './planner/counts.js';
import { select, type Criteria } from './planner/selection.js';

export interface Total {
  /** Gives these events when used as a filter. It is null for events that state no type or no outcome. */
  readonly value: string | null;
  readonly label: string;
  readonly count: number;
}

export interface MonthTotal extends Omit<MonthCount, 'month'> {
  /** Such as `2024-03`, in UTC. */
  readonly month: string;
}

export interface Stats {
  readonly count: number;
  /** Each list holds its 1,000 largest totals, largest first. */
  readonly types: readonly Total[];
  readonly outcomes: readonly Total[];
  readonly agents: readonly Total[];
  readonly months: readonly MonthTotal[];
}

const MOST_TOTALS = 1000;

function totalOf({ facet, term, label, count }: TermCount): Total {
  if (facet !== FACET.agent && !term.startsWith(UNMAPPED)) {
    return { value: term, label: (facet === FACET.type && termLabel('eventType', term)) || term, count };
  }
  return label === '' ? { value: null, label: 'not stated', count } : { value: label, label, count };
}

function monthText(month: number): string {
  return `${String(Math.floor(month / 12)).padStart(4, '0')}-${String((month % 12) + 1).padStart(2, '0')}`;
}

export async function eventStats(view: View, criteria: Criteria): Promise<Stats> {
  const selection = await select(view, criteria);
  const terms = await termCounts(view, selection, MOST_TOTALS);
  const totals = (wanted: Facet) => terms.filter(({ facet }) => facet === wanted).map(totalOf);
  const months = (await monthCounts(view, selection)).map((total) => ({
    ...total,
    month: monthText(total.month),
  }));
  const types = totals(FACET.type);
  // Every event has one type term, so a whole list of them saves counting again.
  const count =
    types.length < MOST_TOTALS
      ? types.reduce((sum, total) => sum + total.count, 0)
      : await countOf(view, selection);
  return { count, types, outcomes: totals(FACET.outcome), agents: totals(FACET.agent), months };
}
