/** HTTP to other people's servers. `fetch` would rewrite `.` in a key and unzip stored files, so it is not used. */
import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { setTimeout } from 'node:timers/promises';
import { codeOf, failure, messageOf, type AnnalsError } from '../premis/problem.js';

export interface Request {
  /** Only its protocol, host and port count. */
  readonly server: URL;
  readonly method: string;
  /** Encoded, with its query. */
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  readonly body?: Uint8Array | string;
}

const LONGEST_SILENCE = 120_000;
const LONGEST_REPLY = 64 * 2 ** 20;
const BUSY = [429, 500, 502, 503, 504];
const DROPPED = ['ECONNRESET', 'EPIPE', 'EAI_AGAIN'];

/** Milliseconds before each further attempt. */
export const PAUSES = [100, 400, 1600];

/** `what` names the flag or variable. The text is not repeated, since it may hold a password. */
export function serverUrl(text: string, what: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw failure('usage', 'invalid-url', `${what} needs a URL that starts with http:// or https://.`);
}

function unreachable(server: URL, thrown: unknown): AnnalsError {
  // When every address of a host fails, Node's error has a code and no message.
  const cause = messageOf(thrown) || codeOf(thrown);
  const message = `${server.origin} cannot be reached (${cause}). Check the address, and that the server runs.`;
  return failure('unavailable', 'destination-unreachable', message);
}

function attempt({ server, method, path, headers, body }: Request): Promise<IncomingMessage> {
  const open = server.protocol === 'https:' ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    const outgoing = open(server.origin, { method, path, headers, timeout: LONGEST_SILENCE }, resolve);
    outgoing.on('timeout', () => outgoing.destroy(new Error(`silent for ${LONGEST_SILENCE / 1000} seconds`)));
    outgoing.on('error', reject).end(body);
  });
}

/** Tries again after a dropped connection or a busy server. The caller must read the reply, or resume it. */
export async function send(request: Request): Promise<IncomingMessage> {
  for (let tried = 0; ; tried += 1) {
    const pause = PAUSES[tried];
    try {
      const reply = await attempt(request);
      if (pause === undefined || !BUSY.includes(reply.statusCode ?? 0)) return reply;
      reply.resume();
    } catch (thrown) {
      if (pause === undefined || !DROPPED.includes(codeOf(thrown) ?? ''))
        throw unreachable(request.server, thrown);
    }
    await setTimeout(pause);
  }
}

/** Throws if the reply is cut short. */
export async function* bodyOf(reply: IncomingMessage, server: URL): AsyncGenerator<Buffer> {
  try {
    yield* reply;
  } catch (thrown) {
    throw unreachable(server, thrown);
  }
}

export async function replyText(reply: IncomingMessage, server: URL): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bodyOf(reply, server)) {
    chunks.push(chunk);
    if ((size += chunk.length) > LONGEST_REPLY) break;
  }
  return Buffer.concat(chunks).toString();
}

export function succeeded({ statusCode = 0 }: IncomingMessage): boolean {
  return statusCode >= 200 && statusCode < 300;
}

/** `said` is the server's own explanation. */
export function refusal(server: URL, reply: IncomingMessage, said: string, cure: string): AnnalsError {
  const { location } = reply.headers;
  const cause = (location ? `moved to ${location}` : said.replace(/\s+/g, ' ').trim()) || reply.statusMessage;
  const message = `${server.origin} answered ${reply.statusCode} (${cause?.slice(0, 300)}). ${cure}`;
  return failure('unavailable', 'destination-refused', message);
}
