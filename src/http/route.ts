/** What every route declares, and what it can then rely on. */
import type { FastifyRequest, FastifySchema } from 'fastify';
import type { Scope } from '../service/scope.js';

/**
 * What a caller needs. `open`: nothing. `read`: the read role, or a public collection.
 * `audit`: the read role, also in a public collection. `write` and `admin`: those roles.
 */
export type Access = 'open' | 'read' | 'audit' | 'write' | 'admin';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Required: the server refuses to start with a route that lacks it. */
    access?: Access;
    /** Which collection the request is for, if that is not told by `?collection=`. */
    collectionOf?: (request: FastifyRequest) => string;
    /** The parts of the OpenAPI description that Fastify must not validate or serialise by. */
    described?: FastifySchema;
  }
  interface FastifyRequest {
    /** The store, the collection and the sender, once access has been granted. */
    scope: Scope;
  }
}
