/** One HTTP request. `fetch` would rewrite `.` in a path and unzip stored files, so it is not used. */
import http, { type ClientRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { pipeline, type Readable } from 'node:stream';

export interface HttpRequest {
  readonly method: string;
  /** Encoded, with its query. It is sent exactly so. */
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  /** A function opens a stream, anew for each attempt. */
  readonly body?: Uint8Array | string | (() => Readable);
}

interface ConnectionOptions {
  /** False makes a connection for this request alone. By default Node's shared pool is used. */
  readonly agent?: http.Agent | false;
  /** The milliseconds of silence after which the request fails with `timeoutError`. 0 means no limit. */
  readonly timeout: number;
  readonly timeoutError: () => Error;
}

const protocolOf = (url: URL) => (url.protocol === 'https:' ? https : http);

export function connectionPool(url: URL): http.Agent {
  return new (protocolOf(url).Agent)({ keepAlive: true, keepAliveMsecs: 30_000, maxSockets: 64 });
}

/** Only the origin of `url` counts, and no redirect is followed. The caller must read the response, or destroy it. */
export function sendRequest(
  url: URL,
  { method, path, headers, body }: HttpRequest,
  { agent, timeout, timeoutError }: ConnectionOptions,
): { readonly outgoing: ClientRequest; readonly response: Promise<IncomingMessage> } {
  const outgoing = protocolOf(url).request(url.origin, { method, path, headers, agent, timeout });
  outgoing.on('timeout', () => outgoing.destroy(timeoutError()));
  const response = new Promise<IncomingMessage>((resolve, reject) => {
    outgoing.on('response', resolve).on('error', reject);
    if (typeof body === 'function') pipeline(body().on('error', reject), outgoing, () => {});
    else outgoing.end(body);
  });
  return { outgoing, response };
}
