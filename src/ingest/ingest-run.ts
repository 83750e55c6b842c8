import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { isUri } from '../premis/identifiers.js';
import type { PremisRecord } from '../premis/model.js';
import { AnnalsError, warning, type OwnProblem, type Problem } from '../premis/problem.js';
import type { ProblemCode } from '../premis/problem-codes.js';
import { DEFAULT_COLLECTION } from '../premis/product.js';
import { termCode } from '../premis/terms/crosswalk.js';
import { termIri } from '../premis/terms/vocabularies.js';
import { STEP_TYPES, type IngestStep } from '../profiles/ingest-settings.js';
import type { Annals } from '../service/annals.js';
import { ANNALS_SOFTWARE, unnumbered } from '../service/holdings/event-agents.js';
import { systemClock, type Clock, type TaskOptions } from '../service/holdings/task-options.js';
import { printableName } from '../storage/file-names.js';
import { Hasher, inParallel } from '../storage/hashing.js';
import { describeItem, sipLogOf, type JournalSnapshot } from './events.js';
import type { IngestItem, IngestPlan, Journal, StepOccurrence } from './journal.js';

/** The part of `Annals` that an ingest uses. */
export type EventStore = Pick<Annals, 'append' | 'info' | 'collection' | 'count'>;

export interface IngestRunOptions extends TaskOptions {
  /** Go on after a failed check, and record that. An infection or a checksum mismatch cannot be forced. */
  readonly force?: boolean;
}

/** An occurrence as a step reports it. By default it succeeded, by Annals itself, and ended just now. */
export type NewOccurrence = Pick<StepOccurrence, 'step'> & Partial<StepOccurrence>;

const BATCH = 2000;

/** What the steps of one run share: the journal, the hasher, and the failures so far. Close it in a `finally`. */
export class IngestRun {
  readonly sip: string;
  readonly journal: Journal;
  readonly plan: IngestPlan;
  readonly hasher = new Hasher();
  readonly warnings: Problem[] = [];
  readonly now: Clock;
  readonly force: boolean;
  readonly onProgress: NonNullable<TaskOptions['onProgress']>;
  readonly #store: EventStore;
  readonly #failed: StepOccurrence[] = [];
  readonly #errors: Problem[] = [];

  constructor(sip: string, journal: Journal, plan: IngestPlan, store: EventStore, options: IngestRunOptions) {
    this.sip = sip;
    this.journal = journal;
    this.plan = plan;
    this.#store = store;
    this.now = options.clock ?? systemClock;
    this.force = options.force ?? false;
    this.onProgress = options.onProgress ?? (() => {});
  }

  get snapshot(): JournalSnapshot {
    return { plan: this.plan, items: this.journal.items, occurrences: this.journal.occurrences };
  }

  get sources(): IngestItem[] {
    return this.journal.items.filter(({ derivedFrom }) => derivedFrom === undefined);
  }

  get sourceNames(): string[] {
    return this.sources.map(({ originalName }) => originalName);
  }

  staged(item: Pick<IngestItem, 'staged'>): string {
    return join(this.journal.staging, item.staged);
  }

  occurrence(occurrence: NewOccurrence): StepOccurrence {
    const { end = this.now(), start = end } = occurrence;
    return { uuid: randomUUID(), result: 'success', by: ANNALS_SOFTWARE, ...occurrence, start, end };
  }

  /** Journals it, together with the items that it changed. */
  record(occurrence: NewOccurrence, ...items: IngestItem[]): void {
    this.journal.add({ items, occurrences: [this.occurrence(occurrence)] });
  }

  has(step: IngestStep): boolean {
    return this.journal.occurrences.some((occurrence) => occurrence.step === step);
  }

  /** The items for which the step is not yet journalled, or not in a way that `matches`. */
  pending(items: readonly IngestItem[], step: IngestStep, matches?: (done: StepOccurrence) => boolean) {
    const isDone = (each: StepOccurrence) => each.step === step && (matches?.(each) ?? true);
    const done = new Set(this.journal.occurrences.filter(isDone).map(({ item }) => item));
    return items.filter(({ number }) => !done.has(number));
  }

  async each<T>(task: string, items: readonly T[], action: (item: T) => Promise<void> | void): Promise<void> {
    let done = 0;
    if (items.length > 0) this.onProgress({ task, done, total: items.length });
    await inParallel(items, async (item) => {
      await action(item);
      this.onProgress({ task, done: (done += 1), total: items.length });
    });
  }

  warn(code: ProblemCode, message: string, item?: Pick<IngestItem, 'originalName'>): void {
    this.warnings.push(warning(code, message, item && { file: printableName(item.originalName) }));
  }

  /** Notes a failure, at which the next `stopIfFailed` stops. It is not journalled, so a later run checks again. */
  fail(occurrence: NewOccurrence, problem: Pick<OwnProblem, 'code' | 'message' | 'file'>): void {
    const item = this.journal.item(occurrence.item);
    this.#failed.push(this.occurrence({ result: 'failure', ...occurrence }));
    this.#errors.push({ severity: 'error', file: item && printableName(item.originalName), ...problem });
  }

  /** As `fail`, unless the ingest is forced. */
  failUnlessForced(occurrence: NewOccurrence, code: ProblemCode, cause: string): void {
    if (!this.force)
      return this.fail(occurrence, { code, message: `${cause} Mend the file, or go on with --force.` });
    this.record({ result: 'forced', ...occurrence });
    this.warn(code, cause, this.journal.item(occurrence.item));
  }

  /** In batches, each with the agents, since a collection's profile may ask for their descriptions. */
  async store(records: Iterable<PremisRecord>, store = this.#store): Promise<void> {
    const agents: PremisRecord[] = [];
    const batch: PremisRecord[] = [];
    for (const record of records) {
      (record.kind === 'agent' ? agents : batch).push(record);
      if (batch.length === BATCH) await store.append([...agents, ...batch.splice(0)]);
    }
    if (batch.length > 0) await store.append([...agents, ...batch]);
  }

  async stopIfFailed(): Promise<void> {
    if (this.#errors.length === 0) return;
    const problems = this.#errors;
    try {
      await this.store(this.#failureRecords()).catch(async (thrown: unknown) => {
        if (!(thrown instanceof AnnalsError) || thrown.kind !== 'input') throw thrown;
        await this.store(this.#failureRecords(), this.#store.collection(DEFAULT_COLLECTION));
        const message = `The collection's profile has no words for this failure, so its event is in the collection "${DEFAULT_COLLECTION}".`;
        problems.push(warning('stored-elsewhere', message));
      });
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError)) throw thrown;
      problems.push(...thrown.problems);
    }
    throw new AnnalsError('input', problems);
  }

  /**
   * Numbered identifiers belong to the SIP, where a later attempt gives them out anew, so these records
   * have UUIDs, and their agents go by name. A failure is stored even where the profile has no event for its step.
   */
  *#failureRecords(): Generator<PremisRecord> {
    const { settings } = this.plan;
    const { file, event, agent } = settings.identifiers;
    const unique = { type: 'URI', value: 'urn:uuid:{uuid}' };
    const isNumbered = (...templates: string[]) => templates.some((template) => template.includes('{number'));
    const identifiers = {
      ...settings.identifiers,
      file: isNumbered(file.value, settings.paths.source) ? unique : file,
      event: event && isNumbered(event.value) ? unique : event,
      agent: unnumbered(agent),
    };
    const events = { ...settings.events };
    for (const { step } of this.#failed) {
      const code = isUri(settings.outcomes.failure ?? '') && termCode('eventType', STEP_TYPES[step]);
      events[step] ||= code ? { type: termIri('eventType', code) } : {};
    }
    const plan = { ...this.plan, settings: { ...settings, identifiers, events } };
    const log = sipLogOf({ ...this.snapshot, plan }, this.#failed);
    yield* log.agents;
    for (const number of new Set(this.#failed.map(({ item }) => item))) {
      const item = this.journal.item(number);
      if (item) yield describeItem(plan, item);
    }
    yield* log.events();
  }

  async close(): Promise<void> {
    await this.hasher.close();
    await this.journal.close();
  }
}
