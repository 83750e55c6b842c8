import type { AgentInput, EventInput } from '../formats/json/record.js';
import type { Source } from '../formats/source.js';
import type { PremisRecord, StoredAgent, StoredEvent, StoredRecord } from '../premis/model.js';
import type { ConsistencyProof, InclusionProof } from '../proof/saved-proof.js';
import type { AgentPage, EventPage, Stats, Version } from '../store/index.js';
import type { CollectionInfo } from './admin/collections.js';
import type { LogOptions } from './admin/log.js';
import type { ProveOptions, SignedCheckpoint } from './admin/proofs.js';
import type { Registration } from './events/agents.js';
import type { Amended, ChangeOptions } from './events/amend.js';
import type { Filters } from './events/filters.js';
import type { History, HistorySubject } from './events/history.js';
import type { ImportOptions, ImportSummary } from './events/import/import.js';
import type { Receipt } from './events/import/record.js';
import type { QueryOptions } from './events/query.js';
import type { PageOptions } from './paging.js';
import type { ReportName, ReportOptions, Reports } from './reports/report.js';

export interface RecordOptions {
  /** The zone of times that have none, in place of the collection's. */
  readonly timezone?: string;
}

/**
 * One collection of an event log, in a database (`open`) or behind a service (`connect`).
 * A failure that the caller can act on is an `AnnalsError`.
 */
export interface Annals {
  /** Stores events, all or none. Each needs a type, and one without a time happens now. */
  record(events: EventInput | readonly EventInput[], options?: RecordOptions): Promise<Receipt>;
  /** Stores finished events with their agents and objects, all or none, just as they are. */
  append(records: readonly PremisRecord[], options?: RecordOptions): Promise<Receipt>;
  /** Imports a file in any format, by its path or as a source. Its faults are in the summary. */
  import(file: string | Source, options?: ImportOptions): Promise<ImportSummary>;

  /** A page of events, newest first. */
  query(filters?: Filters, options?: QueryOptions): Promise<EventPage>;
  count(filters?: Filters): Promise<number>;
  stats(filters?: Filters): Promise<Stats>;
  /** A page of an object's or a package's events, oldest first. */
  history(subject: HistorySubject, options?: QueryOptions): Promise<History>;
  /** Every matching event, oldest first, with the agents and objects that it links to. */
  export(filters?: Filters): AsyncIterable<StoredRecord>;
  /** A page of a report, with its counts. */
  report<Name extends ReportName>(name: Name, options?: ReportOptions[Name]): Promise<Reports[Name]>;

  /** By its id, in any spelling. */
  event(id: string): Promise<StoredEvent>;
  amend(id: string, event: EventInput, options?: ChangeOptions): Promise<Amended<StoredEvent>>;
  retract(id: string, options?: ChangeOptions): Promise<void>;
  versions(id: string): Promise<readonly Version[]>;

  agents(options?: PageOptions): Promise<AgentPage>;
  /** By its id or an identifier. */
  agent(name: string): Promise<StoredAgent>;
  registerAgent(agent: AgentInput): Promise<Registration>;
  amendAgent(name: string, agent: AgentInput, options?: ChangeOptions): Promise<Amended<StoredAgent>>;
  retractAgent(name: string, options?: ChangeOptions): Promise<void>;

  /** The log's entries, oldest first, each exactly as it was hashed. A redacted one gives its leaf hash. */
  log(options?: LogOptions): AsyncIterable<string>;
  /** The log's size and root as they are now, signed. */
  checkpoint(): Promise<SignedCheckpoint>;
  /** Proves that an event, agent or object is in the log. */
  prove(id: string, options?: Omit<ProveOptions, 'kind'>): Promise<InclusionProof>;
  /** Proves that the log has only grown since it had `from` entries. */
  proveConsistency(from: number, to?: number): Promise<ConsistencyProof>;

  /** The collection's settings and size. */
  info(): Promise<CollectionInfo>;
  /** Another collection of the same store, through the same connection. */
  collection(name: string): Annals;
  /** Finishes the writes in flight, and ends the connection for all collections. */
  close(): Promise<void>;
}
