/** Tells from a sample which character parts the cells. */

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_LINES = 60;

/** Excel's own hint, on the first line. */
export const SEPARATOR_LINE = /^\s*"?sep=([^\r\n])"?[,;\t ]*(?:\r\n?|\n)/i;

/** The first lines that are not blank. What stands in quotes loses its line ends and separators. */
function linesOf(sample: string): string[] {
  const masked = sample.replace(/(?<=^|[,;\t|" ])"([^"]*)"/gm, (_, inner: string) =>
    inner.replace(/[,;\t|\r\n]/g, ' '),
  );
  return masked
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== '')
    .slice(0, SAMPLE_LINES);
}

export interface SeparatorGuess {
  readonly separator: string;
  /** The most cells in one line that are known headers. */
  readonly headers: number;
  /** The longest run of lines that have the same number of cells, more than one, and that number. */
  readonly run: number;
  readonly width: number;
  readonly lines: number;
}

function guessWith(
  separator: string,
  lines: readonly string[],
  isHeader?: (cell: string) => boolean,
): SeparatorGuess {
  const best = { separator, headers: 0, run: 0, width: 0, lines: lines.length };
  let [run, width] = [0, 0];
  for (const line of lines) {
    const cells = line.split(separator);
    run = cells.length === width ? run + 1 : 1;
    width = cells.length;
    if (width === 1) continue;
    if (run > best.run || (run === best.run && width > best.width)) Object.assign(best, { run, width });
    if (isHeader) best.headers = Math.max(best.headers, cells.filter(isHeader).length);
  }
  return best;
}

/** The separator that uncovers the most known headers, or else the most regular table. */
export function guessSeparator(sample: string, isHeader?: (cell: string) => boolean): SeparatorGuess {
  const lines = linesOf(sample);
  const stated = SEPARATOR_LINE.exec(sample)?.[1];
  if (stated !== undefined) return guessWith(stated, lines.slice(1), isHeader);
  const advantage = (a: SeparatorGuess, b: SeparatorGuess) =>
    Math.max(a.headers, 1) - Math.max(b.headers, 1) || a.run - b.run || a.width - b.width;
  return SEPARATORS.map((separator) => guessWith(separator, lines, isHeader)).reduce((best, guess) =>
    advantage(guess, best) > 0 ? guess : best,
  );
}
