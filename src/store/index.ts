/**
 * The store's only door. `Store` hands out transactions, and a function that takes a `View` works within one.
 * Tables, SQL and engines stay behind it.
 */
export { TIME_SLICE, TooHeavy, sharedStore } from './engines/shared-engine.js';
export { sharedReads } from './engines/shared-reads.js';
export { isPostgres, openStore, type StoreOptions } from './open.js';
export { NO_KEY_YET } from './properties.js';
export type { Store, StoreScope } from './store.js';

// Collections and their logs
export {
  DEFAULT_SETTINGS,
  indexWithIfEmpty,
  needsReindex,
  type Collection,
  type CollectionRange,
  type View,
} from './log/collections.js';
export { leavesFitting } from './log/entry-chunks.js';
export type { ImportedFile, Settings } from './log/entry.js';
export { leafLine, leafPages } from './log/leaves.js';
export { rangeHash } from './log/nodes.js';
export { pushPosition, savePushPosition } from './log/push-positions.js';
export { redactRecord } from './log/redact.js';

// Appending, and imports
export { admit, type Admitted, type AppendResult, type Submission } from './log/append/admission.js';
export { Draft } from './log/append/draft.js';
export { DryRun } from './log/append/dry-run.js';
export { isKnownByContent } from './log/append/fingerprint.js';
export type { Mismatch } from './log/append/known-records.js';
export { isBatchName, newBatch } from './log/imports/batch-names.js';
export { listBatches, type Batch, type BatchFiles } from './log/imports/list.js';
export { planUndo, undoBatch, type Kept, type UndoPlan } from './log/imports/undo.js';

// Events, agents and objects
export { agentIssuePage, type AgentIssue } from './events/agent-issues.js';
export { agentPage, agentsIdentified, cursorAtName, findAgent, type AgentPage } from './events/agents.js';
export { changesAfter, type LogChanges } from './events/changes.js';
export { newestDescriptions, type Mention } from './events/descriptions.js';
export { eventNamed, latestEvent } from './events/event-lookup.js';
export {
  describePage,
  eventCount,
  eventPage,
  sampleEvents,
  type EventPage,
  type EventsWanted,
} from './events/event-pages.js';
export { NOT_STATED } from './events/indexes/classes.js';
export { isFinalized } from './events/indexes/links.js';
export { eventsAfter, numberedAgents, numberedEventPage } from './events/numbered-pages.js';
export type { EventOrder, NumberedPage, NumberedQuery } from './events/numbered-pages.js';
export { objectsIdentified, objectsNamed, onlyObjectEndingIn } from './events/objects.js';
export type { Slice } from './events/planner/ordered-lists.js';
export type { Criteria, TimeRange } from './events/planner/selection.js';
export {
  asStored,
  currentEntry,
  eachVersion,
  entriesAbout,
  hasCurrentVersion,
  versionAt,
  type Version,
} from './events/records.js';
export { eventStats, type MonthTotal, type Stats, type Total } from './events/stats.js';
export { allDescriptions, NewDescriptions } from './events/stream-records.js';
export type { StoredOfKind } from './log/entries.js';

// Files, packages and their copies
export { ruleBasisOf } from './holdings/facts/rules.js';
export { DEFAULT_POLICY, type FixityPolicy, type CopyStatus } from './holdings/fixity-policy.js';
export { copyPage, type FixityCounts } from './holdings/queries/copies.js';
export { failurePage, type FailedEvent } from './holdings/queries/failures.js';
export { incompletePage, isIndexedBy, type IncompleteObject } from './holdings/queries/incomplete.js';
export type { Label } from './holdings/queries/labels.js';
export { lastChecks } from './holdings/queries/last-checks.js';
export { statusOfObjects, type ObjectStatus } from './holdings/queries/object-status.js';
export { packagesOfEvents } from './holdings/queries/packages.js';

// Accounts
export {
  ROLES,
  type AccountKind,
  type Accounts,
  type Role,
  type StoredAccount,
} from './accounts/accounts.js';

// The store as a whole. This code is loaded on first use, so that other commands start sooner.
export type { Reindexed, ReindexOptions } from './verify/reindex.js';
export type { Verification, VerifyOptions } from './verify/verify-store.js';

function lazy<Args extends unknown[], Result>(load: () => Promise<(...args: Args) => Promise<Result>>) {
  return async (...args: Args) => (await load())(...args);
}

export const isBackup = lazy(async () => (await import('./backup/backup-format.js')).isBackup);
export const openBackup = lazy(async () => (await import('./backup/backup-reader.js')).openBackup);
export const backUp = lazy(async () => (await import('./backup/backup.js')).backUp);
export const restore = lazy(async () => (await import('./backup/restore.js')).restore);
export const rebuildIndexes = lazy(async () => (await import('./verify/reindex.js')).rebuildIndexes);
export const checkStore = lazy(async () => (await import('./verify/verify-store.js')).checkStore);
