/** Reads a request's body, with the options that its URL parameters and headers give. */
import type { FastifyRequest } from 'fastify';
import { problemsOf, type ReadOptions } from '../../formats/format.js';
import { parseJson } from '../../formats/json/values.js';
import { readSource } from '../../formats/read.js';
import { uncompressed } from '../../formats/source.js';
import { FORMATS } from '../../formats/table.js';
import { wholeText } from '../../formats/text.js';
import { LIMITS } from '../../premis/limits.js';
import { compact, type PremisRecord } from '../../premis/model.js';
import { AnnalsError, failure, isError, type Problem } from '../../premis/problem.js';
import { requestBody } from '../bodies.js';
import { about } from './operation.js';
import { arrayOf, string } from './schemas.js';

export interface ReadQuery extends Pick<ReadOptions, 'from' | 'package' | 'timezone' | 'encoding' | 'date'> {
  readonly format?: string;
  readonly map?: readonly string[];
  readonly context?: readonly string[];
  readonly 'date-order'?: ReadOptions['dateOrder'];
}

const formatName = { ...string, enum: FORMATS.map(({ name }) => name) };

export const READ_PARAMETERS = {
  format: about(formatName, "the body's format; by default its content decides"),
  from: about(formatName, 'the same as format'),
  package: about({ ...string, pattern: '\\S' }, 'the package of every record'),
  timezone: about(string, 'the zone of times that have none'),
  encoding: about(string, 'the encoding of text that does not mark its own'),
  map: about(arrayOf({ ...string, pattern: '.=' }), 'spreadsheets: HEADER=MEMBER'),
  'date-order': about(
    { ...string, enum: ['dmy', 'mdy'] },
    'spreadsheets: whether the day or the month is first',
  ),
  context: about(
    arrayOf({ ...string, pattern: '^\\S+ ' }),
    "JSON-LD: a remote context's address (or *), a space, and its JSON",
  ),
  date: about(string, 'tool reports: when the tool ran'),
};

export function parseReadQuery(query: ReadQuery): ReadOptions {
  const split = (pair: string, at: number): [string, string] => [
    pair.slice(0, at).trim(),
    pair.slice(at + 1).trim(),
  ];
  return compact({
    from: query.from ?? query.format,
    package: query.package?.trim(),
    timezone: query.timezone,
    encoding: query.encoding,
    map: query.map && Object.fromEntries(query.map.map((pair) => split(pair, pair.lastIndexOf('=')))),
    dateOrder: query['date-order'],
    contexts:
      query.context && Object.fromEntries(query.context.map((pair) => split(pair, pair.indexOf(' ')))),
    date: query.date,
  });
}

/** Clients claim these by default, whatever they send, so the bytes are the better guide. */
const DEFAULT_CHARSET = /^(utf.*|iso-8859-1|(us-)?ascii|binary)$/i;

/** As `readOptionsOf`, with the charset of the request's media type. */
export function bodyOptionsOf({ query, headers }: FastifyRequest<{ Querystring: ReadQuery }>): ReadOptions {
  const charset = /;\s*charset="?([\w-]+)/i.exec(headers['content-type'] ?? '')?.[1];
  const encoding = DEFAULT_CHARSET.test(charset ?? '') ? undefined : charset;
  return parseReadQuery({ encoding, ...query });
}

/** The one record of this kind that the body holds, in any format, as JSON would have it. */
export async function oneRecordIn(request: FastifyRequest, kind: PremisRecord['kind']): Promise<unknown> {
  const source = await uncompressed(requestBody(request), LIMITS.recordLength);
  const content = await wholeText(source);
  // Read by itself, so that an agent need not say that it is one.
  if (/^\s*\{/.test(content) && !/"(@context|eventType)"\s*:/.test(content)) return parseJson(content);
  const records: PremisRecord[] = [];
  const problems: Problem[] = [];
  for await (const reading of readSource(source)) {
    problems.push(...problemsOf(reading));
    if (reading.kind === 'record' && reading.record.kind === kind) records.push(reading.record);
  }
  if (problems.some(isError)) throw new AnnalsError('input', problems);
  if (records.length === 1) return records[0];
  throw failure('input', 'not-one-record', `The body must hold one ${kind}, and holds ${records.length}.`);
}

/** The answer to such a body: the stored record, with the warnings about it if there are any. */
export function withProblems(record: PremisRecord, problems: readonly Problem[]): object {
  return problems.length > 0 ? { ...record, problems } : record;
}
