/** A server that copies or records are sent to. Its failures become errors that name a cure. */
import type { IncomingMessage } from 'node:http';
import { codeOf, failure, messageOf, type AnnalsError } from '../premis/problem.js';
import { sendRequest, type HttpRequest } from './request.js';
import { isBusyResponse } from './responses.js';
import { FEW_RETRIES, TransientError } from './retries.js';

const LONGEST_SILENCE = 120_000;
const LONGEST_REPLY = 64 * 2 ** 20;
const DROPPED = ['ECONNRESET', 'ECONNABORTED', 'EPIPE', 'EAI_AGAIN'];
const ABSENT = ['ECONNREFUSED', 'ENOTFOUND', 'EHOSTUNREACH', 'EHOSTDOWN', 'ENETUNREACH', 'ENETDOWN'];

export const TRY_LATER = 'The server is busy or failing, and was tried several times. Try again later.';
export const CHECK_PROXY = 'Check the URL, and whether a proxy in front of the server wants a sign-in.';

/** `what` names the flag or variable. The text is not repeated, since it may hold a password. */
export function serverUrl(text: string, what: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url;
  throw failure('usage', 'invalid-url', `${what} needs a URL that starts with http:// or https://.`);
}

const timeoutError = () =>
  Object.assign(new Error(`silent for ${LONGEST_SILENCE / 1000} seconds`), { code: 'ETIMEDOUT' });

/** Each method makes one attempt, and throws a `TransientError` where another may succeed. */
export class RemoteServer {
  /** Only its protocol, host and port count. */
  readonly #url: URL;
  /** A server that has answered is worth waiting for. One that never has is most likely a wrong address. */
  #hasAnswered = false;

  constructor(url: URL) {
    this.#url = url;
  }

  #unreachable(thrown: unknown): AnnalsError {
    const code = codeOf(thrown) ?? '';
    const cure = /CERT|SIGNATURE/.test(code)
      ? "Check the server's certificate. NODE_EXTRA_CA_CERTS names a file of further authorities to trust."
      : 'Check the address, and that the server runs.';
    // When every address of a host fails, Node's error has a code and no message.
    const message = `${this.#url.origin} cannot be reached (${messageOf(thrown) || code}). ${cure}`;
    const error = failure('unavailable', 'destination-unreachable', message);
    if (!this.#hasAnswered)
      return DROPPED.includes(code) ? new TransientError({ error, retries: FEW_RETRIES }) : error;
    // Each of these has taken minutes already.
    if (code === 'ETIMEDOUT') return new TransientError({ error, retries: 2 });
    return DROPPED.includes(code) || ABSENT.includes(code) ? new TransientError({ error }) : error;
  }

  /** The caller must read the reply, or destroy it. */
  async send(request: HttpRequest): Promise<IncomingMessage> {
    const { response } = sendRequest(this.#url, request, { timeout: LONGEST_SILENCE, timeoutError });
    const reply = await response.catch((thrown: unknown) => Promise.reject(this.#unreachable(thrown)));
    this.#hasAnswered = true;
    return reply;
  }

  /** Throws if the reply is cut short. */
  async *bodyOf(reply: IncomingMessage): AsyncGenerator<Buffer> {
    try {
      yield* reply;
    } catch (thrown) {
      throw this.#unreachable(thrown);
    }
  }

  async textOf(reply: IncomingMessage): Promise<string> {
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.bodyOf(reply)) {
      chunks.push(chunk);
      if ((size += chunk.length) > LONGEST_REPLY) break;
    }
    return Buffer.concat(chunks).toString();
  }

  /** `reason` is the server's own explanation. */
  errorFor(reply: IncomingMessage, reason: string, cure: string, retry = isBusyResponse(reply)): AnnalsError {
    const { location, 'retry-after': retryAfter } = reply.headers;
    const cause =
      (location ? `moved to ${location}` : reason.replace(/\s+/g, ' ').trim()) || reply.statusMessage;
    const message = `${this.#url.origin} answered ${reply.statusCode} (${cause?.slice(0, 300)}). ${cure}`;
    const error = failure('unavailable', 'destination-refused', message);
    return retry ? new TransientError({ error, retryAfter }) : error;
  }
}
