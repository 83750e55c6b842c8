import type { Command } from 'commander';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../connection.js';
import { examples, print } from '../output.js';
import { addKeyFlag } from '../key-flag.js';
import { printForSaving } from '../saved-files.js';

interface Flags extends ConnectionFlags {
  readonly key?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addKeyFlag(addConnectionFlags(command))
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
      const checkpoint = await withAnnals(flags, (annals) => annals.checkpoint(), { existing: true });
      await (flags.json
        ? printForSaving(checkpoint)
        : print(flags.key ? `${checkpoint.verifierKey}\n` : checkpoint.note));
    });
}
