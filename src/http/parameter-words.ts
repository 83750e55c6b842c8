/** Problems advise flags of the command line. Over HTTP the same options are URL parameters. */
import type { FastifyRequest } from 'fastify';
import type { Problem } from '../premis/problem.js';

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const FLAG = 'from|package|timezone|encoding|map|date-order|date|context';
const VALUE = String.raw`${QUOTED}|\w+=\w+|dmy|mdy|csv|clamscan|\d[\d:T+-]+`;
/** Quoted text is matched only to be passed over: it is the sender's own. */
const ADVICE = new RegExp(String.raw`${QUOTED}|(?<=^| )--(${FLAG})(?![\w-])(?: (${VALUE}))?`, 'g');

function asParameter(text: string, flag?: string, value = ''): string {
  if (flag === undefined) return text;
  const encoded = value.replace(/^"|"$/g, '').replace(/[%&#+ ]/g, encodeURIComponent);
  return `?${flag === 'from' ? 'format' : flag}=${encoded}`;
}

/** Annals' own client stands in for a local store, so it is told what that would say. */
export function inParameterWords(message: string, { headers }: FastifyRequest): string {
  if (!message.includes('--') || headers['user-agent']?.startsWith('annals/')) return message;
  return message
    .replace(
      /Save a copy and name it with --context .*/,
      'Give its address, a space and its JSON as --context.',
    )
    .replace('change the flag', 'change the parameter')
    .replace(ADVICE, asParameter);
}

/** The answer, with its problems' advice in the API's own terms. */
export function advised<Answer extends { readonly problems: readonly Problem[] }>(
  answer: Answer,
  request: FastifyRequest,
): Answer {
  const problems = answer.problems.map((problem) => ({
    ...problem,
    message: inParameterWords(problem.message, request),
  }));
  return { ...answer, problems };
}
