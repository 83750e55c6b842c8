/** How the UNT routes answer: XML, JSON, and errors as plain text. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import { asciiJson } from '../../formats/json/ascii.js';
import { isError, type Problem } from '../../premis/problem.js';
import { beginErrorReply } from '../errors.js';
import { SANDBOX_HEADERS, sendChunks } from '../streaming.js';

const ATOM_TYPE = 'application/atom+xml';

const BEYOND_ASCII = /[^\0-\x7f]/;
// A character reference would mean something else in a tag, a comment or a processing instruction.
const MARKUP_OR_BEYOND_ASCII = /<!--[^]*?-->|<\?[^]*?\?>|<[^>]*>|[^\0-\x7f]/gu;

/** The same XML, with character references for its text beyond ASCII. */
export function inAscii(xml: string): string {
  if (!BEYOND_ASCII.test(xml)) return xml;
  return xml.replace(MARKUP_OR_BEYOND_ASCII, (found) =>
    found.startsWith('<') ? found : `&#${found.codePointAt(0)};`,
  );
}

export function sendXml(reply: FastifyReply, root: string, type = ATOM_TYPE): FastifyReply {
  reply.headers(SANDBOX_HEADERS);
  return reply.type(type).send(Buffer.from(`<?xml version="1.0"?>\n${root}\n`));
}

export function sendHead(reply: FastifyReply): FastifyReply {
  return reply.type(ATOM_TYPE).header('content-length', 0).send();
}

/** Indented by four, in ASCII. The members must be in alphabetical order already. */
export function sendJson(reply: FastifyReply, value: object): FastifyReply {
  return reply.type('application/json').send(Buffer.from(asciiJson(value, 4)));
}

export function sendText(reply: FastifyReply, text: string): FastifyReply {
  return reply.type(BEYOND_ASCII.test(text) ? 'text/plain; charset=utf-8' : 'text/plain').send(text);
}

function describe(problems: readonly Problem[]): string {
  if (problems.every(({ code }) => code === 'invalid-parameter'))
    return [
      'Invalid parameters.',
      ...problems.map(({ field, message }) => `${field}:\n\tinvalid: ${message}`),
    ].join('\n');
  return problems
    .map(({ line, message }) => (line === undefined ? message : `Line ${line}: ${message}`))
    .join('\n');
}

export function sendUntError(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const { status, problems } = beginErrorReply(thrown, request, reply);
  // UNT's clients know a body that is too large as a bad request.
  if (status === 413) reply.code(400);
  void sendText(reply, describe(problems.filter(isError)));
}

/** For an answer whose size has no bound. It has the bytes that `sendXml` would give. */
export function streamXml(
  reply: FastifyReply,
  root: AsyncIterable<string> | Iterable<string>,
): Promise<FastifyReply> {
  async function* document() {
    yield '<?xml version="1.0"?>\n';
    yield* root;
    yield '\n';
  }
  return sendChunks(reply, document(), { ...SANDBOX_HEADERS, 'content-type': ATOM_TYPE });
}

const indent = (levels: number) => `\n${'    '.repeat(levels)}`;

/** `{"feed": {"entry": […], …rest}}`, in the bytes that `sendJson` would give. */
export function streamSearchJson(
  reply: FastifyReply,
  entries: AsyncIterable<object>,
  rest: object,
): Promise<FastifyReply> {
  const frame = asciiJson({ feed: { entry: [], ...rest } }, 4);
  const listEnd = frame.indexOf(']');
  async function* document() {
    yield frame.slice(0, listEnd);
    let separator = '';
    for await (const entry of entries) {
      yield separator + `\n${asciiJson(entry, 4)}`.replaceAll('\n', indent(3));
      separator = ',';
    }
    yield (separator && indent(2)) + frame.slice(listEnd);
  }
  return sendChunks(reply, document(), { 'content-type': 'application/json' });
}
