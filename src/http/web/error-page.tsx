import type { FastifyReply, FastifyRequest } from 'fastify';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import type { Store } from '../../store/index.js';
import { refuse, type Refusal } from '../errors.js';
import { Layout } from './components/layout.js';
import { sendAnswer } from './page.js';
import { useVisit, visitOf } from './page-context.js';

const TITLES: Readonly<Record<number, string>> = {
  403: 'You may not do this',
  404: 'Nothing here',
  413: 'That is too large',
  429: 'Too much at once',
  500: 'Something went wrong',
  503: 'Annals cannot answer just now',
};

function ErrorPage({ status, code, problems }: Refusal) {
  const visit = useVisit();
  const { readable, collection } = visit;
  const home = readable.includes(collection) ? collection : (readable[0] ?? DEFAULT_COLLECTION);
  return (
    <Layout title={TITLES[status] ?? 'That did not work'} narrow>
      {code === 'no-route' ? (
        <p class="lead">There is no page at this address. Check it, or search for what you are after.</p>
      ) : (
        problems.slice(0, 20).map(({ message }) => <p class="lead">{message}</p>)
      )}
      <p class="actions">
        <a class="button" href={visit.href('/', { collection: home })}>
          Go to the overview
        </a>
      </p>
      <p class="quiet">
        Status {status}, <code>{code}</code>
      </p>
    </Layout>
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
  const refusal = refuse(thrown, request, reply);
  // The page must appear even when the database is what failed, and must tell a foreign site nothing.
  const listed = refusal.status < 500 && refusal.code !== 'foreign-request';
  const visit = visitOf(request, listed ? await store.collections().catch(() => []) : []);
  const { path, query, readable, collection } = visit;
  const [other] = readable;
  if (refusal.status === 401) {
    const next = request.method === 'POST' || request.url === '/' ? undefined : request.url;
    return sendAnswer(reply, visit, visit.href('/sign-in', { next }));
  }
  if (refusal.status === 403 && path === '/' && query.size === 0 && other && !readable.includes(collection))
    return sendAnswer(reply, visit, visit.href('/', { collection: other }));
  return sendAnswer(reply, visit, <ErrorPage {...refusal} />);
}
