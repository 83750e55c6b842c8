import type { Command } from 'commander';
import { createToken, listTokens, revokeToken } from '../../service/access/tokens.js';
import {
  addRightsFlags,
  printAccounts,
  rightsOf,
  subcommand,
  withAnyStore,
  withStore,
  type AccountFlags,
} from '../flags/accounts.js';
import { examples, print } from '../output/output.js';

interface Flags extends AccountFlags {
  readonly expires?: string;
}

async function create(name: string, flags: Flags): Promise<void> {
  const wanted = { name, expires: flags.expires, ...rightsOf(flags) };
  await print(`${await withAnyStore(flags, (store) => createToken(store, wanted))}\n`);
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
    .addHelpText('after', examples(example));
  addRightsFlags(subcommand(command, 'create <name>', 'print a new token; it is shown only once', example))
    .option('--expires <when>', 'a length of time such as 90d, or a day (default: never)')
    .action(create);
  subcommand(command, 'list', 'list the tokens', 'annals token list --json')
    .option('--json', 'print JSON')
    .action(list);
  subcommand(command, 'revoke <name>', 'end a token at once', 'annals token revoke scanner').action(revoke);
}
