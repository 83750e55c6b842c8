/** What the commands for tokens and for users share. */
import { Option } from 'commander';
import type { Account } from '../../service/access/accounts.js';
import { ROLES, type Rights, type Role } from '../../service/access/caller.js';
import type { Store } from '../../store/index.js';
import type { Command } from '../command.js';
import { print, printJson } from '../output/output.js';
import { TextTable, type TextColumn } from '../output/table.js';
import { withScope, type StoreFlags } from './connection.js';
import { repeated } from './flags.js';

export interface AccountFlags extends Omit<StoreFlags, 'collection'> {
  readonly role: Role;
  readonly collection?: readonly string[];
  readonly json?: boolean;
}

export function addRightsFlags(command: Command): Command {
  return command
    .addOption(
      new Option('--role <role>', 'write also reads; admin also amends, retracts and manages')
        .choices(ROLES)
        .makeOptionMandatory(),
    )
    .option('--collection <name>', 'only in this collection; may be repeated (default: all)', repeated);
}

export function rightsOf({ role, collection }: AccountFlags): Rights {
  return { role, collections: collection };
}

/** The store must exist. Only a new account may be the first thing in one. */
export function withStore<T>({ db }: AccountFlags, work: (store: Store) => Promise<T>): Promise<T> {
  return withScope({ db }, ({ store }) => work(store), { existing: true });
}

export function printAccounts(
  accounts: readonly Account[],
  { json }: AccountFlags,
  more: readonly TextColumn<Account>[] = [],
): Promise<void> {
  const table = new TextTable<Account>([
    { title: 'name', cell: ({ name }) => name },
    { title: 'role', cell: ({ role }) => role },
    { title: 'collections', cell: ({ collections }) => collections?.join(', ') ?? '(all)' },
    { title: 'created', cell: ({ created }) => created.slice(0, 10) },
    ...more,
  ]);
  return json ? printJson(accounts) : print(table.format(accounts));
}
