/** What Annals adds to Fastify's types: what every route declares, and what its handler can then rely on. */
import type { FastifySchema } from 'fastify';
import type { Caller } from '../service/access/caller.js';
import type { Scope } from '../service/scope.js';
import type { AccessControl } from './access/guard.js';
import type { Access } from './access/permission.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Required: the server refuses to start with a route that lacks it. */
    access?: Access;
    /** The addresses of `--trust` may write here without credentials. */
    trusted?: boolean;
    /** A web page: a 401 carries no challenge, since people sign in by a form. */
    page?: boolean;
    /** Which collection the request is for, if that is not told by `?collection=`. */
    collectionOf?: (request: FastifyRequest) => string;
    /** The parts of the OpenAPI description that Fastify must not validate or serialise by. */
    described?: FastifySchema;
  }
  interface FastifyInstance {
    access: AccessControl;
  }
  interface FastifyRequest {
    /** Anonymous until credentials have been accepted. */
    caller: Caller;
    /** The store, the collection and the sender, once access has been granted. */
    scope: Scope;
  }
}
