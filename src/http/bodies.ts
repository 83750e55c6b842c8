import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { IncomingMessage } from 'node:http';
import { bytesSource, type Source } from '../formats/source.js';
import { Spool } from '../formats/spill/spool.js';
import { LIMITS } from '../premis/limits.js';
import { failure } from '../premis/problem.js';

const NAME = 'request';
const KEPT_IN_MEMORY = 256 * 1024;

const bodies = new WeakMap<FastifyRequest, Source>();

function tooLarge(limit: number): Error {
  return failure(
    'too-large',
    'limit-exceeded',
    `The request is larger than ${limit} bytes. Send it in parts, or use "annals import".`,
  );
}

function buffered(payload: IncomingMessage): Promise<Source> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    payload.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
    payload.on('end', () => resolve(bytesSource(Buffer.concat(chunks), NAME)));
  });
}

async function* limited(payload: IncomingMessage, limit: number): AsyncGenerator<Buffer> {
  let size = 0;
  // Keep the connection open after an error, or the client would never get the 413.
  for await (const chunk of payload.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    yield chunk;
  }
}

/** In this plugin, takes any body as bytes, whatever its media type claims. A large one waits on disk. */
export function acceptAnyBody(app: FastifyInstance, limit: number = LIMITS.requestSize): void {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', async (request: FastifyRequest, payload: IncomingMessage) => {
    const length = Number(request.headers['content-length']);
    if (length > limit) throw tooLarge(limit);
    bodies.set(
      request,
      length <= KEPT_IN_MEMORY ? await buffered(payload) : await Spool.of(limited(payload, limit), NAME),
    );
  });
  // This runs once the handler is done, also when the client has gone.
  app.addHook('onSend', (request, _reply, payload, done) => {
    const body = bodies.get(request);
    if (body instanceof Spool) body.close().then(() => done(null, payload), done);
    else done(null, payload);
  });
}

/** An `onRequest` hook for a protocol with one kind of body, where Fastify would refuse a malformed media type. */
export function ignoreMediaType(request: FastifyRequest, _reply: FastifyReply, done: () => void): void {
  delete request.headers['content-type'];
  done();
}

/** The request's body, in a plugin that has called `acceptAnyBody`. */
export function requestBody(request: FastifyRequest): Source {
  return bodies.get(request) ?? bytesSource('', NAME);
}
