/** The route of a web page: what its handlers get and return, and how the result is sent. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { JSX } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { AnnalsError, type Problem } from '../../premis/problem.js';
import type { SigningKey } from '../../service/admin/signing-key.js';
import type { Scope } from '../../service/scope.js';
import type { Access } from '../access/permission.js';
import { beginErrorReply } from '../errors.js';
import { CurrentPage, type PageContext } from './page-context.js';

export interface PageArgs {
  readonly context: PageContext;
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
export type PageResponse = JSX.Element | string | undefined;
type Handler = (args: PageArgs) => PageResponse | Promise<PageResponse>;

export interface PageRoute {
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

export function sendPage(reply: FastifyReply, context: PageContext, response: PageResponse): FastifyReply {
  if (response === undefined) return reply;
  if (typeof response === 'string') return reply.redirect(response, 303);
  const html = renderToString(<CurrentPage.Provider value={context}>{response}</CurrentPage.Provider>);
  return reply.headers(HEADERS).send(`<!doctype html>${html}`);
}

/** Runs `act`. If what was entered is at fault, `showForm` shows the form with the problems, under the right status. */
export async function tryForm(
  { request, reply }: PageArgs,
  act: () => Promise<PageResponse>,
  showForm: (problems: readonly Problem[]) => PageResponse | Promise<PageResponse>,
): Promise<PageResponse> {
  try {
    return await act();
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError) || ['not-found', 'unavailable'].includes(thrown.kind)) throw thrown;
    return showForm(beginErrorReply(thrown, request, reply).problems);
  }
}

/** The `post` of a form: `tryForm` as a handler. */
export function formHandler(
  act: (args: PageArgs) => Promise<PageResponse>,
  showForm: (args: PageArgs, problems: readonly Problem[]) => PageResponse | Promise<PageResponse>,
): Handler {
  return (args) =>
    tryForm(
      args,
      () => act(args),
      (problems) => showForm(args, problems),
    );
}

/** A field's text, trimmed and with plain line ends. An empty field is none. */
export function fieldValue(form: URLSearchParams, name: string): string | undefined {
  return form.get(name)?.replace(/\r\n?/g, '\n').trim() || undefined;
}
