/** An Elasticsearch or OpenSearch index, through the bulk API: a document for each item. */
import { setTimeout } from 'node:timers/promises';
import { isObject, type JsonObject } from '../../formats/json/values.js';
import { AnnalsError, error, failure, quote, warning, type Problem } from '../../premis/problem.js';
import { PAUSES, refusal, replyText, send, succeeded } from '../remote.js';
import { CHECK_ACCESS, inRequests, type Address, type Target } from './target.js';

const INDEX_NAME = /^(?![-_+]|\.\.?$)[^\p{Lu}\s\\/*?"<>|,#:]{1,255}$/u;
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

function objectIn(text: string): JsonObject {
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) ? value : {};
  } catch {
    return {};
  }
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
  return { isBusy: status === 429, reason: reasonOf(fault) || `status ${JSON.stringify(status)}` };
}

export function elasticsearchTarget(
  { url, headers }: Address,
  index: string,
  warn: (problem: Problem) => void,
): Target {
  if (!INDEX_NAME.test(index)) {
    const message = `${quote(index)} cannot name an index. Use lower-case letters, digits and dashes.`;
    throw failure('usage', 'invalid-option', message);
  }
  const root = url.pathname.replace(/\/+$/, '');

  async function ask(method: string, path: string, body?: string, type = 'application/json') {
    const typed = body === undefined ? headers : { ...headers, 'Content-Type': type };
    const reply = await send({ server: url, method, path: `${root}/${path}`, headers: typed, body });
    const text = await replyText(reply, url);
    const answer = objectIn(text);
    return { reply, answer, said: reasonOf(answer.error) || text };
  }

  /** An index that is there is left as it is. One who may only write documents can still push. */
  async function prepare(): Promise<void> {
    const path = encodeURIComponent(index);
    if ((await ask('HEAD', path)).reply.statusCode !== 404) return;
    const { reply, said } = await ask('PUT', path, JSON.stringify({ mappings: MAPPINGS }));
    if (succeeded(reply) || said.startsWith('resource_already_exists_exception')) return;
    const message = `The index could not be created with its mappings (${reply.statusCode} ${quote(said)}), so the server will guess them.`;
    warn(warning('index-not-created', message));
  }

  /** The reply is a 200 however many of the actions failed. Those that met a full queue are sent again. */
  async function bulk(actions: readonly Action[], tried = 0): Promise<Problem[]> {
    const body = actions.map(({ text }) => text).join('');
    const { reply, answer, said } = await ask('POST', '_bulk', body, 'application/x-ndjson');
    if (!succeeded(reply)) throw refusal(url, reply, said, CHECK_ACCESS);
    const items: unknown[] = Array.isArray(answer.items) ? answer.items : [];
    if (items.length !== actions.length)
      throw refusal(url, reply, 'it does not tell what became of each document', CHECK_ACCESS);
    const pause = PAUSES[tried];
    const again: Action[] = [];
    const problems: Problem[] = [];
    for (const [at, action] of actions.entries()) {
      const fault = faultOf(action, items[at]);
      if (fault?.isBusy && pause !== undefined) again.push(action);
      else if (fault) {
        const message = `The index refused to ${action.verb} ${action.id} (${fault.reason.slice(0, 300)}). Mend the index or the record, and push again.`;
        problems.push(error('item-refused', message));
      }
    }
    if (again.length === 0) return problems;
    await setTimeout(pause);
    return [...problems, ...(await bulk(again, tried + 1))];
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
