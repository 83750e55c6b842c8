import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { isObject } from '../formats/json/values.js';
import { splitLines } from '../formats/text.js';
import { AnnalsError, error, failure, messageOf } from '../premis/problem.js';
import { VERSION } from '../premis/product.js';
import type { Address } from './address.js';
import { notAnnals, refusalIn } from './error-responses.js';
import { pauseAfter, type Setback } from './retries.js';

export interface Patience {
  /** How often a request is sent again, where that is safe. By default 5. */
  readonly retries?: number;
  /** How many milliseconds the service may stay silent; an import may take any time. By default 5 minutes. */
  readonly timeout?: number;
}

export interface Call {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Below `/api/v1`, with its query. */
  readonly path: string;
  /** JSON text, or a way to open a stream for each try. */
  readonly body?: string | (() => Readable);
  readonly headers?: Readonly<Record<string, string>>;
}

/** Annals stores what is posted twice once. A second amendment or retraction could undo another's work. */
const isRepeatable = ({ method }: Call) => method === 'GET' || method === 'POST';

/** A gateway may answer with a 200 and JSON of its own. A write gets a receipt, a summary or the record. */
function isAnswerTo({ method }: Call, status: number | undefined, body: unknown): boolean {
  if (method === 'DELETE') return status === 204;
  if (!isObject(body)) return false;
  return method === 'GET' || ['events', 'stored', 'sequence'].some((member) => member in body);
}

/** The connections to one running service. */
export class Service {
  readonly #address: Address;
  readonly #retries: number;
  readonly #timeout: number;
  readonly #protocol: typeof http | typeof https;
  readonly #agent: http.Agent;
  readonly #inFlight = new Set<Promise<unknown>>();
  #closed = false;

  constructor(address: Address, { retries = 5, timeout = 300_000 }: Patience) {
    this.#address = address;
    this.#retries = retries;
    this.#timeout = timeout;
    this.#protocol = address.base.startsWith('https:') ? https : http;
    this.#agent = new this.#protocol.Agent({ keepAlive: true, keepAliveMsecs: 30_000, maxSockets: 64 });
  }

  async json<Body>(call: Call): Promise<Body> {
    return (await this.answer<Body>(call)).body;
  }

  /** The body is taken to be what the route is documented to give. */
  answer<Body>(call: Call): Promise<{ status?: number; body: Body }> {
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
  async *lines(call: Call): AsyncGenerator<string> {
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

  #retrying<T>(call: Call, read: (response: IncomingMessage) => Promise<T>): Promise<T> {
    const tries = async () => {
      if (this.#closed) throw failure('unavailable', 'database-unavailable', 'The store has been closed.');
      for (let retries = 0; ; retries += 1) {
        const outcome = await this.#try(call, read);
        if ('value' in outcome) return outcome.value;
        const pause = retries < this.#retries ? pauseAfter(outcome, retries, isRepeatable(call)) : undefined;
        if (pause === undefined) throw outcome.error;
        await setTimeout(pause);
      }
    };
    const work = tries().finally(() => this.#inFlight.delete(work));
    this.#inFlight.add(work);
    return work;
  }

  async #try<T>(
    call: Call,
    read: (response: IncomingMessage) => Promise<T>,
  ): Promise<{ value: T } | Setback> {
    const { base } = this.#address;
    const request = this.#request(call);
    try {
      const response = await answerTo(request, call.body);
      const { statusCode: status = 0, headers } = response;
      if (status < 300) return { value: await read(response) };
      const refusal = refusalIn(response, await text(response), base);
      return { error: refusal, status, retryAfter: headers['retry-after'] };
    } catch (thrown) {
      if (thrown instanceof AnnalsError) throw thrown;
      const cause = messageOf(thrown instanceof AggregateError ? thrown.errors[0] : thrown);
      const message = `${base} does not answer (${cause}). Check the address, and that "annals serve" runs there.`;
      return {
        error: new AnnalsError('unavailable', [error('server-unreachable', message)], { cause: thrown }),
      };
    } finally {
      // What is left of a refused upload need not be sent.
      if (!request.writableEnded) request.destroy();
    }
  }

  #request(call: Call): http.ClientRequest {
    const { base, authorization } = this.#address;
    const { method, path, body } = call;
    const url = new URL(`${base}/api/v1`);
    const upload = typeof body === 'function';
    const request = this.#protocol.request(url, {
      method,
      // Given apart, since a URL would resolve an identifier such as "..".
      path: url.pathname + path,
      // A kept connection may have been closed meanwhile, which only a repeatable call can get over.
      agent: isRepeatable(call) && this.#agent,
      timeout: upload ? 0 : this.#timeout,
      headers: {
        ...call.headers,
        accept: 'application/json',
        'user-agent': `annals/${VERSION}`,
        ...(authorization && { authorization }),
        ...(body && { 'content-type': upload ? 'application/octet-stream' : 'application/json' }),
      },
    });
    return request.on('timeout', () => request.destroy(new Error(`silent for ${this.#timeout} ms`)));
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#inFlight);
    this.#agent.destroy();
  }
}

function answerTo(request: http.ClientRequest, body: Call['body']): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    request.on('response', resolve).on('error', reject);
    if (typeof body === 'function') pipeline(body().on('error', reject), request, () => {});
    else request.end(body);
  });
}

async function* wholeLines(pieces: AsyncIterable<string>, { base }: Address): AsyncGenerator<string> {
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
