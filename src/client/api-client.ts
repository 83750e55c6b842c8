import type { Agent, IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { isObject } from '../formats/json/values.js';
import { splitLines } from '../formats/text.js';
import { connectionPool, sendRequest } from '../net/request.js';
import { Retries, TransientError } from '../net/retries.js';
import { AnnalsError, error, failure, messageOf } from '../premis/problem.js';
import { VERSION } from '../premis/product.js';
import type { ServiceAddress } from './address.js';
import { errorOfResponse, notAnnals } from './error-responses.js';
import { pauseAfter } from './retries.js';

export interface ApiClientOptions {
  /** How often a request is sent again, where that is safe. By default 5. */
  readonly retries?: number;
  /** How many milliseconds the service may stay silent; an import may take any time. By default 5 minutes. */
  readonly timeout?: number;
}

export interface ApiCall {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Below `/api/v1`, with its query. */
  readonly path: string;
  /** JSON text, or a way to open a stream for each try. */
  readonly body?: string | (() => Readable);
  readonly headers?: Readonly<Record<string, string>>;
}

/** A repeated POST is harmless, since duplicates are not stored. A second amendment or retraction could undo another's work. */
const isRepeatable = ({ method }: ApiCall) => method === 'GET' || method === 'POST';

/** A gateway may answer with a 200 and JSON of its own. A write gets a receipt, a summary or the record. */
function isAnswerTo({ method }: ApiCall, status: number | undefined, body: unknown): boolean {
  if (method === 'DELETE') return status === 204;
  if (!isObject(body)) return false;
  return method === 'GET' || ['events', 'stored', 'sequence'].some((member) => member in body);
}

/** The connections to one running service. */
export class ApiClient {
  readonly #address: ServiceAddress;
  readonly #retries: number;
  readonly #timeout: number;
  readonly #url: URL;
  readonly #pool: Agent;
  readonly #inFlight = new Set<Promise<unknown>>();
  #closed = false;

  constructor(address: ServiceAddress, { retries = 5, timeout = 300_000 }: ApiClientOptions) {
    this.#address = address;
    this.#retries = retries;
    this.#timeout = timeout;
    this.#url = new URL(`${address.base}/api/v1`);
    this.#pool = connectionPool(this.#url);
  }

  async json<Body>(call: ApiCall): Promise<Body> {
    return (await this.answer<Body>(call)).body;
  }

  /** The body is taken to be what the route is documented to give. */
  answer<Body>(call: ApiCall): Promise<{ status?: number; body: Body }> {
    return this.#retrying(call, async (response) => {
      const { statusCode: status } = response;
      const body = await text(response);
      let value: Body;
      try {
        value = JSON.parse(status === 204 ? 'null' : body) as Body;
      } catch {
        throw notAnnals(this.#address.base, 'something that is not JSON');
      }
      if (isAnswerTo(call, status, value)) return { status, body: value };
      throw notAnnals(this.#address.base, 'something that Annals does not send');
    });
  }

  /** Throws if the stream is cut, so that a part is never taken for the whole. */
  async *lines(call: ApiCall): AsyncGenerator<string> {
    const response = await this.#retrying(call, async (begun) => begun);
    // From here on the pace is the reader's.
    response.setTimeout(0).setEncoding('utf8');
    try {
      if (response.headers['content-type']?.startsWith('text/html'))
        throw notAnnals(this.#address.base, 'a web page');
      for await (const line of splitLines(wholeLines(response, this.#address), /\n/)) {
        if (!line.startsWith('{')) throw notAnnals(this.#address.base, 'something that is not JSON');
        yield line;
      }
    } finally {
      response.destroy();
    }
  }

  async #retrying<T>(call: ApiCall, read: (response: IncomingMessage) => Promise<T>): Promise<T> {
    if (this.#closed) throw failure('unavailable', 'database-unavailable', 'The store has been closed.');
    // Each call has its own, so that one that gives up does not shorten the retries of the next.
    const retries = new Retries(this.#retries, {}, (attempt, count) =>
      pauseAfter(attempt, count, isRepeatable(call)),
    );
    const result = retries.run(() => this.#attempt(call, read)).finally(() => this.#inFlight.delete(result));
    this.#inFlight.add(result);
    return result;
  }

  async #attempt<T>(call: ApiCall, read: (response: IncomingMessage) => Promise<T>): Promise<T> {
    const { base } = this.#address;
    const sent = this.#send(call);
    try {
      const response = await sent.response;
      const { statusCode: status = 0, headers } = response;
      if (status < 300) return await read(response);
      const refused = errorOfResponse(response, await text(response), base);
      throw new TransientError({ error: refused, status, retryAfter: headers['retry-after'] });
    } catch (thrown) {
      if (thrown instanceof AnnalsError) throw thrown;
      const cause = messageOf(thrown instanceof AggregateError ? thrown.errors[0] : thrown);
      const message = `${base} does not answer (${cause}). Check the address, and that "annals serve" runs there.`;
      const problems = [error('server-unreachable', message)];
      throw new TransientError({ error: new AnnalsError('unavailable', problems, { cause: thrown }) });
    } finally {
      // What is left of a refused upload need not be sent.
      if (!sent.outgoing.writableEnded) sent.outgoing.destroy();
    }
  }

  #send(call: ApiCall): ReturnType<typeof sendRequest> {
    const { authorization } = this.#address;
    const isUpload = typeof call.body === 'function';
    const headers = {
      ...call.headers,
      accept: 'application/json',
      'user-agent': `annals/${VERSION}`,
      ...(authorization && { authorization }),
      ...(call.body && { 'content-type': isUpload ? 'application/octet-stream' : 'application/json' }),
    };
    const request = { ...call, path: this.#url.pathname + call.path, headers };
    return sendRequest(this.#url, request, {
      // A kept connection may have been closed meanwhile, which only a repeatable call can get over.
      agent: isRepeatable(call) && this.#pool,
      timeout: isUpload ? 0 : this.#timeout,
      timeoutError: () => new Error(`silent for ${this.#timeout} ms`),
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#inFlight);
    this.#pool.destroy();
  }
}

async function* wholeLines(pieces: AsyncIterable<string>, { base }: ServiceAddress): AsyncGenerator<string> {
  let whole = true;
  try {
    for await (const piece of pieces) {
      whole = piece.endsWith('\n');
      yield piece;
    }
  } catch {
    whole = false;
  }
  if (whole) return;
  const message = `The answer of ${base} was cut short, so this result is not whole. Ask again.`;
  throw failure('unavailable', 'answer-cut-short', message);
}
