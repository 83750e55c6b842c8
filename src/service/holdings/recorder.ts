/** Stores the events of audits and publications, in the vocabulary of the collection's profile. */
import { randomUUID } from 'node:crypto';
import { COPY_DETAIL, copyOf } from '../../premis/custody.js';
import {
  compact,
  type ArchivalObject,
  type Event,
  type Identifier,
  type OutcomeMeaning,
  type PremisRecord,
  type StoredEvent,
} from '../../premis/model.js';
import { AnnalsError, isError, warning, type Problem } from '../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import type { Profile } from '../../profiles/profile.js';
import type { NamingScheme } from '../../profiles/template.js';
import { printableName } from '../../storage/file-names.js';
import type { Annals } from '../annals.js';
import type { Filters } from '../events/filters.js';
import { loadIngestSettings, resolveValues } from '../ingest-settings-files.js';
import { DEFAULT_PROFILE, isShipped, loadShippedProfile } from '../profile-files.js';
import { ANNALS_SOFTWARE, EventAgents, unnumbered } from './event-agents.js';

export type CopyLog = Pick<Annals, 'append' | 'info' | 'collection' | 'query'>;

export interface RecorderOptions {
  /** The collection's profile. A shipped one is found without this. */
  readonly profile?: Profile;
  /** Values for the profile's agents, such as `implementer`. */
  readonly set?: Readonly<Record<string, string>>;
}

/** A check or a replication of a copy. Without an object it is about all of it. */
export interface CopyEvent {
  readonly type: 'fix' | 'rep';
  readonly package: string;
  readonly location: string;
  readonly object?: Identifier;
  readonly outcome: OutcomeMeaning;
  readonly note: string;
  readonly time: string;
  /** For a file that no ingest has described. */
  readonly description?: ArchivalObject;
}

interface RecorderConfig extends NamingScheme {
  readonly profile: Profile;
}

async function loadConfig(profile: Profile, set: RecorderOptions['set']): Promise<RecorderConfig> {
  const loaded = await loadIngestSettings(profile);
  const agent = unnumbered(loaded.identifiers.agent);
  const settings = { ...loaded, identifiers: { ...loaded.identifiers, agent } };
  // An ingest's required values only go into file names, and these events name no new file.
  const needless = Object.keys(loaded.values).filter((name) => loaded.values[name] === null);
  const given = { ...Object.fromEntries(needless.map((name) => [name, 'unknown'])), ...set };
  const values = { ...resolveValues(settings, given, randomUUID()), package: undefined };
  return { profile, settings, values };
}

/** Falls back on the profile's word for a forced outcome, which may be its only one for a failure. */
function outcomeWord(profile: Profile, meaning: OutcomeMeaning): string | undefined {
  return profile.wordForOutcome(meaning) ?? profile.wordForOutcome(meaning, true);
}

function recordsOf(copyEvents: readonly CopyEvent[], config: RecorderConfig): PremisRecord[] {
  const { profile, settings } = config;
  const agents = new EventAgents(config);
  const links = agents.linksFor(ANNALS_SOFTWARE);
  const roles = settings.log.links === 'subject' ? undefined : ['source'];
  const takesLocation = profile.definition.members?.includes('location') ?? true;
  const events = copyEvents.map(({ type, object, location, outcome, note, time, package: within }): Event =>
    compact({
      kind: 'event',
      identifier: { type: 'UUID', value: randomUUID() },
      type: profile.wordForType(type, object ? 'file' : 'package') ?? type,
      dateTime: time,
      details: [{ text: (COPY_DETAIL + location).trim() }],
      outcomes: [compact({ value: outcomeWord(profile, outcome), details: [{ text: printableName(note) }] })],
      agents: links,
      objects: object && [compact({ ...object, roles })],
      package: within,
      extra: takesLocation ? { location } : undefined,
    }),
  );
  return [...agents.all, ...copyEvents.flatMap(({ description }) => description ?? []), ...events];
}

export class CopyRecorder {
  readonly warnings: Problem[] = [];
  readonly #log: CopyLog;
  readonly #config: RecorderConfig;

  private constructor(log: CopyLog, config: RecorderConfig) {
    this.#log = log;
    this.#config = config;
  }

  static async open(log: CopyLog, { profile, set }: RecorderOptions = {}): Promise<CopyRecorder> {
    const { profile: name } = await log.info();
    const own = profile ?? (await loadShippedProfile(isShipped(name) ? name : DEFAULT_PROFILE));
    return new CopyRecorder(log, await loadConfig(own, set));
  }

  #fits(copyEvent: CopyEvent): boolean {
    const { profile } = this.#config;
    return !recordsOf([copyEvent], this.#config).some((record) => profile.check(record).some(isError));
  }

  /** An event that the profile refuses goes to the default collection, as it does in an ingest. */
  async store(copyEvents: readonly CopyEvent[]): Promise<void> {
    if (copyEvents.length === 0) return;
    try {
      await this.#log.append(recordsOf(copyEvents, this.#config));
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError) || thrown.kind !== 'input') throw thrown;
      const fitting = copyEvents.filter((each) => this.#fits(each));
      const others = copyEvents.filter((each) => !this.#fits(each));
      if (others.length === 0 || (await this.#log.info()).name === DEFAULT_COLLECTION) throw thrown;
      await this.store(fitting);
      await (await CopyRecorder.open(this.#log.collection(DEFAULT_COLLECTION))).store(others);
      const message = `The profile ${this.#config.profile.name} refuses such an event, so it is in the collection "${DEFAULT_COLLECTION}". ${thrown.message}`;
      if (this.warnings.length === 0) this.warnings.push(warning('stored-elsewhere', message));
    }
  }

  /** The events of one type about the copy at `location`, wherever they were stored. */
  async *eventsAt(location: string, type: CopyEvent['type'], filters: Filters): AsyncGenerator<StoredEvent> {
    const isForeign = this.#config.profile.wordForType(type) === undefined;
    const log = isForeign ? this.#log.collection(DEFAULT_COLLECTION) : this.#log;
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await log.query({ ...filters, type }, { cursor });
      yield* page.events.filter((event) => copyOf(event) === location);
      cursor = page.next;
    }
  }
}
