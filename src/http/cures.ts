/** How the API words the option that a problem advises: as a URL parameter. */
import type { FastifyRequest } from 'fastify';
import { asFlag, toMessage, type Cure } from '../premis/cure.js';
import { textOfProblem, type Problem } from '../premis/problem.js';

function asParameter(cure: Cure): string {
  if (cure.as === 'subject') return cure.option;
  if (cure.as === 'noun') return 'the parameter';
  if (cure.as === 'sentence') {
    return cure.option === 'context'
      ? 'Give its address, a space and its JSON as ?context=.'
      : 'Add ?date-order=dmy or ?date-order=mdy.';
  }
  const { option, value = '' } = cure;
  // A shell needs a value in quotes, where a URL needs it escaped.
  const bare = value.startsWith('"') ? value.slice(1, -1) : value;
  const parameter = `?${option === 'from' ? 'format' : option}=${bare.replace(/[%&#+ ]/g, encodeURIComponent)}`;
  return cure.as === 'add' || cure.as === 'use' ? `${cure.as} ${parameter}` : parameter;
}

/** Annals' own client stands in for a local store, so it gets the flags that a local store would advise. */
export function apiMessage(problem: Problem, { headers }: FastifyRequest): string {
  return toMessage(
    textOfProblem(problem),
    headers['user-agent']?.startsWith('annals/') ? asFlag : asParameter,
  );
}

export function withApiMessages<Body extends { readonly problems: readonly Problem[] }>(
  body: Body,
  request: FastifyRequest,
): Body {
  const problems = body.problems.map((problem) => ({ ...problem, message: apiMessage(problem, request) }));
  return { ...body, problems };
}
