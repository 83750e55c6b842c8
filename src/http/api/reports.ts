import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { CSV_START } from '../../formats/csv/line.js';
import { FIXITY_STATES } from '../../premis/custody.js';
import type { PageOptions } from '../../service/paging.js';
import { loadShippedProfile, SHIPPED_PROFILES } from '../../service/profile-files.js';
import { csvHeader, csvRows } from '../../service/reports/columns.js';
import { REPORT_SUMMARIES } from '../../service/reports/names.js';
import { report, type ReportName, type ReportOptions } from '../../service/reports/report.js';
import { linkNextPage, notAcceptable, wantedFormat } from '../negotiation.js';
import { about, operation, PAGE_PARAMETERS, toggle } from './operation.js';
import { arrayOf, boolean, integer, next, schemaRef, shape, string } from './schemas.js';

type Schemas = Readonly<Record<string, object>>;

interface WithQuery<Query> {
  Querystring: Query & { readonly format?: string };
}

const LABEL = { object: string, name: string, package: string };
const STATE = { ...string, enum: FIXITY_STATES };
const REQUIREMENTS = arrayOf(shape({ kind: string, key: string, label: string }));

const DESCRIPTIONS: Record<
  ReportName,
  { parameters?: Schemas; row: Schemas; counts: readonly string[]; more?: Schemas }
> = {
  failures: {
    parameters: {
      unresolved: toggle('leave out those that a later success resolved'),
      since: about(string, 'only events from this date on'),
    },
    row: {
      event: schemaRef('Event'),
      forced: boolean,
      resolved: boolean,
      resolvedAt: string,
      location: string,
      name: string,
    },
    counts: ['failures', 'unresolved'],
  },
  fixity: {
    parameters: { state: about(arrayOf(STATE), 'by default all but "ok"') },
    row: { state: STATE, ...LABEL, location: string, lastAttempt: string, lastSuccess: string, due: string },
    counts: FIXITY_STATES,
    more: { policy: about(shape({ interval: integer, grace: integer }), 'in days') },
  },
  completeness: {
    parameters: { profile: about({ ...string, enum: SHIPPED_PROFILES }, "in place of the collection's") },
    row: { ...LABEL, missing: REQUIREMENTS },
    counts: ['incomplete'],
    more: { profile: string, requirements: REQUIREMENTS },
  },
  agents: {
    row: {
      issue: { ...string, enum: ['near-duplicate', 'undescribed'] },
      name: string,
      variants: integer,
      agents: arrayOf(schemaRef('Agent')),
      differences: arrayOf(string),
      events: integer,
    },
    counts: ['nearDuplicates', 'undescribed'],
  },
};

function optionsFor(name: ReportName) {
  const { parameters, row, counts, more } = DESCRIPTIONS[name];
  const page = shape({
    rows: arrayOf(shape(row)),
    next,
    counts: shape(Object.fromEntries(counts.map((count) => [count, integer]))),
    attention: about(boolean, 'true where the command would exit 1'),
    ...more,
  });
  return operation({
    access: 'read',
    tag: 'Reports',
    summary: REPORT_SUMMARIES[name],
    parameters: {
      ...parameters,
      ...PAGE_PARAMETERS,
      format: about({ ...string, enum: ['json', 'csv'] }, 'by default as the Accept header says'),
    },
    responses: { 200: about(page, 'One page') },
  });
}

async function send<Name extends ReportName>(
  request: FastifyRequest<WithQuery<PageOptions>>,
  reply: FastifyReply,
  name: Name,
  options: ReportOptions[Name],
): Promise<FastifyReply> {
  const format = wantedFormat(request, request.query.format);
  if (format.name !== 'json' && format.name !== 'csv')
    throw notAcceptable('A report is application/json or text/csv. Accept one of those.');
  const page = await report(request.scope, name, options);
  linkNextPage(request, reply.header('vary', 'accept'), page.next);
  if (format.name === 'json') return reply.send(page);
  return reply.type('text/csv; charset=utf-8').send(CSV_START + csvHeader(name) + csvRows(name, page.rows));
}

export function reportRoutes(app: FastifyInstance): void {
  for (const name of ['failures', 'fixity', 'agents'] as const) {
    app.get<WithQuery<ReportOptions[typeof name]>>(`/reports/${name}`, optionsFor(name), (request, reply) =>
      send(request, reply, name, request.query),
    );
  }

  app.get<WithQuery<PageOptions & { readonly profile?: string }>>(
    '/reports/completeness',
    optionsFor('completeness'),
    async (request, reply) => {
      const { query } = request;
      const profile = query.profile === undefined ? undefined : await loadShippedProfile(query.profile);
      return send(request, reply, 'completeness', { ...query, profile });
    },
  );
}
