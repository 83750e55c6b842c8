/** Lists as md5sum, sha256sum and the like write them (GNU and BSD style), and hashdeep's. */
import type { Source } from '../../formats/source.js';
import { AnnalsError, error, failure, quote, type Problem } from '../../premis/problem.js';
import { algorithmOfLength, checksumsOf, findAlgorithm } from '../../storage/algorithms.js';
import { linesOfNames, type ListedFile } from '../listed-file.js';

const GNU = /^\s*(?<escape>\\?)(?<hex>[\da-f]+)(?: [ *]|[ \t])(?<path>.+)$/is;
const BSD = /^\s*(?<escape>\\?)(?<label>[\w-]+) ?\((?<path>.+)\) ?= (?<hex>[\da-f]+)\s*$/is;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r' };

function parseSumLine(line: string): ListedFile | undefined {
  const { escape, label, hex = '', path } = (BSD.exec(line) ?? GNU.exec(line))?.groups ?? {};
  const algorithm = algorithmOfLength(hex);
  if (path === undefined || !algorithm) return undefined;
  if (label !== undefined && findAlgorithm(label.replace(/^SHA2-/, 'SHA')) !== algorithm) return undefined;
  return {
    path: escape ? path.replace(/\\([nr\\])/g, (_, char: string) => ESCAPES[char] ?? char) : path,
    checksums: { [algorithm]: hex.toLowerCase() },
  };
}

/** The name is the last column, and may hold commas. */
function parseHashdeepLine(line: string, columns: readonly string[]): ListedFile | undefined {
  const cells = line.split(',');
  const path = cells.slice(columns.length - 1).join(',');
  const size = Number(cells[columns.indexOf('size')]);
  const checksums = checksumsOf(columns.map((algorithm, at) => ({ algorithm, value: cells[at] ?? '' })));
  const found = Object.entries(checksums);
  const isValid = found.every(([name, hex]) => /^[\da-f]+$/.test(hex) && algorithmOfLength(hex) === name);
  return path && found.length > 0 && isValid && Number.isInteger(size)
    ? { path, checksums, size }
    : undefined;
}

/** Throws if any line cannot be read, since a file left unchecked would pass unnoticed. */
export async function readChecksumList(source: Source, encoding?: string): Promise<ListedFile[]> {
  const listed: ListedFile[] = [];
  const problems: Problem[] = [];
  let columns: string[] | undefined;
  let line = 0;
  for await (const text of linesOfNames(source, encoding)) {
    line += 1;
    if (text.startsWith('%%%% size,')) columns = text.slice(5).trim().split(',');
    if (/^\s*($|[#;]|%%%%)/.test(text)) continue;
    const file = columns ? parseHashdeepLine(text, columns) : parseSumLine(text);
    if (file) listed.push({ ...file, line });
    else if (problems.length < 20) {
      const message = `${quote(text)} is not a checksum and a name, as md5sum, sha256sum or hashdeep write them. Mend the line.`;
      problems.push(error('invalid-checksum-list', message, { file: source.name, line }));
    }
  }
  if (problems.length > 0) throw new AnnalsError('input', problems);
  if (listed.length > 0) return listed;
  const message = 'The list holds no checksums. Make it again.';
  throw failure('input', 'invalid-checksum-list', message, { file: source.name });
}
