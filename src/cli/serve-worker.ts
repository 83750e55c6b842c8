/** The program of the processes to which `annals serve` hands its heavy requests. */
import type { AccessOptions } from '../http/access/guard.js';
import { buildServer } from '../http/server.js';
import { serveAsWorker } from '../http/workers/worker.js';
import { openStore } from '../store/index.js';
import type { StoreFlags } from './flags/connection.js';
import { keyOf, type KeyFlags } from './flags/key-flag.js';

export interface ServeFlags extends AccessOptions, KeyFlags, StoreFlags {
  readonly host: string;
  readonly port: number;
  readonly logLevel: string;
  readonly replica?: string;
  readonly untCollection?: string;
}

export interface WorkerSettings extends ServeFlags {
  readonly storeId: string;
}

serveAsWorker(async (settings: WorkerSettings, share) => {
  const { db, replica, storeId } = settings;
  // The server has given any warning about the database already.
  const store = await openStore(db, { replica, existing: true, emptiesWal: true, warn: () => {} });
  if (store.id !== storeId)
    throw new Error('The database holds another store than when the service started.');
  // The server logs each request itself.
  const logLevel = ['debug', 'info'].includes(settings.logLevel) ? 'warn' : settings.logLevel;
  return buildServer(share(store), { ...settings, logLevel, signingKey: keyOf(settings) });
});
