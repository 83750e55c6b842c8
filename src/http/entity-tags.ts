/** `ETag` and `If-Match` (RFC 9110, sections 8.8.3 and 13.1.1). A record's tag is the sequence of its version. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { StoredRecord } from '../premis/model.js';
import { checkSequence, type Precondition } from '../service/events/preconditions.js';

/** A member of a list ends at a comma, unless that is within quotes. */
const MEMBER = /(?:"[^"]*"|[^,])+/g;
/** A weak tag is not among these, since the comparison is strong. */
const OWN_TAG = /^"([1-9]\d*)(?:-[a-z][a-z\d-]*)?"$/;

/** What the request's `If-Match` asks for. A value that cannot be read matches nothing. */
export function ifMatch({ headers }: FastifyRequest): Precondition {
  const value = headers['if-match'];
  if (value === undefined || value === '*') return {};
  const sequences = (value.match(MEMBER) ?? []).flatMap((member) => OWN_TAG.exec(member.trim())?.[1] ?? []);
  return { ifSequence: sequences.map(Number) };
}

/** For before the body is parsed. The write must still be given `ifMatch`, to compare within its transaction. */
export function checkIfMatch(request: FastifyRequest, { kind, sequence }: StoredRecord): void {
  checkSequence(kind, sequence, ifMatch(request));
}

/** For a GET or HEAD of one record. Each further format of a URL has its own tag, as strong tags must. */
export function setEntityTag(reply: FastifyReply, record: StoredRecord, format?: string): FastifyReply {
  checkIfMatch(reply.request, record);
  return reply.header('etag', `"${record.sequence}${format === undefined ? '' : `-${format}`}"`);
}
