import { DEFAULT_COLLECTION, DEFAULT_LOCATION } from '../premis/product.js';
import { openStore, type StoreOptions } from '../store/index.js';
import { keyFileFor } from './admin/key-file.js';
import { NO_KEY, signingKey, type SigningKey } from './admin/signing-key.js';
import type { Annals } from './annals.js';
import { countEvents, queryEvents, statsOf } from './events/query.js';
import type { Scope } from './scope.js';

// All but queries is loaded on first use, since a query has no need to wait for it.
const versioning = () => import('./events/versions.js');
const recording = () => import('./events/import/record.js');
const amending = () => import('./events/amend.js');
const registry = () => import('./events/agents.js');
const proving = () => import('./admin/proofs.js');

export function localAnnals(scope: Scope, key: SigningKey = NO_KEY): Annals {
  const agent = async (name: string) => (await registry()).agentNamed(scope, name);
  return {
    record: async (events, options) =>
      (await recording()).recordValues(scope, [events].flat(), { timezone: options?.timezone, live: true }),
    append: async (records, options) =>
      (await recording()).recordValues(scope, records, { timezone: options?.timezone }),
    async import(file, options) {
      const [{ importSource }, { fileSource }] = await Promise.all([
        import('./events/import/import.js'),
        import('../formats/source.js'),
      ]);
      return importSource(scope, typeof file === 'string' ? fileSource(file) : file, options);
    },

    query: (filters, options) => queryEvents(scope, filters, options),
    count: (filters) => countEvents(scope, filters),
    stats: (filters) => statsOf(scope, filters),
    history: async (subject, options) =>
      (await import('./events/history.js')).historyOf(scope, subject, options),
    async *export(filters) {
      yield* (await import('./events/export.js')).exportRecords(scope, filters);
    },
    report: async (name, options) => (await import('./reports/report.js')).report(scope, name, options),

    event: async (id) => (await versioning()).recordWithId(scope, 'event', id),
    async amend(id, event, options) {
      const { amendRecord, recordFrom } = await amending();
      return amendRecord(scope, 'event', id, () => recordFrom(event, 'event'), options);
    },
    retract: async (id, options) =>
      void (await (await amending()).retractRecord(scope, 'event', id, options)),
    versions: async (id) => (await versioning()).versionsOf(scope, id, 'event'),

    agents: async (options) => (await registry()).listAgents(scope, options),
    agent,
    registerAgent: async (input) =>
      (await registry()).registerAgent(scope, (await amending()).recordFrom(input, 'agent')),
    async amendAgent(name, input, options) {
      const { amendRecord, recordFrom } = await amending();
      return amendRecord(scope, 'agent', (await agent(name)).id, () => recordFrom(input, 'agent'), options);
    },
    retractAgent: async (name, options) =>
      void (await (await amending()).retractRecord(scope, 'agent', (await agent(name)).id, options)),

    async *log(options) {
      const { logLines } = await import('./admin/log.js');
      for await (const lines of logLines(scope, options)) yield* lines.split('\n').slice(0, -1);
    },
    checkpoint: async () => (await proving()).checkpointOf(scope, key),
    prove: async (id, options) => (await proving()).proveRecord(scope, key, id, options),
    proveConsistency: async (from, to) => (await proving()).proveConsistency(scope, key, from, to),

    info: async () => (await import('./admin/collections.js')).collectionInfo(scope),
    collection: (collection) => localAnnals({ ...scope, collection }, key),
    close: () => scope.store.close(),
  };
}

export interface OpenOptions extends StoreOptions {
  readonly collection?: string;
  /** Who the log says sent its entries. */
  readonly sender?: string;
  /** The key that signs checkpoints. By default it lies beside the database, and is made on first use. */
  readonly keyFile?: string;
}

/** Opens a store by its SQLite path or `postgres://` URL, and creates it if it is not there. */
export async function open(location = DEFAULT_LOCATION, options: OpenOptions = {}): Promise<Annals> {
  const { collection = DEFAULT_COLLECTION, sender, keyFile, ...storeOptions } = options;
  const store = await openStore(location, storeOptions);
  return localAnnals({ store, collection, sender }, signingKey(keyFileFor(location, keyFile)));
}
