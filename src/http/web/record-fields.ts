/** Between records and the fields of a form. What a form does not show, or shows unchanged, is kept as it was. */
import { identifierOf } from '../../premis/identifiers.js';
import {
  compact,
  type Agent,
  type Event,
  type Link,
  type Note,
  type PremisRecord,
} from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import { parsePeriod } from '../../premis/time/dates.js';
import { fieldValue } from './page.js';

/** A longer list of links is not offered for editing. */
export const MOST_ROWS = 20;

type Fields = [name: string, value: string | undefined][];

const fieldsOf = (fields: Fields) =>
  new URLSearchParams(fields.map(([name, value = '']): [string, string] => [name, value]));

function rowsOf(name: string, links: readonly Link[] = []): Fields {
  if (links.length > MOST_ROWS) return [[`${name}-kept`, String(links.length)]];
  return links.flatMap(({ value, type, roles }): Fields => [
    [name, value],
    [`${name}-type`, type],
    [`${name}-role`, roles?.[0]],
  ]);
}

export function eventFields(event: Event): URLSearchParams {
  const [outcome] = event.outcomes ?? [];
  return fieldsOf([
    ['type', event.type],
    ['outcome', outcome?.value],
    ['outcomeDetail', outcome?.details?.[0]?.text],
    ['detail', event.details?.[0]?.text],
    ['dateTime', event.dateTime],
    ['startDateTime', event.startDateTime],
    ['package', event.package],
    ...rowsOf('agent', event.agents),
    ...rowsOf('object', event.objects),
  ]);
}

export function agentFields(agent: Agent): URLSearchParams {
  return fieldsOf([
    ['name', agent.names?.[0]],
    ['type', agent.type],
    ['version', agent.version],
    ['note', agent.notes?.[0]],
    ['package', agent.package],
    ...rowsOf('identifier', agent.identifiers),
  ]);
}

/** Browsers rewrite line ends and replace a NUL, and drop line ends from a one-line field. None of that is an edit. */
function edited(old: string | undefined, text: string | undefined): string | undefined {
  const shown = Buffer.from(old ?? '')
    .toString()
    .replace(/\r\n?/g, '\n')
    .replaceAll('\0', '\uFFFD');
  return [shown, shown.replaceAll('\n', '')].includes(text ?? '') ? old : text;
}

/** Whether a field, as it was posted, holds something else than it was filled with. */
export function isEdited(old = '', posted = ''): boolean {
  return edited(old.trim(), posted.replace(/\r\n?/g, '\n').trim()) !== old.trim() && old !== posted;
}

/** The list with its first item replaced, or removed if nothing is left of it. */
function withFirst<Item>(list: readonly Item[] = [], first: Item | undefined): Item[] {
  const isEmpty = first === undefined || (typeof first === 'object' && Object.keys(first ?? {}).length === 0);
  return isEmpty ? list.slice(1) : [first, ...list.slice(1)];
}

function withText(notes: readonly Note[] = [], text: string | undefined): Note[] {
  const [first] = notes;
  return withFirst(notes, compact({ ...first, text: edited(first?.text, text) }));
}

function linksFrom(form: URLSearchParams, name: string, old: readonly Link[] = []): readonly Link[] {
  if (old.length > MOST_ROWS) return old;
  const column = (suffix: string) => form.getAll(name + suffix).map((text) => text.trim() || undefined);
  const [types, roles] = [column('-type'), column('-role')];
  return column('').flatMap((text, at) => {
    const was = old[at];
    const value = edited(was?.value, text);
    if (value === undefined) return [];
    const [type, role] = [edited(was?.type, types[at]), edited(was?.roles?.[0], roles[at])];
    const kept = was?.value === value ? was : undefined;
    return compact({
      ...kept,
      type: type ?? (kept ? undefined : identifierOf(value).type),
      value,
      typeAuthority: type === kept?.type ? kept?.typeAuthority : undefined,
      roles: withFirst(was?.roles, role),
      roleAuthorities: role === kept?.roles?.[0] ? kept?.roleAuthorities : undefined,
    });
  });
}

/** A type's authority names the old word's term, so it goes when the word changes. */
function typed(old: Exclude<PremisRecord, { kind: 'object' }>, word: string | undefined) {
  const type = edited(old.type, word);
  return { type, typeAuthority: type === old.type ? old.typeAuthority : undefined };
}

/** An imported date that cannot be read is kept. A newly typed one is refused, since the user can correct it. */
function dateFrom(
  form: URLSearchParams,
  field: 'dateTime' | 'startDateTime',
  old: Event,
): string | undefined {
  const text = edited(old[field], fieldValue(form, field));
  if (text === undefined || text === old[field] || parsePeriod(text)) return text;
  const message = `${quote(text)} is not a date. Write it like 2024-03-05 or 2024-03-05T14:30:00.`;
  throw failure('input', 'unreadable-date', message, { field });
}

export function eventFrom(form: URLSearchParams, old: Event = { kind: 'event' }): Event {
  const [outcome] = old.outcomes ?? [];
  const value = edited(outcome?.value, fieldValue(form, 'outcome'));
  const objects = linksFrom(form, 'object', old.objects);
  return compact({
    ...old,
    ...typed(old, fieldValue(form, 'other-type') ?? fieldValue(form, 'type')),
    dateTime: dateFrom(form, 'dateTime', old),
    startDateTime: dateFrom(form, 'startDateTime', old),
    details: withText(old.details, fieldValue(form, 'detail')),
    outcomes: withFirst(
      old.outcomes,
      compact({
        value,
        authority: value === outcome?.value ? outcome?.authority : undefined,
        details: withText(outcome?.details, fieldValue(form, 'outcomeDetail')),
      }),
    ),
    agents: linksFrom(form, 'agent', old.agents),
    objects,
    package: edited(old.package, fieldValue(form, 'package')),
    brokenLink: objects.length > 0 ? undefined : old.brokenLink,
  });
}

export function agentFrom(form: URLSearchParams, old: Agent = { kind: 'agent' }): Agent {
  return compact({
    ...old,
    ...typed(old, fieldValue(form, 'type')),
    identifiers: linksFrom(form, 'identifier', old.identifiers),
    names: withFirst(old.names, edited(old.names?.[0], fieldValue(form, 'name'))),
    version: edited(old.version, fieldValue(form, 'version')),
    notes: withFirst(old.notes, edited(old.notes?.[0], fieldValue(form, 'note'))),
    package: edited(old.package, fieldValue(form, 'package')),
  });
}
