import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import type { Store } from '../../store/index.js';
import { beginErrorReply, type HttpError } from '../errors.js';
import { PageLayout } from './components/layout.js';
import { ButtonLink } from './components/table.js';
import { sendPage } from './page.js';
import { pageContextOf, usePageContext } from './page-context.js';

const TITLES: Readonly<Record<number, string>> = {
  403: 'You may not do this',
  404: 'Nothing here',
  413: 'That is too large',
  429: 'Too much at once',
  500: 'Something went wrong',
  503: 'Annals cannot answer just now',
};

function ErrorPage({ status, code, problems }: HttpError) {
  const context = usePageContext();
  const { readable, collection } = context;
  const home = readable.includes(collection) ? collection : (readable[0] ?? DEFAULT_COLLECTION);
  return (
    <PageLayout title={TITLES[status] ?? 'That did not work'} narrow>
      {code === 'no-route' ? (
        <p class="lead">There is no page at this address. Check it, or search for what you are after.</p>
      ) : (
        problems.slice(0, 20).map(({ message }) => <p class="lead">{message}</p>)
      )}
      <p class="actions">
        <ButtonLink href={context.href('/', { collection: home })}>Go to the overview</ButtonLink>
      </p>
      <p class="quiet">
        Status {status}, <code>{code}</code>
      </p>
    </PageLayout>
  );
}

/** An address that nothing serves is answered with a page, unless a program seems to be asking. */
export function wantsPage(request: FastifyRequest): boolean {
  if (!request.is404) return request.routeOptions.config.page === true;
  return (
    !/^\/api(\/|$)/.test(request.url) && !/^application\/(\w+\+)?json/.test(request.headers.accept ?? '')
  );
}

export async function sendErrorPage(
  store: Store,
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const httpError = beginErrorReply(thrown, request, reply);
  // The page must appear even when the database is what failed, and must tell a foreign site nothing.
  const listed = httpError.status < 500 && httpError.code !== 'foreign-request';
  const context = await pageContextOf(request, listed ? store : undefined).catch(() =>
    pageContextOf(request),
  );
  const { path, query, readable, collection } = context;
  const [other] = readable;
  if (httpError.status === 401) {
    const next = request.method === 'POST' || request.url === '/' ? undefined : request.url;
    return sendPage(reply, context, context.href('/sign-in', { next }));
  }
  if (httpError.status === 403 && path === '/' && query.size === 0 && other && !readable.includes(collection))
    return sendPage(reply, context, context.href('/', { collection: other }));
  return sendPage(reply, context, <ErrorPage {...httpError} />);
}
