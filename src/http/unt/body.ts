import type { FastifyRequest } from 'fastify';
import { problemsOf, type Reading } from '../../formats/format.js';
import { readXml } from '../../formats/xml/read/reader.js';
import type { PremisRecord } from '../../premis/model.js';
import { AnnalsError, error, failure, isError, type Problem } from '../../premis/problem.js';
import { requestBody } from '../bodies.js';

/** UNT's own limit. It lets a body be held in memory, and so be parsed only once. */
export const BODY_LIMIT = 2.5 * 2 ** 20;

const NAMES = { event: 'Event', agent: 'Agent' };

export interface ParsedBody<Record> {
  readonly record: Record;
  /** All that the body holds, the record included. */
  readonly readings: readonly Reading[];
}

/** The reader advises the encoding option, which this protocol does not have. */
function withoutEncodingOption(problem: Problem): Problem {
  if (!problem.code.endsWith('-encoding')) return problem;
  return { ...problem, message: 'The body is not all in one known encoding. Send it as UTF-8.' };
}

async function readingsIn(request: FastifyRequest): Promise<Reading[]> {
  const readings: Reading[] = [];
  try {
    for await (const reading of readXml(requestBody(request), {})) readings.push(reading);
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError) || thrown.kind !== 'input') throw thrown;
    // Clients compare the error of a PUT word for word, so only that of a POST can give the cause.
    const causes = request.method === 'PUT' ? [] : thrown.problems.map(withoutEncodingOption);
    throw new AnnalsError('input', [error('malformed-xml', 'Invalid request XML.'), ...causes]);
  }
  return readings;
}

/** The one event or agent in a body, wrapped or bare. Only the POST of an event may bring other records with it. */
export async function parseBody<Kind extends keyof typeof NAMES>(
  request: FastifyRequest,
  kind: Kind,
): Promise<ParsedBody<Extract<PremisRecord, { kind: Kind }>>> {
  const readings = await readingsIn(request);
  const problems = readings.flatMap(problemsOf);
  const faults = problems.filter(isError);
  if (faults.length > 0) throw new AnnalsError('input', faults);
  const records = readings.flatMap((reading) => (reading.kind === 'record' ? reading.record : []));
  const wanted = records.filter(
    (record): record is Extract<PremisRecord, { kind: Kind }> => record.kind === kind,
  );
  const [record] = wanted;
  if (!record) {
    const cause = problems.find(({ code }) => code === 'metadata-not-read');
    const message = `${NAMES[kind]} element missing in request body.`;
    throw failure('input', 'missing-record', cause ? `${message} ${cause.message}` : message);
  }
  if ((kind === 'event' && request.method === 'POST' ? wanted : records).length > 1)
    throw failure(
      'input',
      'several-records',
      `The body holds more than this one ${kind}. Send each record by itself, or all to /api/v1/events.`,
    );
  return { record, readings };
}

export function mismatch(inBody: string, inUrl: string): AnnalsError {
  return failure('input', 'identifier-mismatch', `URI-identifier mismatch ("${inBody}" != "${inUrl}")`);
}
