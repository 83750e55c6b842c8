import { createUser, listUsers, removeUser, setPassword, setRole } from '../../service/access/users.js';
import type { Command } from '../command.js';
import { addRightsFlags, printAccounts, rightsOf, withStore, type AccountFlags } from '../flags/accounts.js';
import { addDbFlag, withScope } from '../flags/connection.js';
import { askPassword } from '../flags/password-prompt.js';
import { print } from '../output/output.js';

async function create(name: string, flags: AccountFlags): Promise<void> {
  const password = await askPassword();
  await withScope({ db: flags.db }, ({ store }) => createUser(store, { name, password, ...rightsOf(flags) }));
  await print(`Created the user ${name}.\n`);
}

async function changePassword(name: string, flags: AccountFlags): Promise<void> {
  const password = await askPassword();
  await withStore(flags, (store) => setPassword(store, name, password));
  await print(`Changed the password of ${name}, who is now signed out.\n`);
}

async function changeRole(name: string, flags: AccountFlags): Promise<void> {
  await withStore(flags, (store) => setRole(store, name, rightsOf(flags)));
  await print(
    `${name} now has the role ${flags.role} in ${flags.collection?.join(', ') ?? 'all collections'}.\n`,
  );
}

async function remove(name: string, flags: AccountFlags): Promise<void> {
  await withStore(flags, (store) => removeUser(store, name));
  await print(`Removed the user ${name}.\n`);
}

export function define(command: Command): void {
  const example = 'annals user create archivist --role admin';
  command
    .summary('create, list and change the users who sign in')
    .description(
      'A user signs in to the web pages, or sends name and password as Basic. A password is asked for at the terminal, or read from standard input.',
    )
    .helpGroup('Administration:')
    .examples(example);
  const subcommand = (signature: string, description: string) =>
    addDbFlag(command.command(signature).description(description));
  addRightsFlags(subcommand('create <name>', 'make a user')).examples(example).action(create);
  subcommand('list', 'list the users')
    .option('--json', 'print JSON')
    .examples('annals user list --json')
    .action(async (flags: AccountFlags) => printAccounts(await withStore(flags, listUsers), flags));
  subcommand('password <name>', "change a user's password, and end their sessions")
    .examples('annals user password archivist < password.txt')
    .action(changePassword);
  addRightsFlags(subcommand('set <name>', "replace a user's role and collections"))
    .examples('annals user set archivist --role read --collection maps')
    .action(changeRole);
  subcommand('remove <name>', 'remove a user').examples('annals user remove archivist').action(remove);
}
