import { createToken, listTokens, revokeToken } from '../../service/access/tokens.js';
import type { Command } from '../command.js';
import { addRightsFlags, printAccounts, rightsOf, withStore, type AccountFlags } from '../flags/accounts.js';
import { addDbFlag, withScope } from '../flags/connection.js';
import { print } from '../output/output.js';

interface Flags extends AccountFlags {
  readonly expires?: string;
}

async function create(name: string, flags: Flags): Promise<void> {
  const wanted = { name, expires: flags.expires, ...rightsOf(flags) };
  const secret = await withScope({ db: flags.db }, ({ store }) => createToken(store, wanted));
  await print(`${secret}\n`);
}

async function list(flags: Flags): Promise<void> {
  await printAccounts(await withStore(flags, listTokens), flags, [
    { title: 'expires', cell: ({ expires }) => expires?.slice(0, 10) },
    { title: 'state', cell: ({ state }) => state },
  ]);
}

async function revoke(name: string, flags: Flags): Promise<void> {
  await withStore(flags, (store) => revokeToken(store, name));
  await print(`Revoked the token ${name}.\n`);
}

export function define(command: Command): void {
  const example = 'annals token create scanner --role write --collection maps --expires 90d';
  command
    .summary('create, list and revoke tokens for programs')
    .description(
      'A program sends its token as Bearer or Basic. Once a token or a user has been made, the service asks for credentials for good.',
    )
    .helpGroup('Administration:')
    .examples(example);
  const subcommand = (signature: string, description: string) =>
    addDbFlag(command.command(signature).description(description));
  addRightsFlags(subcommand('create <name>', 'print a new token; it is shown only once'))
    .option('--expires <when>', 'a length of time such as 90d, or a day (default: never)')
    .examples(example)
    .action(create);
  subcommand('list', 'list the tokens')
    .option('--json', 'print JSON')
    .examples('annals token list --json')
    .action(list);
  subcommand('revoke <name>', 'end a token at once').examples('annals token revoke scanner').action(revoke);
}
