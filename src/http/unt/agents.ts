/** One agent: POST, GET, PUT, DELETE, and its `.xml`, `.premis.xml` and `.json`. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import { identifierKey } from '../../premis/identifiers.js';
import { compact, type Agent, type StoredAgent } from '../../premis/model.js';
import { AnnalsError, error, failure } from '../../premis/problem.js';
import { latestAgent, registerAgent } from '../../service/events/agents.js';
import { amendRecord, retractRecord } from '../../service/events/amend.js';
import { checkIfMatch, ifMatch, setEntityTag } from '../entity-tags.js';
import { entryXml } from './atom.js';
import { mismatch, parseBody } from './body.js';
import { agentElement, agentEntry } from './entries.js';
import type { RequestWithId } from './resource.js';
import { inAscii, sendHead, sendJson, sendText, sendXml } from './responses.js';
import { agentId, inPath, siteFor, URL_TYPE } from './site.js';

async function agentInBody(request: FastifyRequest): Promise<Agent> {
  const { record } = await parseBody(request, 'agent');
  const required = {
    agentIdentifierValue: record.identifiers,
    agentName: record.names,
    agentType: record.type,
  };
  const problems = Object.entries(required).flatMap(([field, value]) =>
    value ? [] : error('missing-member', `The agent has no ${field}. Give it one.`, { field }),
  );
  if (problems.length > 0) throw new AnnalsError('input', problems);
  return record;
}

async function namedAgent({ scope, params: { id } }: RequestWithId): Promise<StoredAgent> {
  const agent = await latestAgent(scope, id);
  if (agent) return agent;
  throw failure('not-found', 'not-found', `There is no agent for identifier '${id}'.\n`);
}

export async function postAgent(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { agent } = await registerAgent(request.scope, await agentInBody(request), {
    refuseKnownIdentifier: true,
  }).catch((thrown: unknown) => {
    if (!(thrown instanceof AnnalsError) || thrown.kind !== 'conflict') throw thrown;
    const message = 'Conflict with already-existing resource.\n';
    throw new AnnalsError('conflict', [{ severity: 'error', code: thrown.code, message }]);
  });
  const site = await siteFor(request);
  reply.code(201).header('location', `${encodeURIComponent(agentId(agent))}/`);
  return sendXml(reply, entryXml(site, agentEntry(site, agent)));
}

export async function getAgent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  const [agent, site] = [await namedAgent(request), await siteFor(request)];
  return sendXml(
    setEntityTag(reply, agent),
    entryXml(site, agentEntry(site, agent, { linked: true, authored: true })),
  );
}

export async function headAgent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  return sendHead(setEntityTag(reply, await namedAgent(request)));
}

export async function putAgent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  const agent = await namedAgent(request);
  checkIfMatch(request, agent);
  const sent = await agentInBody(request);
  const own = new Set([agent.id, ...(agent.identifiers ?? []).map(({ value }) => identifierKey(value))]);
  const foreign = sent.identifiers?.find(({ value }) => !own.has(identifierKey(value)));
  if (foreign) throw mismatch(foreign.value, request.params.id);
  // Clients send back the type of identifier that they were shown, which is not the stored one.
  const { record } = await amendRecord(
    request.scope,
    'agent',
    agent.id,
    (current) => compact({ ...current, typeAuthority: undefined, ...sent, identifiers: current.identifiers }),
    ifMatch(request),
  );
  const site = await siteFor(request);
  return sendXml(reply, entryXml(site, agentEntry(site, record)));
}

export async function deleteAgent(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  await retractRecord(request.scope, 'agent', (await namedAgent(request)).id, ifMatch(request));
  return sendText(reply, `Deleted ${request.params.id}.\n`);
}

const SUFFIXES = ['.premis.xml', '.xml', '.json'] as const;

export function suffixesOf(name: string) {
  return SUFFIXES.filter((ending) => name.endsWith(ending));
}

/** `/agent/ID` with one of the endings. The id itself may end in `.premis`. */
export async function agentDocument(request: RequestWithId, reply: FastifyReply): Promise<FastifyReply> {
  const name = request.params.id;
  const suffixes = suffixesOf(name);
  for (const ending of suffixes) {
    const agent = await latestAgent(request.scope, name.slice(0, -ending.length));
    if (!agent) continue;
    const site = await siteFor(request);
    const id = agentId(agent);
    const page = `/agent/${inPath(id)}/`;
    if (ending === '.xml')
      return sendXml(reply, entryXml(site, agentEntry(site, agent, { title: id, linked: true })));
    if (ending === '.json') {
      const { names = [], notes = [], type = '' } = agent;
      return sendJson(reply, { id: site.base + page, name: names[0] ?? '', note: notes.join('\n'), type });
    }
    // The doubled slash is UNT's. Others have stored this identifier, so it must not change.
    return sendXml(
      reply,
      inAscii(agentElement(agent, { type: URL_TYPE, value: `${site.base}/${page}` }, 0)),
      'application/xml',
    );
  }
  throw failure(
    'not-found',
    'not-found',
    `There is no agent with the identifier ${name.slice(0, name.length - (suffixes[0]?.length ?? 0))}`,
  );
}
