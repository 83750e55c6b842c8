/** The UNT answers whose size has no bound. They have the bytes that `sendXml` and `sendJson` would give. */
import type { FastifyReply } from 'fastify';
import { asciiJson } from '../../formats/json/ascii.js';
import { SANDBOX_HEADERS, sendChunks } from '../streaming.js';

export function streamXml(
  reply: FastifyReply,
  root: AsyncIterable<string> | Iterable<string>,
): Promise<FastifyReply> {
  async function* document() {
    yield '<?xml version="1.0"?>\n';
    yield* root;
    yield '\n';
  }
  return sendChunks(reply, document(), { ...SANDBOX_HEADERS, 'content-type': 'application/atom+xml' });
}

const indent = (levels: number) => `\n${'    '.repeat(levels)}`;

/** `{"feed": {"entry": […], …rest}}`. */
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
