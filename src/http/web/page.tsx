/** What a page is, and how it is sent. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { AnnalsError, type Problem } from '../../premis/problem.js';
import type { SigningKey } from '../../service/admin/signing-key.js';
import type { Scope } from '../../service/scope.js';
import { refuse } from '../errors.js';
import type { Access } from '../fastify-types.js';
import { VisitContext, type Visit } from './page-context.js';

export interface Call {
  readonly visit: Visit;
  readonly scope: Scope;
  readonly key: SigningKey;
  /** The `:id` of the path. */
  readonly id: string;
  /** The fields of a posted form. */
  readonly form: URLSearchParams;
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
}

/** A page to show, or an address to go on to. Nothing means that the reply has been sent. */
export type Answer = JSX.Element | string | undefined;
type Handler = (call: Call) => Answer | Promise<Answer>;

export interface Page {
  readonly path: string;
  readonly access: Access;
  readonly get?: Handler;
  readonly post?: Handler;
}

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export function sendAnswer(reply: FastifyReply, visit: Visit, answer: Answer): FastifyReply {
  if (answer === undefined) return reply;
  if (typeof answer === 'string') return reply.redirect(answer, 303);
  const html = renderToString(<VisitContext.Provider value={visit}>{answer}</VisitContext.Provider>);
  return reply.headers(HEADERS).send(`<!doctype html>${html}`);
}

/** Runs `act`. If what was entered is at fault, `again` shows the form with the problems, under the right status. */
export async function attempt(
  { request, reply }: Call,
  act: () => Promise<Answer>,
  again: (problems: readonly Problem[]) => Answer | Promise<Answer>,
): Promise<Answer> {
  try {
    return await act();
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError) || ['not-found', 'unavailable'].includes(thrown.kind)) throw thrown;
    return again(refuse(thrown, request, reply).problems);
  }
}

/** The `post` of a form: `attempt`, for functions that take the call. */
export function submitting(
  act: (call: Call) => Promise<Answer>,
  again: (call: Call, problems: readonly Problem[]) => Answer | Promise<Answer>,
): Handler {
  return (call) =>
    attempt(
      call,
      () => act(call),
      (problems) => again(call, problems),
    );
}

/** A field's text, trimmed and with plain line ends. An empty field is none. */
export function entered(form: URLSearchParams, name: string): string | undefined {
  return form.get(name)?.replace(/\r\n?/g, '\n').trim() || undefined;
}
