/** The dates that spreadsheets write, restated in ISO 8601. */
import { withCure } from '../../premis/cure.js';
import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import { parseMoment, toIso, toIsoDate } from '../../premis/time/dates.js';
import type { ReadOptions } from '../format.js';
import { dataRows } from './header.js';
import { englishMonth } from './month-names.js';
import { serialDateTime } from './sheets/serial.js';
import type { Sheet, SheetRow } from './sheets/sheet.js';

type DateOrder = NonNullable<ReadOptions['dateOrder']>;

const ISO_LIKE = /^\d{4}(-\d\d|\d{4}|$)/;
const NUMERIC = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:\.?(?:[T,]\s*|\s+)(.+))?$/;
const NAMED_MONTH =
  /^(\d\d?)(?:\.? |[-/.]| de )?(\p{L}{3,9})\.?(?:[-/ ]| de )?(\d{4}|\d\d)(?:(?:,?\s+|:)(.+))?$/u;
/** Several locales write 10.30.00 for a time, and a.m. with its points. */
const POINTED_CLOCK = / (\d\d?)\.(\d\d)(?:\.(\d\d(?:[.,]\d+)?))?(?=$| ?[ap]\.?\s?m)/i;
const POINTED_HALF = /([ap])\.\s?m\./i;
/** From 1927 to 2173. A smaller number could be a year. */
const SERIAL = /^\d{5}([.,]\d+)?$/;

/** Excel's rule for a year of two digits. */
const fullYear = (year: string) => (year.length > 2 ? year : `${Number(year) < 30 ? 20 : 19}${year}`);

/** A day or a month is not given a time that was never stated. */
function iso(text: string): string | undefined {
  const moment = parseMoment(
    text
      .replace(POINTED_CLOCK, (_, h: string, m: string, s = '00') => ` ${h}:${m}:${String(s)}`)
      .replace(POINTED_HALF, '$1m'),
  );
  return moment && (toIsoDate(moment) ?? toIso(moment));
}

export function isIsoOrEmpty(written: string): boolean {
  return (
    written === '' || (ISO_LIKE.test(written) && !POINTED_CLOCK.test(written) && !POINTED_HALF.test(written))
  );
}

function withNamedMonth(written: string): string | undefined {
  const [, day, month = '', year, time = ''] = NAMED_MONTH.exec(written) ?? [];
  if (year === undefined) return undefined;
  const inMonth = (name = month) => iso(`${day} ${name} ${fullYear(year)} ${time}`);
  return inMonth() ?? inMonth(englishMonth(month));
}

/** A date in ISO 8601. One that is so already, or that cannot be read, stays as it is written. */
export function restateDate(written: string, order?: DateOrder): string {
  if (isIsoOrEmpty(written)) return written;
  if (SERIAL.test(written)) {
    const moment = serialDateTime(Number(written.replace(',', '.')), 1900, 1000) ?? written;
    return written.length === 5 ? moment.slice(0, 10) : moment;
  }
  const [, first, , second, year, time = ''] = NUMERIC.exec(written) ?? [];
  if (year === undefined) return withNamedMonth(written) ?? iso(written) ?? written;
  if (order === undefined && Number(first) !== Number(second)) return written;
  const [month, day] = order === 'mdy' ? [first, second] : [second, first];
  return iso(`${fullYear(year)}-${month}-${day} ${time}`) ?? written;
}

/** The first date of each kind that a sheet holds. */
type Evidence = Partial<
  Record<DateOrder | 'either' | 'serial' | 'shortYear', { text: string; line: number }>
>;

function kindsOf(text: string): (keyof Evidence)[] {
  if (SERIAL.test(text)) return ['serial'];
  const year = NUMERIC.exec(text)?.[4];
  if (year === undefined)
    return NAMED_MONTH.exec(text)?.[3]?.length === 2 && withNamedMonth(text) ? ['shortYear'] : [];
  const kinds: (keyof Evidence)[] = year.length === 2 ? ['shortYear'] : [];
  const [dmy, mdy] = [restateDate(text, 'dmy'), restateDate(text, 'mdy')];
  if (dmy !== mdy) kinds.push(dmy === text ? 'mdy' : mdy === text ? 'dmy' : 'either');
  return kinds;
}

function orderOf({ dmy, mdy, either }: Evidence, given: DateOrder | undefined): DateOrder | undefined {
  if (given) {
    const against = given === 'dmy' ? mdy : dmy;
    if (!against) return given;
    const message = withCure`The date ${quote(against.text)} does not fit ${{ option: 'date-order', value: given }}. Mend the date, or change ${{ option: 'date-order', as: 'noun' }}.`;
    throw failure('input', 'mixed-date-order', message, { line: against.line });
  }
  if (dmy && mdy) {
    const message = `${quote(dmy.text)} on line ${dmy.line} has the day first, and ${quote(mdy.text)} the month. Write all dates in one order.`;
    throw failure('input', 'mixed-date-order', message, { line: mdy.line });
  }
  if (dmy ?? mdy) return dmy ? 'dmy' : 'mdy';
  if (!either) return undefined;
  const message = withCure`${quote(either.text)} could have the day or the month first, and no other date settles it. ${{ option: 'date-order', as: 'sentence' }}`;
  throw failure('input', 'ambiguous-date-order', message, { line: either.line });
}

export interface DateReader {
  readonly read: (written: string) => string;
  readonly problems: readonly Problem[];
}

/** Reads the whole sheet to find whether day or month comes first, and throws if that stays unclear. */
export async function dateReaderFor(
  sheet: Sheet,
  header: SheetRow,
  datesIn: (row: SheetRow) => readonly string[],
  given?: DateOrder,
): Promise<DateReader> {
  const evidence: Evidence = {};
  for await (const row of dataRows(sheet, header)) {
    if ('kind' in row) continue;
    for (const text of datesIn(row)) {
      for (const kind of kindsOf(text)) evidence[kind] ??= { text, line: row.line };
    }
  }
  const order = orderOf(evidence, given);
  const read = (written: string) => restateDate(written, order);
  const problems = [evidence.serial ?? [], evidence.shortYear ?? []].flat().map(({ text, line }) => {
    const message = `${quote(text)} was read as Excel would, as ${read(text)}, and so were others like it. If that is wrong, write dates as 2024-03-05.`;
    return warning('date-assumed', message, { line });
  });
  return { read, problems };
}
