/** The query parameters of UNT's feeds and searches. An empty value is no value, and an unknown name is ignored. */
import { compact } from '../../premis/model.js';
import { AnnalsError, error, type Problem } from '../../premis/problem.js';
import { parseMoment, toIso } from '../../premis/time/dates.js';
import type { Filters } from '../../service/events/filters.js';

const AMERICAN_DATE = /^(\d\d?)\/(\d\d?)\/(\d\d|\d{4})$/;
/** As in Python's `%y`, two-digit years from this one on lie in the 1900s. */
const FIRST_OLD_YEAR = 69;

/** Each name once, where it first stood, with its last value. */
function parametersIn(url: string): Map<string, string> {
  const mark = url.indexOf('?');
  return new Map(new URLSearchParams(mark < 0 ? '' : url.slice(mark + 1)));
}

function isoDate(written: string): string | undefined {
  const [, month, day, year] = AMERICAN_DATE.exec(written) ?? [];
  const century = year?.length === 4 ? '' : Number(year) >= FIRST_OLD_YEAR ? '19' : '20';
  // An offset's plus sign that was not escaped arrives as a space.
  const text = year ? `${century}${year}-${month}-${day}` : written.replace(/(?<=T[\d:.]+) (?=\d)/, '+');
  const moment = parseMoment(text);
  if (!moment) return undefined;
  return moment.precision === 'day' && moment.offset === undefined ? toIso(moment).slice(0, 10) : text;
}

/** Reads parameters one by one, and gathers what is wrong with them. */
export class QueryParameters {
  readonly given: ReadonlyMap<string, string>;
  readonly #problems: Problem[] = [];

  constructor(url: string) {
    this.given = parametersIn(url);
  }

  text(name: string): string | undefined {
    return this.given.get(name)?.trim() || undefined;
  }

  /** A day comes back as `YYYY-MM-DD`, in whatever form it was written. */
  date(name: string): string | undefined {
    return this.#read(name, isoDate, 'Enter a valid date.');
  }

  number(name: string, least: number): number | undefined {
    const read = (text: string) =>
      /^\d{1,15}$/.test(text) && Number(text) >= least ? Number(text) : undefined;
    return this.#read(name, read, `Enter a whole number, ${least} or more.`);
  }

  /** Any whole number, since one that is out of range has an answer of its own. */
  page(): number | undefined {
    return this.#read(
      'page',
      (text) => (/^-?\d+$/.test(text) ? Number(text) : undefined),
      'Enter a whole number.',
    );
  }

  choice<T>(name: string, choices: ReadonlyMap<string, T>): T | undefined {
    const message = `Select a valid choice: ${[...choices.keys()].join(', ')}.`;
    return this.#read(name, (text) => choices.get(text), message);
  }

  /** Throws with a problem for each value that was wrong. */
  check(): void {
    if (this.#problems.length > 0) throw new AnnalsError('usage', this.#problems);
  }

  #read<T>(field: string, read: (text: string) => T | undefined, message: string): T | undefined {
    const text = this.text(field);
    const value = text === undefined ? undefined : read(text);
    if (text !== undefined && value === undefined)
      this.#problems.push(error('invalid-parameter', message, { field }));
    return value;
  }
}

export type SearchFilters = Partial<Record<keyof Filters, string>>;

/** The filters of `/event/search/` and `search.json`. A wrong one is left out, and `parameters.check` reports it. */
export function searchFilters(parameters: QueryParameters): SearchFilters {
  return compact({
    type: parameters.text('event_type'),
    outcome: parameters.text('event_outcome'),
    since: parameters.date('start_date'),
    until: parameters.date('end_date'),
    object: parameters.text('linked_object_id'),
  });
}
