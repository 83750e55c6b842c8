import type { FastifyInstance } from 'fastify';
import { agentNamed, listAgents, registerAgent } from '../../service/events/agents.js';
import { amendRecord, recordFrom, retractRecord } from '../../service/events/amend.js';
import type { PageOptions } from '../../service/paging.js';
import { checkIfMatch, ifMatch, setEntityTag } from '../entity-tags.js';
import {
  about,
  anyFormat,
  CHANGING,
  currentVersion,
  operation,
  PAGE_PARAMETERS,
  retraction,
} from './operation.js';
import { oneRecordIn, withProblems } from './request-body.js';
import { arrayOf, next, problems, schemaRef, shape } from './schemas.js';

/** `id` is an agent's id, or one of its identifiers. */
interface WithId {
  Params: { id: string };
  Querystring: { reason?: string };
}

export function agentRoutes(app: FastifyInstance): void {
  const tag = 'Agents';
  const body = anyFormat(schemaRef('Agent'));
  const answer = { allOf: [schemaRef('Agent'), shape({ problems })] };

  app.get<{ Querystring: PageOptions }>(
    '/agents',
    operation({
      access: 'read',
      tag,
      summary: 'List the agents, by name',
      parameters: PAGE_PARAMETERS,
      responses: { 200: about(shape({ agents: arrayOf(schemaRef('Agent')), next }), 'One page') },
    }),
    ({ scope, query }) => listAgents(scope, query),
  );

  app.post(
    '/agents',
    operation({
      access: 'write',
      tag,
      summary: 'Register an agent',
      body,
      responses: { 201: about(answer, 'Registered'), 200: about(answer, 'It was there already') },
    }),
    async (request, reply) => {
      const sent = recordFrom(await oneRecordIn(request, 'agent'), 'agent');
      const { agent, created, problems } = await registerAgent(request.scope, sent);
      return reply.code(created ? 201 : 200).send(withProblems(agent, problems));
    },
  );

  app.get<WithId>(
    '/agents/:id',
    operation({
      access: 'read',
      tag,
      summary: 'Read an agent, by its id or an identifier',
      conditional: true,
      responses: { 200: currentVersion(schemaRef('Agent')) },
    }),
    async ({ scope, params }, reply) => {
      const agent = await agentNamed(scope, params.id);
      return setEntityTag(reply, agent).send(agent);
    },
  );

  app.put<WithId>(
    '/agents/:id',
    operation({
      ...CHANGING,
      tag,
      summary: 'Amend an agent',
      body,
      responses: { 200: about(answer, 'The new version') },
    }),
    async (request) => {
      const { scope, params, query, headers } = request;
      if ('if-match' in headers) checkIfMatch(request, await agentNamed(scope, params.id));
      const agent = recordFrom(await oneRecordIn(request, 'agent'), 'agent');
      const { id } = await agentNamed(scope, params.id);
      const options = { ...query, ...ifMatch(request) };
      const { record, problems } = await amendRecord(scope, 'agent', id, () => agent, options);
      return withProblems(record, problems);
    },
  );

  app.delete<WithId>(
    '/agents/:id',
    retraction(tag, 'Retract an agent; events keep their links'),
    async (request, reply) => {
      const { scope, params, query } = request;
      const { id } = await agentNamed(scope, params.id);
      await retractRecord(scope, 'agent', id, { ...query, ...ifMatch(request) });
      return reply.code(204).send();
    },
  );
}
