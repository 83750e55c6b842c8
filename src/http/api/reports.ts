import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { CSV_START } from '../../formats/csv/line.js';
import { FIXITY_STATES } from '../../premis/custody.js';
import type { PageOptions } from '../../service/paging.js';
import { loadShippedProfile, SHIPPED_PROFILES } from '../../service/profile-files.js';
import { csvHeader, csvRows } from '../../service/reports/columns.js';
import { REPORT_SUMMARIES } from '../../service/reports/names.js';
import { report, type ReportName, type ReportOptions } from '../../service/reports/report.js';
import { linkNextPage, notAcceptable, wantedFormat } from '../negotiation.js';
import { about, flag, operation, PAGE_PARAMETERS } from './operation.js';
import { boolean, integer, listOf, named, next, shape, text } from './schemas.js';

type Shapes = Readonly<Record<string, object>>;

interface Asking<Query> {
  Querystring: Query & { readonly format?: string };
}

const LABEL = { object: text, name: text, package: text };
const STATE = { ...text, enum: FIXITY_STATES };
const REQUIREMENTS = listOf(shape({ kind: text, key: text, label: text }));

const DESCRIPTIONS: Record<
  ReportName,
  { parameters?: Shapes; row: Shapes; counts: readonly string[]; more?: Shapes }
> = {
  failures: {
    parameters: {
      unresolved: flag('leave out those that a later success resolved'),
      since: about(text, 'only events from this date on'),
    },
    row: {
      event: named('Event'),
      forced: boolean,
      resolved: boolean,
      resolvedAt: text,
      location: text,
      name: text,
    },
    counts: ['failures', 'unresolved'],
  },
  fixity: {
    parameters: { state: about(listOf(STATE), 'by default all but "ok"') },
    row: { state: STATE, ...LABEL, location: text, lastAttempt: text, lastSuccess: text, due: text },
    counts: FIXITY_STATES,
    more: { policy: about(shape({ interval: integer, grace: integer }), 'in days') },
  },
  completeness: {
    parameters: { profile: about({ ...text, enum: SHIPPED_PROFILES }, "in place of the collection's") },
    row: { ...LABEL, missing: REQUIREMENTS },
    counts: ['incomplete'],
    more: { profile: text, requirements: REQUIREMENTS },
  },
  agents: {
    row: {
      issue: { ...text, enum: ['near-duplicate', 'undescribed'] },
      name: text,
      variants: integer,
      agents: listOf(named('Agent')),
      differences: listOf(text),
      events: integer,
    },
    counts: ['nearDuplicates', 'undescribed'],
  },
};

function described(name: ReportName) {
  const { parameters, row, counts, more } = DESCRIPTIONS[name];
  const page = shape({
    rows: listOf(shape(row)),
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
      format: about({ ...text, enum: ['json', 'csv'] }, 'by default as the Accept header says'),
    },
    answers: { 200: about(page, 'One page') },
  });
}

async function send<Name extends ReportName>(
  request: FastifyRequest<Asking<PageOptions>>,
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
    app.get<Asking<ReportOptions[typeof name]>>(`/reports/${name}`, described(name), (request, reply) =>
      send(request, reply, name, request.query),
    );
  }

  app.get<Asking<PageOptions & { readonly profile?: string }>>(
    '/reports/completeness',
    described('completeness'),
    async (request, reply) => {
      const { query } = request;
      const profile = query.profile === undefined ? undefined : await loadShippedProfile(query.profile);
      return send(request, reply, 'completeness', { ...query, profile });
    },
  );
}
