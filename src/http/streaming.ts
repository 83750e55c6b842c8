/** Sends a response of any length: whole if it is short, and streamed if it is long. */
import type { FastifyReply } from 'fastify';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { TIME_SLICE, TooHeavy } from '../store/index.js';

/** An answer of up to this many characters is sent whole, so any fault in making it still gets its own status. */
const SENT_WHOLE = 2 ** 20;
/** Short chunks are joined up to this length, since each write has its cost. */
const WRITE_LENGTH = 64 * 1024;

/** Extension XML is users' text, and must not run as a page. */
export const SANDBOX_HEADERS = { 'content-security-policy': "default-src 'none'; sandbox" };

/** A long answer is streamed, and a fault on the way cuts the connection. */
export async function sendChunks(
  reply: FastifyReply,
  chunks: AsyncGenerator<string>,
  headers: Readonly<Record<string, string>>,
): Promise<FastifyReply> {
  const first: string[] = [];
  let resumed = performance.now();
  for (let length = 0; length <= SENT_WHOLE;) {
    const next = await chunks.next();
    if (next.done) return reply.headers(headers).send(Buffer.from(first.join('')));
    first.push(next.value);
    length += next.value.length;
    if (performance.now() - resumed < TIME_SLICE) continue;
    await setImmediate();
    resumed = performance.now();
  }
  // A long response is work for a worker process, which must get the request before anything is sent.
  if (reply.server.hasDecorator('hasWorkers')) {
    await chunks.return(undefined);
    throw new TooHeavy();
  }
  async function* all() {
    yield first.splice(0).join('');
    let gathered = '';
    for await (const piece of chunks) {
      gathered += piece;
      if (gathered.length < WRITE_LENGTH) continue;
      yield gathered;
      gathered = '';
    }
    if (gathered !== '') yield gathered;
  }
  const stream = Readable.from(all(), { objectMode: false });
  return reply.headers(headers).send(stream.once('close', () => void chunks.return(undefined)));
}

/** `{"NAME": […]}`, for a list that has no pages. */
export function sendJsonList(
  reply: FastifyReply,
  name: string,
  items: AsyncIterable<object>,
): Promise<FastifyReply> {
  async function* chunks() {
    yield `{${JSON.stringify(name)}:[`;
    let separator = '';
    for await (const item of items) {
      yield separator + JSON.stringify(item);
      separator = ',';
    }
    yield ']}';
  }
  return sendChunks(reply, chunks(), { 'content-type': 'application/json; charset=utf-8' });
}
