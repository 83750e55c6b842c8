/** The key that signs checkpoints. The store remembers its public half, and is never signed with another by mistake. */
import { createPublicKey, type KeyObject } from 'node:crypto';
import { failure } from '../../premis/problem.js';
import { NO_KEY_YET, type Store } from '../../store/index.js';
import { readKey, readOrCreateKey } from './key-file.js';

/** Gives the private key when something of this store is to be signed. It may write, so call it in no transaction. */
export type SigningKey = (store: Store) => Promise<KeyObject>;

export const NO_KEY: SigningKey = () =>
  Promise.reject(
    failure('unavailable', 'key-unavailable', 'This service was started without a signing key.'),
  );

export const publicHalf = (key: KeyObject) => createPublicKey(key).export({ format: 'jwk' }).x ?? '';

const CURE =
  'Give the right file with --key-file, or put a copy of it back. If it is lost, "annals checkpoint --new-key" changes the key, and the log says so.';

function missingKey(file: string, remembered: string | undefined) {
  const message = remembered
    ? `There is no signing key at ${file}, and this store has signed with one before. ${CURE}`
    : `There is no signing key at ${file}. This store is from an earlier version of Annals, and may have signed with one: give that with --key-file. If it never has, or the key is lost, run "annals checkpoint --new-key" once.`;
  return failure('unavailable', 'key-unavailable', message);
}

/** The key in `file`, if it is the store's. The file is made only for a store that is known never to have signed. */
export function signingKey(file: string, onCreated?: () => void): SigningKey {
  let last: KeyObject | undefined;
  return async (store) => {
    const remembered = await store.publicKey();
    if (last && publicHalf(last) === remembered) return last;
    const key = await (remembered === NO_KEY_YET ? readOrCreateKey(file, onCreated) : readKey(file));
    if (!key) throw missingKey(file, remembered);
    if (publicHalf(key) === (remembered || (await store.savePublicKey(publicHalf(key))))) return (last = key);
    const message = `The key in ${file} is not the one that this store signs with. ${CURE}`;
    throw failure('unavailable', 'wrong-key', message);
  };
}

/** For a service that starts: why it will be unable to sign, if so. An older store adopts the key, and none is made. */
export async function checkSigningKey(store: Store, file: string): Promise<void> {
  if ((await store.publicKey()) !== NO_KEY_YET) await signingKey(file)(store);
}
