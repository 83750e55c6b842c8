/** An event as plain cells, and back. What the cells cannot say goes in the column `more`. */
import { compact, type Event, type Link, type Note, type Outcome } from '../../premis/model.js';
import { joinTexts, type LongText } from '../long-text.js';
import type { ColumnMember } from './columns.js';

/** The event's members that have columns of their own. */
export const PLAIN_MEMBERS = {
  identifier: ['identifier', 'identifierType'],
  type: ['type'],
  dateTime: ['dateTime'],
  startDateTime: ['startDateTime'],
  outcomes: ['outcome', 'outcomeDetail'],
  details: ['detail'],
  agents: ['agent', 'agentIdentifierType', 'agentRole'],
  objects: ['object', 'objectIdentifierType', 'objectRole'],
  package: ['package'],
} as const satisfies Partial<Record<keyof Event, readonly ColumnMember[]>>;

export type PlainMember = keyof typeof PLAIN_MEMBERS;
export type PlainColumn = (typeof PLAIN_MEMBERS)[PlainMember][number];

export const PLAIN_NAMES = Object.keys(PLAIN_MEMBERS) as PlainMember[];

/** Stands for a missing value in a cell of several lines, so that line N of each cell is about the same link. */
const NONE = '(none)';

function stacked(values: readonly (string | undefined)[] = []): string {
  return values.some(Boolean)
    ? values.map((value) => (value === undefined || value === '' ? NONE : value)).join('\n')
    : '';
}

function unstacked(cell = ''): (string | undefined)[] {
  return cell.split('\n').map((line) => (line.trim() === '' || line === NONE ? undefined : line.trim()));
}

const paragraphs = (notes: readonly Note[] = []) =>
  joinTexts(notes.map(({ text = '' }) => text).filter(Boolean), '\n\n');
const values = (links: readonly Link[] = []) => stacked(links.map((link) => link.value));
const types = (links: readonly Link[] = []) => stacked(links.map((link) => link.type));
const roles = (links: readonly Link[] = []) => stacked(links.map((link) => link.roles?.join('; ')));

export function cellsOf(event: Event): Record<PlainColumn, string | LongText> {
  return {
    identifier: event.identifier?.value ?? '',
    identifierType: event.identifier?.type ?? '',
    type: event.type ?? '',
    dateTime: event.dateTime ?? '',
    startDateTime: event.startDateTime ?? '',
    outcome: stacked(event.outcomes?.map((outcome) => outcome.value)),
    outcomeDetail: paragraphs(event.outcomes?.flatMap((outcome) => outcome.details ?? [])),
    detail: paragraphs(event.details),
    agent: values(event.agents),
    agentIdentifierType: types(event.agents),
    agentRole: roles(event.agents),
    object: values(event.objects),
    objectIdentifierType: types(event.objects),
    objectRole: roles(event.objects),
    package: event.package ?? '',
  };
}

/** A row's cells under one header. There are several where the header is repeated. */
export type CellsUnder = (column: PlainColumn) => readonly string[];

/** A link to each line of the cell. One type or role serves for all of them. */
function linksIn(
  under: CellsUnder,
  [valueColumn, typeColumn, roleColumn]: (typeof PLAIN_MEMBERS)['agents' | 'objects'],
): Link[] {
  const pick = <T>(items: readonly T[], index: number) => items[items.length === 1 ? 0 : index];
  return under(valueColumn).flatMap((cell, group) => {
    const [typeLines, roleLines] = [
      unstacked(pick(under(typeColumn), group)),
      unstacked(pick(under(roleColumn), group)),
    ];
    return unstacked(cell).flatMap((value, line) => {
      const linkRoles = pick(roleLines, line)
        ?.split(';')
        .map((role) => role.trim())
        .filter(Boolean);
      return value === undefined ? [] : [compact({ type: pick(typeLines, line), value, roles: linkRoles })];
    });
  });
}

/** An outcome to each line of the cell. The detail goes to the first. */
function outcomesIn(under: CellsUnder): Outcome[] {
  const [cells, details] = [under('outcome'), under('outcomeDetail')];
  return Array.from({ length: Math.max(cells.length, details.length) }).flatMap((_, group) =>
    unstacked(cells[group]).flatMap((value, line) => {
      const text = line === 0 ? details[group] : undefined;
      return (value ?? text) ? [compact({ value, details: text ? [{ text }] : undefined })] : [];
    }),
  );
}

export function eventIn(under: CellsUnder): Event {
  const one = (column: PlainColumn) => under(column).find(Boolean);
  const value = one('identifier');
  return compact({
    kind: 'event',
    identifier: value === undefined ? undefined : compact({ type: one('identifierType'), value }),
    type: one('type'),
    dateTime: one('dateTime'),
    startDateTime: one('startDateTime'),
    details: under('detail')
      .filter(Boolean)
      .map((text) => ({ text })),
    outcomes: outcomesIn(under),
    agents: linksIn(under, PLAIN_MEMBERS.agents),
    objects: linksIn(under, PLAIN_MEMBERS.objects),
    package: one('package'),
  });
}
