/** Pages show objects and agents by name, so people type names. Events link by identifier. */
import { identifierKey, isGlobal } from '../../premis/identifiers.js';
import type { Identifier, StoredAgent, StoredObject } from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import { listAgents, lookUpAgent } from '../../service/events/agents.js';
import { historyOf } from '../../service/events/history.js';
import { lookUp } from '../../service/events/search.js';
import type { Scope } from '../../service/scope.js';
import { cursorAtName } from '../../store/index.js';
import { fieldValue } from './page.js';
import { withParameters } from './page-context.js';
import { MOST_ROWS } from './record-fields.js';

const MOST_WITH_ONE_NAME = 50;

interface LinkTarget extends Identifier {
  readonly package?: string;
}

export async function agentsCalled(scope: Scope, name: string): Promise<StoredAgent[]> {
  const { agents } = await listAgents(scope, { limit: MOST_WITH_ONE_NAME, cursor: cursorAtName(name) });
  return agents.filter(({ names }) => names?.[0]?.toLowerCase() === name.toLowerCase());
}

/** The identifier to link to each record by. Records that describe the same thing share one. */
function distinctIn(records: readonly (StoredAgent | StoredObject)[]): LinkTarget[] {
  const found = new Map<string, LinkTarget>();
  for (const { identifiers = [], package: within } of records) {
    const identifier = identifiers.find(({ value }) => isGlobal(value)) ?? identifiers[0];
    if (!identifier) continue;
    const key = JSON.stringify([identifierKey(identifier.value), isGlobal(identifier.value) || within]);
    if (!found.has(key)) found.set(key, { ...identifier, package: within });
  }
  return [...found.values()];
}

async function objectCalled(scope: Scope, name: string, within?: string): Promise<LinkTarget | undefined> {
  const { subject } = await historyOf(scope, { object: name, package: within }, { limit: 1 });
  if (subject.length === 0) {
    const meant = await lookUp(scope, name);
    return meant.kind === 'object' && meant.id !== name ? { value: meant.id } : undefined;
  }
  const identifiers = subject.flatMap(({ identifiers = [] }) => identifiers);
  if (identifiers.some(({ value }) => identifierKey(value) === identifierKey(name))) return undefined;
  const [only, another] = distinctIn(subject);
  if (!another) return only;
  const message = `Several objects are called ${quote(name)}. Give the package as well, or the object's identifier.`;
  throw failure('input', 'ambiguous-object', message, { field: 'object' });
}

async function agentCalled(scope: Scope, name: string, within?: string): Promise<LinkTarget | undefined> {
  if (await lookUpAgent(scope, name, within)) return undefined;
  const [only, another] = distinctIn(await agentsCalled(scope, name)).filter(
    (agent) => isGlobal(agent.value) || agent.package === undefined || agent.package === within,
  );
  return another ? undefined : only;
}

/**
 * An event's form with identifiers in place of the names of known objects and agents. A row is left as it is if it
 * states its kind of identifier, or was in the form `before`. An event without a package takes that of its objects.
 */
export async function withIdentifiers(
  scope: Scope,
  form: URLSearchParams,
  before = new URLSearchParams(),
): Promise<URLSearchParams> {
  let result = form;
  for (const [kind, called] of [
    ['object', objectCalled],
    ['agent', agentCalled],
  ] as const) {
    const within = fieldValue(result, 'package');
    const values = form.getAll(kind).map((value) => value.trim());
    const types = values.map((_, at) => form.getAll(`${kind}-type`)[at]?.trim() ?? '');
    const packages = new Set<string | undefined>();
    for (const [at, value] of values.slice(0, MOST_ROWS).entries()) {
      if (value === '') continue;
      const asTyped = types[at] !== '' || before.has(kind, value);
      const named = asTyped ? undefined : await called(scope, value, within);
      packages.add(named?.package);
      if (named) [values[at], types[at]] = [named.value, named.type ?? ''];
    }
    const shared = kind === 'object' && packages.size === 1 ? [...packages][0] : undefined;
    result = withParameters(result, { [kind]: values, [`${kind}-type`]: types, package: within ?? shared });
  }
  return result;
}
