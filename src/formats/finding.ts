/** What a format identification tool says of one file, whichever tool it is. */
import type { Digest, FileFormat } from '../premis/model.js';
import { quote, warning, type Problem } from '../premis/problem.js';
import type { Reader, ReadOptions } from './format.js';
import type { Source } from './source.js';
import { emptyReport, reportRecorder, type ToolCheck, type Tool } from './tool-report.js';

export interface Finding {
  /** As the tool saw it: perhaps absolute, perhaps with backslashes. */
  readonly path: string;
  readonly size?: number;
  readonly digests: readonly Digest[];
  /** Those with the registry `PRONOM` have a PUID as their key. */
  readonly formats: readonly FileFormat[];
  /** How the tool reached its answer. */
  readonly basis?: string;
  /** The tool's doubts about its answer. */
  readonly warnings: readonly string[];
  /** What kept the tool from reading the file. */
  readonly errors: readonly string[];
  readonly tool: Tool;
  /** When the tool ran. */
  readonly time?: string;
  readonly line?: number;
}

/** Yields findings, and warnings about the report. Throws where the report is cut short. */
export type FindingReader = (source: Source, options: ReadOptions) => AsyncIterable<Finding | Problem>;

const DIGEST_LENGTHS: Readonly<Record<string, number>> = {
  CRC32: 8,
  MD5: 32,
  'SHA-1': 40,
  'SHA-256': 64,
  'SHA-512': 128,
};

/** The algorithm that a column or member such as `sha256` or `MD5_HASH` stands for, if it holds a digest. */
export function algorithmIn(name: string): string | undefined {
  const [, family, bits] = /^(md5|crc|sha)-?(\d*)(?:_hash)?$/i.exec(name) ?? [];
  const algorithm = family?.toUpperCase().replace('CRC', 'CRC32').replace('SHA', `SHA-${bits}`);
  return algorithm !== undefined && algorithm in DIGEST_LENGTHS ? algorithm : undefined;
}

/** Without `named`, the length tells the algorithm. What is no digest gives a warning instead. */
export function reportedDigest(value: string, named: string | undefined, line?: number): Digest | Problem {
  const algorithm =
    named ?? Object.keys(DIGEST_LENGTHS).find((name) => DIGEST_LENGTHS[name] === value.length);
  if (algorithm && DIGEST_LENGTHS[algorithm] === value.length && /^[\da-f]+$/i.test(value)) {
    return { algorithm, value: value.toLowerCase() };
  }
  const message = `${quote(value)} is no ${named ?? 'known'} digest, and is left out. A spreadsheet may have taken it for a number: use the report as the tool wrote it.`;
  return warning('invalid-digest', message, { line });
}

function describeFormat({ key, name, version }: FileFormat): string {
  const label = [name, version].filter(Boolean).join(' ');
  return label ? `${key} (${label})` : `${key}`;
}

function identification({ formats, basis, warnings, errors }: Finding): ToolCheck {
  const found = formats.length > 0 ? formats.map(describeFormat) : ['No format was identified'];
  const doubtful = formats.length === 0 || warnings.length > 0;
  return {
    type: 'format identification',
    outcome: errors.length > 0 ? 'fail' : doubtful ? 'warning' : 'success',
    notes: [...found, ...(basis ? [`Basis: ${basis}`] : []), ...warnings, ...errors],
  };
}

/** A format identification for each file, and a digest calculation where there is a hash. */
export function eventsFrom(findings: FindingReader): Reader {
  return async function* (source, options) {
    const record = reportRecorder(options);
    let empty = true;
    for await (const item of findings(source, options)) {
      if ('severity' in item) {
        yield { kind: 'problem', problem: item };
      } else {
        empty = false;
        yield* record({ ...item, checks: [identification(item)] });
      }
    }
    if (empty) throw emptyReport();
  };
}
