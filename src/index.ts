/** The library. All that is exported here keeps working in later releases; nothing else is public. */
export { connect, type ConnectOptions } from './client/connect.js';
export { ingest, type IngestOptions, type IngestSummary } from './ingest/ingest.js';
export { AnnalsError, type FailureKind, type Problem } from './premis/problem.js';
export { read, validate, write, type Input, type Validation } from './service/events/files/files.js';
export { open, type OpenOptions } from './service/local.js';

export type { ReadOptions } from './formats/format.js';
export type { AgentInput, EventInput } from './formats/json/record.js';
export type { Source } from './formats/source.js';
export type {
  Agent,
  ArchivalObject,
  Authority,
  Digest,
  Event,
  FileFormat,
  Identifier,
  Link,
  Normalized,
  Note,
  Outcome,
  OutputRecord,
  PremisRecord,
  Statement,
  StoredAgent,
  StoredEvent,
  StoredObject,
  StoredRecord,
} from './premis/model.js';
export type { Registration } from './service/events/agents.js';
export type { Amended, ChangeOptions } from './service/events/amend.js';
export type { Annals, RecordOptions } from './service/annals.js';
export type { CollectionInfo } from './service/admin/collections.js';
export type { Filters } from './service/events/filters.js';
export type { History, HistorySubject } from './service/events/history.js';
export type { ImportOptions, ImportProgress, ImportSummary } from './service/events/import/import.js';
export type { PageOptions } from './service/paging.js';
export type { QueryOptions } from './service/events/query.js';
export type { Acknowledgement, Receipt } from './service/events/import/record.js';
export type { ReportName, ReportOptions, Reports } from './service/reports/report.js';
export type { AgentPage, EventPage, MonthTotal, Stats, Total, Version } from './store/index.js';
