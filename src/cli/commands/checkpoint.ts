import type { Command } from 'commander';
import { checkpointOf } from '../../service/proofs.js';
import { addStoreFlags, withScope, type StoreFlags } from '../connection.js';
import { examples, print, printJson } from '../output.js';
import { addKeyFlag, keyOf, type KeyFlags } from '../key-flag.js';

interface Flags extends StoreFlags, KeyFlags {
  readonly key?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addKeyFlag(addStoreFlags(command))
    .summary('sign the present state of the log')
    .description(
      "Prints a signed checkpoint of the log's size and root. Kept somewhere else, it shows any later change to the entries so far.",
    )
    .helpGroup('Proof:')
    .option('--key', 'print the verifier key instead: the public key that checks checkpoints and proofs')
    .option('--json', 'print the checkpoint, its parts and the verifier key as JSON')
    .addHelpText(
      'after',
      examples('annals checkpoint > today.checkpoint', 'annals checkpoint --key > log.vkey'),
    )
    .action(async (flags: Flags) => {
      const checkpoint = await withScope(flags, (scope) => checkpointOf(scope, keyOf(flags)));
      await (flags.json
        ? printJson(checkpoint)
        : print(flags.key ? `${checkpoint.verifierKey}\n` : checkpoint.note));
    });
}
