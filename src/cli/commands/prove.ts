import { Option } from 'commander';
import { failure } from '../../premis/problem.js';
import type { Annals } from '../../service/annals.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { wholeNumber } from '../flags/flags.js';
import { addKeyFlag } from '../flags/key-flag.js';
import { printForSaving } from '../flags/saved-files.js';

interface Flags extends ConnectionFlags {
  readonly from?: number;
  readonly sequence?: number;
  readonly size?: number;
}

function proverOf(id: string | undefined, flags: Flags): (annals: Annals) => Promise<object> {
  const { from, sequence, size } = flags;
  if (id !== undefined && from === undefined) return (annals) => annals.prove(id, { sequence, size });
  if (id === undefined && from !== undefined) return (annals) => annals.proveConsistency(from, size);
  throw failure(
    'usage',
    'invalid-option',
    "Give either a record's id, or --from with the size of an earlier checkpoint.",
  );
}

export function define(command: Command): void {
  addKeyFlag(addConnectionFlags(command))
    .summary('prove that a record is in the log')
    .description(
      'Prints a proof that a record is in the log, or that the log has only grown. "annals verify --proof" checks it with the verifier key alone.',
    )
    .helpGroup('Proof:')
    .argument('[id]', 'an event, agent or object')
    .addOption(
      new Option('--sequence <n>', "prove this entry of the record's, not its latest")
        .argParser(wholeNumber(0))
        .conflicts('from'),
    )
    .option(
      '--from <size>',
      'prove that the log still begins with the entries of a checkpoint of this size',
      wholeNumber(0),
    )
    .option('--size <size>', 'prove it for the log as it was at this size', wholeNumber(0))
    .addOption(new Option('--json', 'a proof is always JSON').hideHelp())
    .examples(
      'annals prove 0b9a4c1e-7d52-4f0a-9c3b-5e8f1a2d6c47 > event.proof',
      'annals prove --from 1200 > growth.proof',
    )
    .action(async (id: string | undefined, flags: Flags) =>
      printForSaving(await withAnnals(flags, proverOf(id, flags), { existing: true })),
    );
}
