/** The flag that says which key signs checkpoints. */
import { Option } from 'commander';
import { keyFileFor } from '../../service/admin/key-file.js';
import type { SigningKey } from '../../service/admin/signing-key.js';
import type { Command } from '../command.js';

export interface KeyFlags {
  readonly db: string;
  readonly keyFile?: string;
}

export function addKeyFlag(command: Command): Command {
  const description = 'the key that signs checkpoints (default: annals-signing.key beside the database)';
  return command.addOption(new Option('--key-file <file>', description).env('ANNALS_KEY_FILE'));
}

export function announceKey(file: string): () => void {
  return () => console.error(`Created a new signing key at ${file}. Keep a copy: backups do not hold it.`);
}

export function keyOf({ db, keyFile }: KeyFlags): SigningKey {
  const file = keyFileFor(db, keyFile);
  let key: SigningKey | undefined;
  // Loaded on first use, since most commands sign nothing.
  return async (store) => {
    key ??= (await import('../../service/admin/signing-key.js')).signingKey(file, announceKey(file));
    return key(store);
  };
}
