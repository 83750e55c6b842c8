import { counted } from '../../premis/display-text.js';
import { AnnalsError, failure, warning, type Problem } from '../../premis/problem.js';
import { toBase64 } from '../../proof/base64.js';
import { openCheckpoint, parseCheckpoint, type Checkpoint } from '../../proof/checkpoint.js';
import { verifierOf } from '../../proof/note.js';
import { checkProof } from '../../proof/saved-proof.js';
import { keyFileFor, readKey } from '../../service/admin/key-file.js';
import type { Command } from '../command.js';
import { dbOption, refuseStrayDefault, withScope, type StoreFlags } from '../flags/connection.js';
import { addKeyFlag, type KeyFlags } from '../flags/key-flag.js';
import { savedCheckpoint, savedText, savedVerifier } from '../flags/saved-files.js';
import { print, printable, printJson, printProblems } from '../output/output.js';
import { withLogProgress } from '../output/progress.js';

interface Flags extends StoreFlags, KeyFlags {
  readonly checkpoint?: string;
  readonly proof?: string;
  readonly key?: string;
  readonly json?: boolean;
}

async function verifyProof(file: string, { key, checkpoint, json }: Flags): Promise<void> {
  if (key === undefined)
    throw failure(
      'usage',
      'missing-key',
      'A proof is checked with a verifier key that you trust. Give it with --key.',
    );
  const earlier = checkpoint === undefined ? undefined : await savedCheckpoint(checkpoint);
  const { head, ...proved } = checkProof(await savedText(file), await savedVerifier(key), earlier);
  if (json) return printJson({ valid: true, ...proved, ...head, root: toBase64(head.root), problems: [] });
  const lines =
    proved.proof === 'inclusion'
      ? [
          `The proof holds: this is entry ${proved.sequence} of ${head.size} in the log ${head.origin}.`,
          proved.entry,
        ]
      : [
          `The proof holds: the ${head.size} entries of the log ${head.origin} begin with the ${proved.from} of the checkpoint.`,
        ];
  await print(lines.map((line) => `${printable(line)}\n`));
}

/** Checked with the key that was given, else with the store's own. */
async function checkpointIn(
  file: string,
  { key, db, keyFile }: Flags,
  warnings: Problem[],
): Promise<Checkpoint> {
  const text = await savedCheckpoint(file);
  if (key !== undefined) return openCheckpoint(text, await savedVerifier(key));
  const claimed = parseCheckpoint(text);
  const privateKey = await readKey(keyFileFor(db, keyFile));
  if (privateKey) return openCheckpoint(text, verifierOf(claimed.origin, privateKey));
  if (keyFile) {
    const message = `There is no signing key at ${keyFile}. Check --key-file, or give the verifier key with --key.`;
    throw failure('unavailable', 'key-unavailable', message);
  }
  const message =
    "The checkpoint's signature was not checked, since this store has no signing key. Give the verifier key with --key.";
  warnings.push(warning('signature-unchecked', message, { file }));
  return claimed;
}

async function verifyLogs(flags: Flags): Promise<void> {
  if (flags.key !== undefined && flags.checkpoint === undefined)
    throw failure('usage', 'invalid-option', '--key checks a signature. Give --checkpoint or --proof too.');
  const warnings: Problem[] = [];
  const checkpoint =
    flags.checkpoint === undefined ? undefined : await checkpointIn(flags.checkpoint, flags, warnings);
  const { verifyStore } = await import('../../service/admin/verify-and-reindex.js');
  const { valid, collections, problems } = await withScope(
    flags,
    ({ store }) =>
      withLogProgress((progress) =>
        verifyStore(store, { collection: flags.collection, checkpoint, progress }),
      ),
    { existing: true },
  );
  if (!valid) process.exitCode = 1;
  if (flags.json) return printJson({ valid, collections, problems: [...warnings, ...problems] });
  printProblems([...warnings, ...problems]);
  const lines = collections.map(({ name, valid, entries, root, firstDifference }) => {
    if (valid) return `${name}: ${counted(entries, 'entry', 'entries')} verified, root ${root}`;
    return `${name}: not verified${firstDifference === undefined ? '' : `, from entry ${firstDifference}`}`;
  });
  if (valid && checkpoint)
    lines.push(`The log begins with the ${counted(checkpoint.size, 'entry', 'entries')} of the checkpoint.`);
  if (!valid) lines.push('The store did not pass.');
  await print(lines.map((line) => `${printable(line)}\n`));
}

export function define(command: Command): void {
  addKeyFlag(command.addOption(dbOption()))
    .option('--collection <name>', 'one collection (default: all)')
    .summary('check the store, or a saved proof')
    .description(
      'Recomputes the tree and every index from the entries, and names the first entry that differs. With --proof it needs no store.',
    )
    .helpGroup('Proof:')
    .option(
      '--checkpoint <file>',
      'also check that the log begins with the entries of this earlier checkpoint',
    )
    .option('--proof <file>', 'check a proof from "annals prove" instead')
    .option('--key <vkey>', 'the verifier key, or a file that holds it')
    .option('--json', 'print the result as JSON')
    .examples(
      'annals verify --checkpoint last-year.checkpoint',
      'annals verify --proof event.proof --key log.vkey',
    )
    .action(async (flags: Flags) => {
      if (flags.proof === undefined) refuseStrayDefault(command);
      try {
        await (flags.proof === undefined ? verifyLogs(flags) : verifyProof(flags.proof, flags));
      } catch (thrown) {
        if (flags.json && thrown instanceof AnnalsError && thrown.kind === 'input')
          await printJson({ valid: false, problems: thrown.problems });
        throw thrown;
      }
    });
}
