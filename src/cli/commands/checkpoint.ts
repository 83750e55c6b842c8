import { failure } from '../../premis/problem.js';
import { keyFileFor } from '../../service/admin/key-file.js';
import type { SignedCheckpoint } from '../../service/admin/proofs.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, withScope, type ConnectionFlags } from '../flags/connection.js';
import { addKeyFlag, announceKey, keyOf } from '../flags/key-flag.js';
import { printForSaving } from '../flags/saved-files.js';
import { print } from '../output/output.js';

interface Flags extends ConnectionFlags {
  readonly key?: boolean;
  readonly newKey?: boolean;
  readonly json?: boolean;
}

async function withNewKey(flags: Flags): Promise<SignedCheckpoint> {
  if (flags.server !== undefined) {
    const message =
      'A service cannot be told to change its key. Run this where the database is, and name that with --db.';
    throw failure('usage', 'database-needed', message);
  }
  const { changeKey } = await import('../../service/admin/change-key.js');
  const { checkpointOf } = await import('../../service/admin/proofs.js');
  const file = keyFileFor(flags.db, flags.keyFile);
  return withScope(
    flags,
    async (scope) => {
      // A mistyped collection is refused before anything changes.
      await scope.store.collection(scope.collection);
      await changeKey(scope, file, announceKey(file));
      console.error(
        `This store signs with the key in ${file} from now on, and each collection's log says so. Give that file to every instance, and the new verifier keys ("annals checkpoint --key") to whoever checks its checkpoints.`,
      );
      return checkpointOf(scope, keyOf(flags));
    },
    { existing: true },
  );
}

export function define(command: Command): void {
  addKeyFlag(addConnectionFlags(command))
    .summary('sign the present state of the log')
    .description(
      "Prints a signed checkpoint of the log's size and root. Kept somewhere else, it shows any later change to the entries so far.",
    )
    .helpGroup('Proof:')
    .option('--key', 'print the verifier key instead: the public key that checks checkpoints and proofs')
    .option(
      '--new-key',
      "first change the store's key to that in --key-file, which is made if it is missing; this is logged",
    )
    .option('--json', 'print the checkpoint, its parts and the verifier key as JSON')
    .examples('annals checkpoint > today.checkpoint', 'annals checkpoint --key > log.vkey')
    .action(async (flags: Flags) => {
      const checkpoint = await (flags.newKey
        ? withNewKey(flags)
        : withAnnals(flags, (annals) => annals.checkpoint(), { existing: true }));
      await (flags.json
        ? printForSaving(checkpoint)
        : print(flags.key ? `${checkpoint.verifierKey}\n` : checkpoint.note));
    });
}
