import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AnnalsError, failure } from '../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { Authenticator } from '../../service/access/authenticator.js';
import { ANONYMOUS, callerWith, UNRESTRICTED, type Caller } from '../../service/access/caller.js';
import type { Store } from '../../store/index.js';
import { addressRanges, isLoopback, plainAddress } from './addresses.js';
import { parseBaseUrl } from './base-url.js';
import { authenticate, hasBearer } from './credentials.js';
import type { DeclaredRoute } from './declared-routes.js';
import { refuseCrossSite, requireLocal } from './origins.js';
import { accessDenied, hasRights, isPublic } from './permission.js';

export interface AccessOptions {
  /** Ranges of addresses that may write on the routes marked `trusted`, without credentials. */
  readonly trust?: readonly string[];
  /** Ranges of addresses whose forwarding headers count. */
  readonly proxy?: readonly string[];
  /** Where links begin. */
  readonly baseUrl?: string;
}

/** What the parts of access control share, for one server. */
export interface AccessControl {
  readonly store: Store;
  readonly authenticator: Authenticator;
  readonly isTrusted: (address: string) => boolean;
  readonly baseUrl?: string;
  /** Every route, as the router was given it. */
  readonly routes: readonly DeclaredRoute[];
  /** Whether the service asks for no credentials. One that listens beyond loopback always asks. */
  isOpen(): Promise<boolean>;
}

type Request = FastifyRequest<{ Querystring: { collection?: unknown } }>;

const CHALLENGES = ['Bearer realm="Annals"', 'Basic realm="Annals", charset="UTF-8"'];

function collectionOf(request: Request): string {
  const named =
    request.routeOptions.config.collectionOf?.(request) ?? request.query.collection ?? DEFAULT_COLLECTION;
  if (typeof named === 'string') return named;
  throw failure('usage', 'invalid-parameter', 'A request is for one collection. Name it once.', {
    field: 'collection',
  });
}

async function findCaller(request: Request): Promise<Caller> {
  if (!(await request.server.access.isOpen())) return authenticate(request);
  requireLocal(request);
  return UNRESTRICTED;
}

/** An open route works even with stale credentials, or with the database down. */
function asAnonymous(thrown: unknown): Caller {
  if (thrown instanceof AnnalsError && thrown.kind !== 'forbidden') return ANONYMOUS;
  throw thrown;
}

/** A browser's page gets no trust: any site could run one inside the trusted network. */
function trustedCaller({ headers, ip, server }: Request, collection: string): Caller | undefined {
  if (headers.origin !== undefined || !server.access.isTrusted(ip)) return undefined;
  return callerWith('trusted', plainAddress(ip), { role: 'write', collections: [collection] });
}

async function authorize(request: Request): Promise<void> {
  const { store } = request.server.access;
  // Only the handler for unknown routes declares no access.
  const { access = 'open', trusted } = request.routeOptions.config;
  if (!hasBearer(request)) refuseCrossSite(request);
  request.caller = await (access === 'open' ? findCaller(request).catch(asAnonymous) : findCaller(request));
  if (request.caller === UNRESTRICTED) refuseCrossSite(request);
  const collection = collectionOf(request);
  if (trusted && !hasRights(request.caller, access, collection))
    request.caller = trustedCaller(request, collection) ?? request.caller;
  const allowed =
    hasRights(request.caller, access, collection) ||
    (access === 'read' && (await isPublic(store, collection)));
  if (!allowed) throw accessDenied(request, access, collection);
  const appendOnly = !request.caller.may('admin', collection);
  request.scope = { store, collection, sender: request.caller.sender, appendOnly, serving: true };
}

async function onRequest(request: Request, reply: FastifyReply): Promise<void> {
  request.caller = ANONYMOUS;
  try {
    await authorize(request);
  } catch (thrown) {
    // On a page, a challenge would make the browser ask for a password in a dialog of its own.
    if (
      thrown instanceof AnnalsError &&
      thrown.kind === 'unauthenticated' &&
      !request.routeOptions.config.page
    )
      reply.header('www-authenticate', CHALLENGES);
    throw thrown;
  }
}

/** Checks every request against its route's `config.access`. */
export function guard(
  app: FastifyInstance,
  store: Store,
  routes: readonly DeclaredRoute[],
  options: AccessOptions,
): void {
  const authenticator = new Authenticator(store);
  let exposed = false;
  app.server.on('listening', () => {
    exposed = app.addresses().some((bound) => typeof bound !== 'string' && !isLoopback(bound.address));
  });
  app.decorate('access', {
    store,
    authenticator,
    isTrusted: addressRanges(options.trust ?? []),
    baseUrl: options.baseUrl === undefined ? undefined : parseBaseUrl(options.baseUrl),
    routes,
    isOpen: async () => !exposed && authenticator.isOpen(),
  });
  app.decorateRequest('scope');
  app.decorateRequest('caller');
  app.addHook('onRequest', onRequest);
}
