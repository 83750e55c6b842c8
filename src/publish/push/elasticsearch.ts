/** An Elasticsearch or OpenSearch index, through the bulk API: a document for each item. */
import { isObject, type JsonObject } from '../../formats/json/values.js';
import { TRY_LATER } from '../../net/remote-server.js';
import { parseJsonObject, succeeded } from '../../net/responses.js';
import { FEW_RETRIES } from '../../net/retries.js';
import { AnnalsError, error, failure, quote, warning, type Problem } from '../../premis/problem.js';
import type { Endpoint } from './endpoint.js';
import { inRequests, type PushTarget } from './target.js';

/** In bytes of UTF-8. */
const LONGEST_INDEX_NAME = 255;
const DATE = { type: 'date', ignore_malformed: true };
const KEYWORD = { type: 'keyword' };

/** Dates are kept as written, so a field that was guessed to be a date would refuse later events. */
const MAPPINGS = {
  date_detection: false,
  properties: {
    kind: KEYWORD,
    id: KEYWORD,
    recorded: DATE,
    normalized: { properties: { type: KEYWORD, outcome: KEYWORD, start: DATE, end: DATE } },
    // Its names are the users' own, and an index allows only so many fields.
    extra: { type: 'object', enabled: false },
  },
};

interface Action {
  readonly verb: 'index' | 'delete';
  readonly id: string;
  readonly text: string;
}

/** The rule of both servers that the name breaks. */
function brokenRule(index: string): string | undefined {
  const bytes = Buffer.byteLength(index);
  if (bytes > LONGEST_INDEX_NAME)
    return `It has ${bytes} bytes in UTF-8, and may have ${LONGEST_INDEX_NAME}.`;
  if (index !== index.toLowerCase()) return 'It must be in lower case.';
  if (/^\.{0,2}$|^[-_+]/.test(index)) return 'It must not be empty, "." or "..", or begin with -, _ or +.';
  if (/[\s\p{Cs}\\/*?"<>|,#:]/u.test(index))
    return 'It must have no space, and none of \\ / * ? " < > | , # :';
  return undefined;
}

function reasonOf(fault: unknown): string {
  if (!isObject(fault)) return typeof fault === 'string' ? fault : '';
  return [fault.type, fault.reason].filter((part) => typeof part === 'string').join(': ');
}

/** Nothing for an action that succeeded. To delete what is not there is a success. */
function faultOf({ verb }: Action, item: unknown): { isBusy: boolean; reason: string } | undefined {
  const result = isObject(item) ? item[verb] : undefined;
  const { status, error: fault } = isObject(result) ? result : {};
  if (verb === 'delete' && status === 404) return undefined;
  if ((status === 200 || status === 201) && !fault) return undefined;
  const reason = reasonOf(fault) || `status ${JSON.stringify(status)}`;
  return { isBusy: status === 429 || status === 503, reason };
}

export function elasticsearchTarget(
  endpoint: Endpoint,
  index: string,
  warn: (problem: Problem) => void,
): PushTarget {
  const rule = brokenRule(index);
  if (rule) throw failure('usage', 'invalid-option', `${quote(index)} cannot name an index. ${rule}`);
  const { url } = endpoint;
  const root = url.pathname.replace(/\/+$/, '');

  async function request(method: string, path: string, body?: string, type = 'application/json') {
    const headers = body === undefined ? {} : { 'Content-Type': type };
    const { reply, text } = await endpoint.request({ method, path: `${root}/${path}`, headers, body });
    if (succeeded(reply) && method !== 'HEAD' && !parseJsonObject(text)) throw endpoint.errorFor(reply, text);
    const answer = parseJsonObject(text) ?? {};
    return { reply, answer, reason: reasonOf(answer.error) || text };
  }

  /** An index that is there is left as it is. One who may only write documents can still push. */
  async function prepare(): Promise<void> {
    const path = encodeURIComponent(index);
    if ((await request('HEAD', path)).reply.statusCode !== 404) return;
    const { reply, reason } = await request('PUT', path, JSON.stringify({ mappings: MAPPINGS }));
    if (succeeded(reply) || reason.startsWith('resource_already_exists_exception')) return;
    const message = `The index could not be created with its mappings (${reply.statusCode} ${quote(reason)}), so the server will guess them.`;
    warn(warning('index-not-created', message));
  }

  /** The reply is a 200 however many of the actions failed. Those that met a busy server are sent again. */
  async function bulk(actions: readonly Action[], retries = 0): Promise<Problem[]> {
    const body = actions.map(({ text }) => text).join('');
    const { reply, answer, reason } = await request('POST', '_bulk', body, 'application/x-ndjson');
    if (!succeeded(reply)) throw endpoint.errorFor(reply, reason);
    const items: unknown[] = Array.isArray(answer.items) ? answer.items : [];
    if (items.length !== actions.length)
      throw endpoint.errorFor(reply, 'it does not tell what became of each document');
    const again: Action[] = [];
    const problems: Problem[] = [];
    for (const [at, action] of actions.entries()) {
      const fault = faultOf(action, items[at]);
      if (fault?.isBusy && retries < FEW_RETRIES) again.push(action);
      else if (fault) {
        const cure = fault.isBusy ? TRY_LATER : 'Mend the index or the record, and push again.';
        const message = `The index refused to ${action.verb} ${action.id} (${fault.reason.slice(0, 300)}). ${cure}`;
        problems.push(error('item-refused', message));
      }
    }
    if (again.length === 0) return problems;
    await endpoint.retries.pause(retries);
    return [...problems, ...(await bulk(again, retries + 1))];
  }

  const action = (verb: Action['verb'], id: string, ...source: JsonObject[]): Action => {
    const lines = [{ [verb]: { _index: index, _id: id } }, ...source];
    return { verb, id, text: lines.map((line) => `${JSON.stringify(line)}\n`).join('') };
  };
  const name = `${url.origin}${root} (index ${index})`;
  let prepared: Promise<void> | undefined;
  return {
    name,
    key: name,
    async apply({ removed, items }) {
      await (prepared ??= prepare());
      const actions = [
        ...removed.map((id) => action('delete', id)),
        ...items.map((item) => action('index', item.id, item.json())),
      ];
      const problems: Problem[] = [];
      for (const group of inRequests(actions)) problems.push(...(await bulk(group)));
      if (problems.length > 0) throw new AnnalsError('unavailable', problems);
    },
  };
}
