/**
 * Keeps heavy requests off the process that answers everyone. One is known to be heavy by its route or its body, or
 * turns out to be when it reads or answers too much. A worker then gets it whole, and checks its access afresh.
 */
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { isObject } from '../../formats/json/values.js';
import { bytesSource, headOf, type Source } from '../../formats/source.js';
import { AnnalsError, failure } from '../../premis/problem.js';
import { TooHeavy } from '../../store/index.js';
import { requestBody } from '../bodies.js';
import type { WorkerPool } from './pool.js';

/** The costliest body of this size is a table of 2,000 short rows, which takes about 0.15 s to check and store. */
const LARGEST_LIGHT_BODY = 8 * 1024;
/** How gzip and ZIP begin. Their size says nothing of their content's. */
const COMPRESSED = ['\x1f\x8b', 'PK'];

/**
 * A request that is started over in a worker must not have committed anything, so every route that writes in several
 * transactions must be here. Exports are, since they may read long before they answer.
 */
const HEAVY_ROUTE = /^(POST \/api\/v1\/imports|POST \/import\/undo\/|GET \/api\/v1\/(events\/)?export$)/;
/** An upload waits for its confirmation in the process that received it. */
const UPLOAD_ROUTE = /^(POST \/import$|\w+ \/import\/(example|:id)$)/;

/** Most reports are made from tables and not from entries, so only the size of their page shows their cost. */
const LONGEST_LIGHT_REPORT = 1200;

function isLongReport(url: string, { query }: FastifyRequest): boolean {
  return url.startsWith('/api/v1/reports/') && isObject(query) && Number(query.limit) > LONGEST_LIGHT_REPORT;
}

const HOP_BY_HOP = new Set(['connection', 'keep-alive', 'transfer-encoding', 'expect', 'upgrade']);

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.has(name)));
}

/** A form has been parsed by now. Any other body is as it came. */
function receivedBody(request: FastifyRequest): Source {
  return request.body instanceof URLSearchParams
    ? bytesSource(request.body.toString())
    : requestBody(request);
}

async function hasHeavyBody(request: FastifyRequest): Promise<boolean> {
  const { 'content-length': length = '0', 'transfer-encoding': chunked } = request.headers;
  if (length === '0' && !chunked) return false;
  if (Number(length) > LARGEST_LIGHT_BODY) return true;
  const head = await headOf(receivedBody(request), chunked ? LARGEST_LIGHT_BODY + 1 : 2);
  return head.length > LARGEST_LIGHT_BODY || COMPRESSED.includes(head.toString('latin1', 0, 2));
}

const workerStopped = () =>
  failure(
    'unavailable',
    'worker-stopped',
    'The process that worked on this request ended before it answered. If the log of the service says that it ran out of memory, send less at once, or raise --max-old-space-size. What was sent may have been stored.',
  );

function askWorker(workers: WorkerPool, request: FastifyRequest, uploads: boolean): Promise<IncomingMessage> {
  const { raw, method, url: path } = request;
  const { remoteAddress, localAddress, localPort } = request.socket;
  const hasBody = method !== 'GET' && method !== 'HEAD';
  // The page that takes files reads them as they arrive.
  const isUnread = uploads && /^multipart\//i.test(raw.headers['content-type'] ?? '');
  const { 'content-length': length, ...headers } = endToEnd(request.headers);
  const keepsLength = hasBody && length !== undefined && !(request.body instanceof URLSearchParams);
  const framing = keepsLength ? { 'content-length': length } : hasBody && { 'transfer-encoding': 'chunked' };
  return new Promise((resolve, reject) => {
    const outgoing = httpRequest({
      method,
      path,
      headers: { host: '', ...headers, ...framing },
      setHost: false,
      createConnection: () => workers.connect({ remoteAddress, localAddress, localPort }, uploads),
    });
    outgoing
      .on('response', resolve)
      .on('error', (thrown) => reject(thrown instanceof AnnalsError ? thrown : workerStopped()));
    if (!hasBody) return void outgoing.end();
    const body = isUnread ? raw : Readable.from(receivedBody(request).open());
    body.on('error', (thrown: Error) => {
      reject(thrown);
      outgoing.destroy();
    });
    body.pipe(outgoing);
    // An error may be sent before the end of the body, whose rest must not keep the client from reading it.
    outgoing.on('close', () => (isUnread ? body.unpipe().resume() : body.destroy()));
  });
}

async function relay(reply: FastifyReply, response: IncomingMessage): Promise<FastifyReply> {
  for (const name of Object.keys(reply.getHeaders())) reply.removeHeader(name);
  return reply
    .code(response.statusCode ?? 500)
    .headers(endToEnd(response.headers))
    .send(response);
}

/** Applies to the routes that are added after it. The server's store must be `workers.store`. */
export function offloadHeavyRequests(app: FastifyInstance, workers: WorkerPool): void {
  app.decorate('hasWorkers', true);
  app.addHook('onClose', () => workers.close());
  app.addHook('onRoute', (route) => {
    const { handler, config, url } = route;
    // Open routes are cheap, and failed sign-ins must all be counted in this process.
    if (config?.access === 'open') return;
    route.handler = async function (request, reply) {
      const name = `${request.method} ${url}`;
      const uploads = UPLOAD_ROUTE.test(name);
      const heavy = uploads || HEAVY_ROUTE.test(name) || isLongReport(url, request);
      try {
        if (!heavy && !(await hasHeavyBody(request))) return await handler.call(this, request, reply);
      } catch (thrown) {
        if (!(thrown instanceof TooHeavy)) throw thrown;
      }
      return relay(reply, await askWorker(workers, request, uploads));
    };
  });
}
