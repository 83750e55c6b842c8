/** The program of a `JsonLdThread`. A job is answered with its first triples, and each `next` with further ones. */
import { parentPort } from 'node:worker_threads';
import type { ProblemText } from '../../../premis/cure.js';
import { AnnalsError, textOfProblem, type FailureKind, type Problem } from '../../../premis/problem.js';
import { expandJsonLd, type Expansion, type ExpansionJob } from './expand-jsonld.js';

export type ExpansionRequest = ExpansionJob | 'next';
export type ExpansionReply =
  | { readonly part: Expansion; readonly isLast: boolean }
  /** A problem's cures do not cross to another thread with it, so its text goes beside it. */
  | { readonly kind: FailureKind; readonly problems: readonly [Problem, ProblemText][] };

/** The other thread takes in a message without a pause, so none is large. */
const TRIPLES_IN_PART = 5000;

function* partsOf({ triples, blanks, undefinedKeys }: Expansion): Generator<ExpansionReply> {
  for (let start = 0, isLast = false; !isLast; start += TRIPLES_IN_PART) {
    const end = start + TRIPLES_IN_PART;
    isLast = end >= triples.length;
    const keys = isLast ? undefinedKeys : new Set<string>();
    yield { part: { triples: triples.slice(start, end), blanks, undefinedKeys: keys }, isLast };
  }
}

let parts: Iterator<ExpansionReply> | undefined;

async function answer(request: ExpansionRequest): Promise<void> {
  try {
    if (request !== 'next') parts = partsOf(await expandJsonLd(request));
    parentPort?.postMessage(parts?.next().value);
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    const problems = thrown.problems.map((each): [Problem, ProblemText] => [each, textOfProblem(each)]);
    parentPort?.postMessage({ kind: thrown.kind, problems } satisfies ExpansionReply);
  }
}

parentPort?.on('message', (request: ExpansionRequest) => void answer(request));
