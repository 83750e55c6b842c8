import { withCure } from '../../premis/cure.js';
import { AnnalsError, error, quote, type Problem } from '../../premis/problem.js';
import { compareUtc, momentAfter, parseMoment, toUtc } from '../../premis/time/dates.js';
import type { Criteria, TimeRange } from '../../store/index.js';

/** Each filter with its name as a flag and as a URL parameter. */
export const FILTERS = {
  type: { name: 'type', about: 'the event type, by meaning (fix, "fixity check") or else as written' },
  outcome: { name: 'outcome', about: 'success, warning or failure in any spelling, or else as written' },
  agent: { name: 'agent', about: "a linked agent's identifier" },
  object: { name: 'object', about: "a linked object's identifier" },
  package: { name: 'package', about: 'the package that the event belongs to' },
  identifier: { name: 'identifier', about: "the event's own identifier, or its id" },
  since: { name: 'since', about: 'happened at or after this date, which may be partial (2024-03)' },
  until: { name: 'until', about: 'happened up to the end of this date' },
  recordedSince: { name: 'recorded-since', about: 'was logged at or after this date' },
  recordedUntil: { name: 'recorded-until', about: 'was logged up to the end of this date' },
  text: { name: 'text', about: 'words that must all be in its notes, type, outcome, objects or package' },
} as const;

export type FilterName = keyof typeof FILTERS;

/** Filters combine with AND. Several values of one filter mean OR. An empty value is no filter. */
export type Filters = { readonly [Name in FilterName]?: string | readonly string[] };

export const FILTER_NAMES = Object.keys(FILTERS) as FilterName[];

export function valuesOf(filter: string | readonly string[] = []): string[] {
  return [filter]
    .flat()
    .map((value) => value.trim())
    .filter((value) => value !== '');
}

/** The filters among URL parameters. */
export function filtersFrom(parameters: Readonly<Record<string, unknown>>): Filters {
  return Object.fromEntries(
    FILTER_NAMES.flatMap((filter) => {
      const values = valuesOf(
        [parameters[FILTERS[filter].name]].flat().filter((value) => typeof value === 'string'),
      );
      return values.length > 0 ? [[filter, values]] : [];
    }),
  );
}

export function parametersOf(filters: Filters): URLSearchParams {
  return new URLSearchParams(
    FILTER_NAMES.flatMap((filter) =>
      valuesOf(filters[filter]).map((value): [string, string] => [FILTERS[filter].name, value]),
    ),
  );
}

export function unknownFilters(filters: Filters): Problem[] {
  return Object.keys(filters)
    .filter((name) => !Object.hasOwn(FILTERS, name))
    .map((field) =>
      error('invalid-filter', `There is no filter ${quote(field)}. Choose from ${FILTER_NAMES.join(', ')}.`, {
        field,
      }),
    );
}

// In a URL, an offset's plus sign that was not escaped arrives as a space.
const SPACE_FOR_PLUS = /(T[\d:.]+) (\d\d:?\d\d)$/;

/** Dates without a zone are read in `zone`. Throws with a problem for every filter that is wrong. */
export function criteriaOf(filters: Filters, zone: string): Criteria {
  const problems = unknownFilters(filters);
  const list = (name: FilterName) => {
    const values = valuesOf(filters[name]);
    return values.length > 0 ? values : undefined;
  };
  const times = (name: FilterName, edge: 'start' | 'end') =>
    valuesOf(filters[name])
      .flatMap((value) => {
        const moment = parseMoment(value.replace(SPACE_FOR_PLUS, '$1+$2'));
        if (moment) return toUtc(edge === 'end' ? momentAfter(moment) : moment, zone);
        const field = FILTERS[name].name;
        const message = withCure`${{ option: field, as: 'subject' }} is ${quote(value)}, which is not a date. Write it like 2024, 2024-03, 2024-03-05 or 2024-03-05T14:30:00Z.`;
        problems.push(error('invalid-filter', message, { field }));
        return [];
      })
      .sort(compareUtc);
  const range = (since: FilterName, until: FilterName): TimeRange => ({
    from: times(since, 'start')[0],
    before: times(until, 'end').at(-1),
  });

  const criteria = {
    types: list('type'),
    outcomes: list('outcome'),
    agents: list('agent'),
    objects: list('object'),
    packages: list('package'),
    identifiers: list('identifier'),
    texts: list('text'),
    happened: range('since', 'until'),
    recorded: range('recordedSince', 'recordedUntil'),
  };
  if (problems.length > 0) throw new AnnalsError('usage', problems);
  return criteria;
}
