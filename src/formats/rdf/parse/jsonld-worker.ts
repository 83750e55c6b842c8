/** The program of a `JsonLdThread`. A job is answered with its first triples, and each `next` with further ones. */
import { parentPort } from 'node:worker_threads';
import { AnnalsError } from '../../../premis/problem.js';
import { expandJsonLd, type Expansion, type ExpansionJob } from './expand-jsonld.js';

export type Request = ExpansionJob | 'next';
export type Reply =
  | { readonly part: Expansion; readonly isLast: boolean }
  | { readonly fault: Pick<AnnalsError, 'kind' | 'problems'> };

/** The other thread takes in a message without a pause, so none is large. */
const TRIPLES_IN_PART = 5000;

function* partsOf({ triples, blanks, undefinedKeys }: Expansion): Generator<Reply> {
  for (let start = 0, isLast = false; !isLast; start += TRIPLES_IN_PART) {
    const end = start + TRIPLES_IN_PART;
    isLast = end >= triples.length;
    const keys = isLast ? undefinedKeys : new Set<string>();
    yield { part: { triples: triples.slice(start, end), blanks, undefinedKeys: keys }, isLast };
  }
}

let parts: Iterator<Reply> | undefined;

async function answer(request: Request): Promise<void> {
  try {
    if (request !== 'next') parts = partsOf(await expandJsonLd(request));
    parentPort?.postMessage(parts?.next().value);
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    parentPort?.postMessage({ fault: { kind: thrown.kind, problems: thrown.problems } } satisfies Reply);
  }
}

parentPort?.on('message', (request: Request) => void answer(request));
