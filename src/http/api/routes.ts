import type { FastifyInstance } from 'fastify';
import { acceptAnyBody } from '../bodies.js';
import { agentRoutes } from './agents.js';
import { documentRoutes } from './documents.js';
import { eventRoutes } from './events.js';
import { proofRoutes } from './proof.js';
import { queryRoutes } from './queries.js';
import { reportRoutes } from './reports.js';

/** Annals' own API. */
export async function apiRoutes(app: FastifyInstance): Promise<void> {
  acceptAnyBody(app);
  documentRoutes(app);
  queryRoutes(app);
  eventRoutes(app);
  agentRoutes(app);
  reportRoutes(app);
  proofRoutes(app);
}
