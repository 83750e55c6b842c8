/** Sends an answer that may be of any length. */
import type { FastifyReply } from 'fastify';
import { Readable } from 'node:stream';

/** An answer of up to this many characters is sent whole, so any fault in making it still gets its own status. */
const SENT_WHOLE = 2 ** 20;

/** Extension XML is users' text, and must not run as a page. */
export const NEVER_A_PAGE = { 'content-security-policy': "default-src 'none'; sandbox" };

/** A long answer is streamed, and a fault on the way cuts the connection. */
export async function sendPieces(
  reply: FastifyReply,
  pieces: AsyncGenerator<string>,
  headers: Readonly<Record<string, string>>,
): Promise<FastifyReply> {
  const first: string[] = [];
  for (let length = 0; length <= SENT_WHOLE;) {
    const next = await pieces.next();
    if (next.done) return reply.headers(headers).send(Buffer.from(first.join('')));
    first.push(next.value);
    length += next.value.length;
  }
  async function* all() {
    yield* first.splice(0);
    yield* pieces;
  }
  const stream = Readable.from(all(), { objectMode: false });
  return reply.headers(headers).send(stream.once('close', () => void pieces.return(undefined)));
}
