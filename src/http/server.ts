import Fastify, {
  LogController,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type FastifySchemaValidationError,
} from 'fastify';
import { AnnalsError, error, failure, quote, type Problem } from '../premis/problem.js';
import { NO_KEY, type SigningKey } from '../service/admin/signing-key.js';
import type { Store } from '../store/index.js';
import { addressRanges } from './access/addresses.js';
import { declaredRoutes } from './access/declared-routes.js';
import { guard, type AccessOptions } from './access/guard.js';
import { apiDocs } from './api/docs.js';
import { apiRoutes } from './api/routes.js';
import { sendProblemDetails } from './errors.js';
import { NB_PREFIXES, nbRoutes, sendNbError } from './nb/routes.js';
import { addOperations, type OperationsOptions } from './operations/operations.js';
import { sendUntError } from './unt/responses.js';
import { UNT_PATHS, untRoutes, type UntOptions } from './unt/routes.js';
import { sendErrorPage, wantsPage } from './web/error-page.js';
import { webRoutes } from './web/routes.js';
import { offloadHeavyRequests } from './workers/offload.js';
import type { WorkerPool } from './workers/pool.js';

export interface ServerOptions extends AccessOptions, OperationsOptions, UntOptions {
  /** The least severe level that is logged, as JSON lines on standard error. By default nothing is. */
  readonly logLevel?: string;
  /** Takes the heavy requests. The server's store must then be its `store`. */
  readonly workers?: WorkerPool;
  /** Without one, checkpoints and proofs are unavailable. */
  readonly signingKey?: SigningKey;
}

function parameterProblem({
  instancePath,
  params,
  message = 'is wrong',
}: FastifySchemaValidationError): Problem {
  const { additionalProperty: unknown, missingProperty: missing, allowedValues: allowed } = params;
  if (typeof unknown === 'string') {
    const cause = `This route has no parameter ${quote(unknown)}. /docs lists those that it has.`;
    return error('unknown-parameter', cause, { field: unknown });
  }
  const invalid = (field: string, fault: string) =>
    error('invalid-parameter', `The parameter ${field} ${fault}.`, { field });
  if (typeof missing === 'string') return invalid(missing, 'is required');
  return invalid(
    instancePath.slice(1),
    Array.isArray(allowed) ? `must be one of ${allowed.join(', ')}` : message,
  );
}

/** A URL that cannot be decoded reaches no route, so its beginning tells in which shape to refuse it. */
function sendUnrouted(thrown: unknown, request: FastifyRequest, reply: FastifyReply): void {
  reply.header('x-content-type-options', 'nosniff');
  if (UNT_PATHS.test(request.url)) sendUntError(thrown, request, reply);
  else if (NB_PREFIXES.some((prefix) => request.url.startsWith(`${prefix}/`)))
    sendNbError(thrown, request, reply);
  else sendProblemDetails(thrown, request, reply);
}

/** The whole service over one store. It does not listen yet, and closing it leaves the store open. */
export async function buildServer(store: Store, options: ServerOptions = {}): Promise<FastifyInstance> {
  const app = Fastify({
    logger: options.logLevel !== undefined && { level: options.logLevel, stream: process.stderr },
    logController: new LogController({ disableRequestLogging: true }),
    return503OnClosing: false,
    trustProxy: options.proxy?.length ? addressRanges(options.proxy) : false,
    routerOptions: { maxParamLength: 8192 },
    ajv: { customOptions: { removeAdditional: false, allErrors: true } },
    schemaErrorFormatter: (faults) => new AnnalsError('usage', faults.map(parameterProblem)),
    frameworkErrors: sendUnrouted,
  });
  app.decorate('signingKey', options.signingKey ?? NO_KEY);
  app.setErrorHandler((thrown, request, reply) =>
    wantsPage(request)
      ? sendErrorPage(store, thrown, request, reply)
      : sendProblemDetails(thrown, request, reply),
  );
  app.setNotFoundHandler((request) => {
    throw failure(
      'not-found',
      'no-route',
      `There is no route ${request.method} ${quote(request.url.split('?')[0] ?? '')}. /docs lists the routes.`,
    );
  });
  app.addHook('onRequest', (_request, reply, done) => {
    reply.header('x-content-type-options', 'nosniff');
    done();
  });
  const routes = declaredRoutes(app);
  if (options.workers) offloadHeavyRequests(app, options.workers);
  addOperations(app, store, options);
  guard(app, store, routes, options);
  await apiDocs(app);
  await app.register(apiRoutes, { prefix: '/api/v1' });
  await app.register(webRoutes);
  await app.register(untRoutes, { untCollection: options.untCollection });
  for (const prefix of NB_PREFIXES) await app.register(nbRoutes, { prefix });
  return app;
}
