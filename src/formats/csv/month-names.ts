/** Months as a spreadsheet names them outside English. */

/** No word, and no start of one, means different months in two of these. */
const LANGUAGES = ['nl', 'nb', 'sv', 'da', 'de', 'fr', 'es', 'pt', 'it'];

let known: (readonly [name: string, english: string])[] | undefined;

function monthNames(): (readonly [name: string, english: string])[] {
  const namesIn = (language: string, month: 'long' | 'short') => {
    const format = new Intl.DateTimeFormat(language, { month, timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index) => format.format(Date.UTC(2000, index)).toLowerCase());
  };
  const english = namesIn('en', 'long');
  return LANGUAGES.flatMap((language) => [...namesIn(language, 'long'), ...namesIn(language, 'short')]).map(
    (name, index) => [name, english[index % 12] ?? ''],
  );
}

/** The English name of the one month whose name begins with `word`. */
export function englishMonth(word: string): string | undefined {
  const start = word.toLowerCase().normalize();
  const months = new Set(
    (known ??= monthNames()).filter(([name]) => name.startsWith(start)).map(([, english]) => english),
  );
  return months.size === 1 ? [...months][0] : undefined;
}
