import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { AnnalsError, codeOf, failure, withText } from '../../../premis/problem.js';
import type { Expansion, ExpansionJob } from './expand-jsonld.js';
import type { ExpansionReply, ExpansionRequest } from './jsonld-worker.js';

/** A thread runs built code, also where this file is run from its source. */
const PROGRAM = new URL('../../../../dist/formats/rdf/parse/jsonld-worker.js', import.meta.url);

/** Expands large documents, one at a time: the library never pauses, and would stall a server. Close it in a `finally`. */
export class JsonLdThread {
  readonly #worker = new Worker(PROGRAM, { execArgv: [] });

  async *expand(job: ExpansionJob): AsyncGenerator<Expansion> {
    for (let request: ExpansionRequest = job; ; request = 'next') {
      const reply = await this.#ask(request);
      if ('problems' in reply) {
        const problems = reply.problems.map(([problem, text]) => withText(problem, text));
        throw new AnnalsError(reply.kind, problems);
      }
      yield reply.part;
      if (reply.isLast) return;
    }
  }

  async #ask(request: ExpansionRequest): Promise<ExpansionReply> {
    this.#worker.postMessage(request);
    try {
      return ((await once(this.#worker, 'message')) as [ExpansionReply])[0];
    } catch (thrown) {
      if (codeOf(thrown) !== 'ERR_WORKER_OUT_OF_MEMORY') throw thrown;
      const message =
        'One JSON-LD node, with all that is nested in it, does not fit in memory. List the nodes under "@graph", or use Turtle.';
      throw failure('too-large', 'limit-exceeded', message);
    }
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }
}
