import { fileSource } from '../formats/source.js';
import { uuidOf } from '../premis/identifiers.js';
import type { StoredAgent, StoredRecord } from '../premis/model.js';
import { AnnalsError, failure, isInputFault, quote, type Problem } from '../premis/problem.js';
import { DEFAULT_COLLECTION } from '../premis/product.js';
import type { Annals } from '../service/annals.js';
import type { Amended, ChangeOptions } from '../service/events/amend.js';
import { FILTER_NAMES, FILTERS, unknownFilters, valuesOf, type Filters } from '../service/events/filters.js';
import type { ImportSummary } from '../service/events/import/import.js';
import type { Receipt } from '../service/events/import/record.js';
import type { QueryOptions } from '../service/events/query.js';
import { checkCount, limitOf } from '../service/paging.js';
import type { ReportName, ReportOptions } from '../service/reports/report.js';
import type { Version } from '../store/index.js';
import { parseServiceAddress } from './address.js';
import { ApiClient, type ApiCall, type ApiClientOptions } from './api-client.js';
import { repeatable } from './repeatable.js';
import { importBody, importParameters } from './upload.js';

type Parameters = Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;

function filterParameters(filters: Filters = {}): Parameters {
  const problems = unknownFilters(filters);
  if (problems.length > 0) throw new AnnalsError('usage', problems);
  return Object.fromEntries(FILTER_NAMES.map((name) => [FILTERS[name].name, valuesOf(filters[name])]));
}

function pageParameters({ limit, cursor, order, describe }: QueryOptions = {}): Parameters {
  return { limit: limitOf({ limit }), cursor, order, describe };
}

/** A service has only the shipped profiles, so one of the same name must not stand in for the caller's own. */
async function reportParameters(options: ReportOptions[ReportName] = {}): Promise<Parameters> {
  const { profile, ...rest } = { profile: undefined, ...options };
  const settings = profile && (await import('../service/admin/collections.js')).profileSettings(profile);
  if ((await settings)?.definition) {
    const message = `A service cannot report by a profile file. Make it the collection's profile, or use --db.`;
    throw failure('usage', 'unknown-profile', message, { field: 'profile' });
  }
  return { ...rest, limit: limitOf(options), profile: profile?.name };
}

function counts(given: Readonly<Record<string, number | undefined>>): Parameters {
  for (const [field, count] of Object.entries(given)) checkCount(field, count ?? 0);
  return given;
}

/** The caller passed values, so a line in the request's body would mean nothing to it. */
function withoutDocumentLines(problems: readonly Problem[]): Problem[] {
  return problems.map(({ line, ...problem }) => (problem.file ? { ...problem, file: 'input' } : problem));
}

/** The service adds any warnings to the record's own members. */
function splitProblems<Record>(answer: Record & { readonly problems?: readonly Problem[] }): Amended<Record> {
  const { problems = [], ...record } = answer;
  return { record: record as Record, problems };
}

function remoteAnnals(client: ApiClient, collection: string): Annals {
  function call(
    method: ApiCall['method'],
    path: string,
    parameters: Parameters = {},
    body?: ApiCall['body'],
  ): ApiCall {
    const query = new URLSearchParams({ collection });
    for (const [name, values] of Object.entries(parameters))
      for (const value of [values ?? []].flat()) query.append(name, String(value));
    return { method, path: `${path}?${query.toString()}`, body };
  }
  const get = <Answer>(path: string, parameters?: Parameters) =>
    client.json<Answer>(call('GET', path, parameters));
  const send = <Answer>(method: ApiCall['method'], path: string, value: unknown, parameters?: Parameters) =>
    client.json<Answer>(call(method, path, parameters, JSON.stringify(value)));

  function change<Answer>(method: 'PUT' | 'DELETE', path: string, value: unknown, options?: ChangeOptions) {
    const { reason, ifSequence } = options ?? {};
    const tags = [ifSequence].flat().map((sequence) => `"${sequence}"`);
    return client.json<Answer>({
      ...call(method, path, { reason }, JSON.stringify(value)),
      headers: ifSequence === undefined ? {} : { 'if-match': tags.join(', ') },
    });
  }

  async function store(values: readonly unknown[], parameters: Parameters): Promise<Receipt> {
    try {
      const receipt = await send<Receipt>('POST', '/events', values, { ...parameters, format: 'json' });
      return { ...receipt, problems: withoutDocumentLines(receipt.problems) };
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError) || thrown.cause) throw thrown;
      throw new AnnalsError(thrown.kind, withoutDocumentLines(thrown.problems));
    }
  }

  /** Anything but a UUID could name another route, as "count" does. */
  function eventPath(id: string, kind = 'event'): string {
    if (uuidOf(id.trim())) return `/events/${encodeURIComponent(id)}`;
    const message = `There is no ${kind} with the id ${quote(id)} in the collection ${collection}.`;
    throw failure('not-found', 'not-found', message);
  }
  const agentPath = (name: string) => `/agents/${encodeURIComponent(name)}`;

  return {
    record: async (events, options) =>
      store([events].flat().map(repeatable), { timezone: options?.timezone }),
    append: (records, options) => store(records, { timezone: options?.timezone, verbatim: true }),
    async import(file, options = {}) {
      const source = typeof file === 'string' ? fileSource(file) : file;
      if (options.from !== undefined) (await import('../formats/table.js')).formatNamed(options.from);
      const body = () => importBody(source, options);
      return client
        .json<ImportSummary>(call('POST', '/imports', importParameters(source.name, options), body))
        .catch((thrown: unknown) => {
          if (!isInputFault(thrown)) throw thrown;
          const problems = thrown.problems.map((problem) => ({ ...problem, file: source.name }));
          return { read: 0, stored: 0, duplicates: 0, rejected: 0, problems };
        });
    },

    query: async (filters, options) =>
      get('/events', { ...filterParameters(filters), ...pageParameters(options) }),
    count: async (filters) =>
      (await get<{ count: number }>('/events/count', filterParameters(filters))).count,
    stats: async (filters) => get('/stats', filterParameters(filters)),
    history: async (subject, options) =>
      get('/history', { object: subject.object, package: subject.package, ...pageParameters(options) }),
    async *export(filters) {
      const lines = client.lines(call('GET', '/export', { ...filterParameters(filters), format: 'jsonl' }));
      for await (const line of lines) yield JSON.parse(line) as StoredRecord;
    },
    report: async (name, options) => get(`/reports/${name}`, await reportParameters(options)),

    event: async (id) => get(eventPath(id)),
    amend: async (id, event, options) => splitProblems(await change('PUT', eventPath(id), event, options)),
    retract: async (id, options) => void (await change('DELETE', eventPath(id), undefined, options)),
    versions: async (id) => (await get<{ versions: Version[] }>(`${eventPath(id)}/versions`)).versions,

    agents: async (options) => get('/agents', { limit: limitOf(options ?? {}), cursor: options?.cursor }),
    agent: (name) => get(agentPath(name)),
    async registerAgent(input) {
      const request = call('POST', '/agents', {}, JSON.stringify(input));
      const { status, body } = await client.answer<StoredAgent>(request);
      const { record: agent, problems } = splitProblems<StoredAgent>(body);
      return { agent, created: status === 201, problems };
    },
    amendAgent: async (name, input, options) =>
      splitProblems(await change('PUT', agentPath(name), input, options)),
    retractAgent: async (name, options) => void (await change('DELETE', agentPath(name), undefined, options)),

    async *log({ after, limit } = {}) {
      yield* client.lines(call('GET', '/log', counts({ after, limit })));
    },
    checkpoint: () => get('/checkpoint', { format: 'json' }),
    prove: async (id, { sequence, size } = {}) =>
      get(`${eventPath(id, 'record')}/proof`, counts({ sequence, size })),
    proveConsistency: async (from, to) => get('/consistency', counts({ from, to })),

    info: () => get('/collection'),
    collection: (name) => remoteAnnals(client, name),
    close: () => client.close(),
  };
}

export interface ConnectOptions extends ApiClientOptions {
  readonly collection?: string;
}

/** The same interface as `open` gives, over HTTP. Nothing is sent before the first call. */
export async function connect(url: string, token?: string, options: ConnectOptions = {}): Promise<Annals> {
  const client = new ApiClient(parseServiceAddress(url, token), options);
  return remoteAnnals(client, options.collection ?? DEFAULT_COLLECTION);
}
