/** The flags that say which store and collection a command works on. */
import { Option, type Command as BaseCommand } from 'commander';
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { failure } from '../../premis/problem.js';
import { DEFAULT_COLLECTION, DEFAULT_LOCATION } from '../../premis/product.js';
import type { Annals } from '../../service/annals.js';
import type { Scope } from '../../service/scope.js';
import type { StoreOptions } from '../../store/index.js';
import type { Command } from '../command.js';
import { keyOf, type KeyFlags } from './key-flag.js';

export interface StoreFlags {
  readonly db: string;
  readonly collection?: string;
}

export interface ConnectionFlags extends StoreFlags, KeyFlags {
  readonly server?: string;
}

export function dbOption(): Option {
  return new Option('--db <location>', 'an SQLite file or a postgres:// URL')
    .env('ANNALS_DB')
    .default(DEFAULT_LOCATION);
}

/** With ANNALS_SERVER set, a user who forgot --db would verify or back up a local store and take it for the service's. */
export function refuseStrayDefault(command: BaseCommand): void {
  const remote = command.options.some(({ long }) => long === '--server');
  if (remote || !process.env.ANNALS_SERVER || command.getOptionValueSource('db') !== 'default') return;
  const message =
    'This command works on a database, and cannot use the service in ANNALS_SERVER. Run it where the database is, and name that with --db.';
  throw failure('usage', 'database-needed', message);
}

export function addDbFlag(command: Command): Command {
  return command.addOption(dbOption()).hook('preAction', refuseStrayDefault);
}

/** For a command that needs the database itself. */
export function addStoreFlags(command: Command): Command {
  return addDbFlag(command).option('--collection <name>', 'the collection (default: "default")');
}

/** A flag overrides the environment, and there ANNALS_SERVER overrides ANNALS_DB. */
function chooseDbOrServer(command: BaseCommand): void {
  const typed = (flag: string) => command.getOptionValueSource(flag) === 'cli';
  if (typed('db') && typed('server'))
    throw failure('usage', 'invalid-option', 'Give either --db or --server, not both.');
  if (typed('db') || (!typed('server') && command.getOptionValue('server') === ''))
    command.setOptionValue('server', undefined);
}

/** For a command that works through the `Annals` interface. */
export function addConnectionFlags(command: Command): Command {
  const description = 'use a running service in place of a database, with the token in ANNALS_TOKEN';
  return addStoreFlags(command)
    .addOption(new Option('--server <url>', description).env('ANNALS_SERVER'))
    .hook('preAction', chooseDbOrServer);
}

function localUser(): string | undefined {
  try {
    return `local:${userInfo().username}`;
  } catch {
    // A container's user may have no name.
    return undefined;
  }
}

/** Set `options.existing` for a command that would wrongly succeed on a new, empty store. */
export async function withScope<T>(
  flags: StoreFlags,
  work: (scope: Scope) => Promise<T>,
  options: StoreOptions = {},
): Promise<T> {
  const { db, collection = DEFAULT_COLLECTION } = flags;
  const absent = !db.includes('://') && !existsSync(db);
  const { openStore } = await import('../../store/index.js');
  const store = await openStore(db, { warn: ({ message }) => console.error(message), ...options });
  if (absent) console.error(`Created a new store at ${db}.`);
  try {
    return await work({ store, collection, sender: localUser() });
  } finally {
    await store.close();
  }
}

export async function withAnnals<T>(
  flags: ConnectionFlags,
  work: (annals: Annals) => Promise<T>,
  options?: StoreOptions,
): Promise<T> {
  const { server, collection } = flags;
  if (server === undefined) {
    const { localAnnals } = await import('../../service/local.js');
    return withScope(flags, (scope) => work(localAnnals(scope, keyOf(flags))), options);
  }
  const { connect } = await import('../../client/connect.js');
  const annals = await connect(server, process.env.ANNALS_TOKEN, { collection });
  try {
    return await work(annals);
  } finally {
    await annals.close();
  }
}
