/** Turns the journal into PREMIS events, agents and objects, as the profile's settings word them. */
import { escapeText } from '../formats/xml/escape.js';
import type { FileRole } from '../packages/sip.js';
import { counted } from '../premis/display-text.js';
import { compact, type Agent, type ArchivalObject, type Event, type Link } from '../premis/model.js';
import {
  STEP_TYPES,
  type EventRule,
  type IngestSettings,
  type IngestStep,
} from '../profiles/ingest-settings.js';
import { canFill, fillTemplate, identifierFrom } from '../profiles/template.js';
import { EventAgents } from '../service/holdings/event-agents.js';
import { digestsOf } from '../storage/algorithms.js';
import { baseName, printableName, quoteName } from '../storage/file-names.js';
import type { IngestItem, IngestPlan, StepOccurrence } from './journal.js';
import { identifierInSip, pathInSip, roleOf } from './naming.js';

export interface JournalSnapshot {
  readonly plan: IngestPlan;
  readonly items: readonly IngestItem[];
  readonly occurrences: readonly StepOccurrence[];
}

export function typeOfStep({ events }: IngestSettings, step: IngestStep): string {
  return (events[step] || {}).type ?? STEP_TYPES[step];
}

export function isRecorded(plan: Pick<IngestPlan, 'settings' | 'unrecorded'>, step: IngestStep): boolean {
  return plan.settings.events[step] !== false && !plan.unrecorded.includes(step);
}

export function describeItem(plan: IngestPlan, item: IngestItem, role = roleOf(item)): ArchivalObject {
  const isMetadata = role === 'metadata';
  const content = isMetadata ? item.metadata : item;
  const formats = item.formats?.length
    ? item.formats
    : item.mimeTypes && [{ name: item.mimeTypes[0] ?? 'unknown' }];
  return compact({
    kind: 'object',
    identifiers: [identifierInSip(plan, item, role)],
    category: 'file',
    name: isMetadata ? pathInSip(plan, item, role) : printableName(item.originalName).trim() || undefined,
    size: content?.size,
    formats: isMetadata ? [{ name: 'application/ld+json' }] : formats,
    digests: digestsOf(content?.checksums ?? {}),
    package: plan.values.package,
  });
}

/** One or more occurrences that make one event. */
interface OccurrenceGroup {
  readonly first: StepOccurrence;
  readonly all: StepOccurrence[];
  readonly rule: EventRule;
  readonly scope: NonNullable<EventRule['scope']>;
}

function scopeOf({ item, result }: StepOccurrence, rule: EventRule): OccurrenceGroup['scope'] {
  if (item === undefined) return rule.scope === 'files' ? 'files' : 'package';
  return (result === 'success' ? rule.scope : rule.deviations) ?? 'file';
}

/** In the journal's order, so that an event keeps its number as the log grows. */
function groupsOf(plan: IngestPlan, occurrences: readonly StepOccurrence[]): OccurrenceGroup[] {
  const groups = new Map<string, OccurrenceGroup>();
  for (const first of occurrences) {
    const rule = plan.settings.events[first.step] || {};
    const scope = scopeOf(first, rule);
    const shares = first.item !== undefined && first.result === 'success' && scope !== 'file';
    const key = shares ? JSON.stringify([first.step, first.by, first.detail]) : first.uuid;
    const group = groups.get(key) ?? { first, all: [], rule, scope };
    group.all.push(first);
    groups.set(key, group);
  }
  return [...groups.values()];
}

/** Only as exact as the log's format can hold them, so that the store and the SIP agree. */
function timesFor({ format, premis }: IngestSettings['log'], start: string, end: string) {
  if (start === end || format === 'nb') return { dateTime: end };
  if (format === 'jsonld') return { dateTime: end, startDateTime: start };
  const [from, to] = [start, end].map((time) => (premis === 2 ? time.replace(/\.\d+/, '') : time));
  return { dateTime: from === to ? end : `${from}/${to}` };
}

class EventWriter {
  readonly agents: EventAgents;
  readonly #plan: IngestPlan;
  readonly #items: ReadonlyMap<number | undefined, IngestItem>;

  constructor({ plan, items }: JournalSnapshot) {
    this.#plan = plan;
    this.#items = new Map(items.map((item) => [item.number, item]));
    this.agents = new EventAgents(plan);
  }

  #link(item: IngestItem, role: FileRole, part: 'source' | 'made'): Link {
    const { links } = this.#plan.settings.log;
    const words = { source: 'source', made: links === 'generated' ? 'generated' : 'outcome' };
    return compact({
      ...identifierInSip(this.#plan, item, role),
      roles: links === 'subject' ? undefined : [words[part]],
    });
  }

  #linksOfOne({ step, made }: StepOccurrence, item: IngestItem): Link[] {
    const derivative = this.#items.get(made);
    const source = this.#link(item, step === 'edit' ? 'metadata' : roleOf(item), 'source');
    const isMetadata = step === 'metadata' || step === 'edit';
    if (!derivative && !isMetadata) return [source];
    const outcome = this.#link(derivative ?? item, derivative ? 'derivative' : 'metadata', 'made');
    if (this.#plan.settings.log.links === 'subject') return [outcome];
    if (source.value !== outcome.value) return [source, outcome];
    return [{ ...source, roles: [source, outcome].flatMap(({ roles = [] }) => roles) }];
  }

  #linksOf({ first, all, scope }: OccurrenceGroup): Link[] {
    if (scope === 'package') return [];
    if (first.item !== undefined) {
      return all.flatMap((occurrence) => {
        const item = this.#items.get(occurrence.item);
        return item ? this.#linksOfOne(occurrence, item) : [];
      });
    }
    // The ingest's end links to every file in the SIP. Earlier events link only to the received files.
    return [...this.#items.values()].flatMap((item) => {
      const roles: FileRole[] = item.deselected ? ['metadata'] : [roleOf(item), 'metadata'];
      const concerned = first.step === 'end' ? roles : [roleOf(item)].filter((role) => role === 'source');
      return concerned.map((role) => this.#link(item, role, 'source'));
    });
  }

  #noteOf({ first, all, rule, scope }: OccurrenceGroup): { text?: string; extensions?: string[] } {
    const item = this.#items.get(first.item);
    if (!item) return { text: first.note };
    if (scope !== 'file' && first.result === 'success')
      return { text: `Done for ${counted(all.length, 'file')}.` };
    if (scope !== 'file') return { text: `${quoteName(item.originalName)}: ${first.note}` };
    if (!rule.note && !rule.extension) return { text: first.note };
    const values = {
      ...this.#plan.values,
      ...item.checksums,
      uuid: item.uuid,
      originalName: printableName(item.originalName),
      name: baseName(pathInSip(this.#plan, item)),
      ...first.values,
    };
    const lines = rule.extension?.split('\n').filter((line) => canFill(line, values));
    const usable = rule.note && first.result === 'success' && canFill(rule.note, values);
    return {
      text: usable ? fillTemplate(rule.note ?? '', values) : first.note,
      extensions: lines && [fillTemplate(lines.map((line) => line.trim()).join(''), values, escapeText)],
    };
  }

  eventOf(group: OccurrenceGroup, number: number): Event {
    const { settings, values } = this.#plan;
    const { first, all, rule } = group;
    const { text, extensions } = this.#noteOf(group);
    const note = compact({ text: text && printableName(text).trim(), extensions });
    const value = rule.outcomes?.[first.result] ?? settings.outcomes[first.result];
    const start = all.reduce((earliest, { start }) => (start < earliest ? start : earliest), first.start);
    const end = all.reduce((latest, { end }) => (end > latest ? end : latest), first.end);
    const template = settings.identifiers.event;
    return compact({
      kind: 'event',
      identifier: template
        ? identifierFrom(template, [{ uuid: first.uuid, number: String(number) }, values])
        : undefined,
      type: typeOfStep(settings, first.step),
      ...timesFor(settings.log, start, end),
      details: first.detail === undefined ? [] : [{ text: printableName(first.detail) }],
      outcomes: [compact({ value, details: Object.keys(note).length > 0 ? [note] : [] })],
      agents: this.agents.linksFor(first.by),
      objects: this.#linksOf(group),
      package: values.package,
    });
  }
}

export interface SipLog {
  readonly agents: readonly Agent[];
  /** The number of events. */
  readonly size: number;
  /** Generates them anew at each call, so that they are never all in memory. */
  events(): Iterable<Event>;
}

export function sipLogOf(snapshot: JournalSnapshot, occurrences = recordedOccurrences(snapshot)): SipLog {
  const writer = new EventWriter(snapshot);
  const groups = groupsOf(snapshot.plan, occurrences);
  for (const { first } of groups) writer.agents.linksFor(first.by);
  return {
    agents: writer.agents.all,
    size: groups.length,
    *events() {
      for (const [index, group] of groups.entries()) yield writer.eventOf(group, index + 1);
    },
  };
}

function recordedOccurrences({ plan, occurrences }: JournalSnapshot): readonly StepOccurrence[] {
  return occurrences.filter(({ step }) => isRecorded(plan, step));
}
