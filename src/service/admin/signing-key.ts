/** The key that signs checkpoints. The store remembers its public half, and is never signed with another by mistake. */
import { createPublicKey, type KeyObject } from 'node:crypto';
import { failure } from '../../premis/problem.js';
import { STORE_LOCK } from '../../store/engines/engine.js';
import { NO_KEY_YET, readPublicKey, savePublicKey } from '../../store/log/public-key.js';
import type { Store } from '../../store/store.js';
import { readKey, readOrCreateKey } from './key-file.js';

/** Gives the private key when something of this store is to be signed. It may write, so call it in no transaction. */
export type SigningKey = (store: Store) => Promise<KeyObject>;

export const NO_KEY: SigningKey = () =>
  Promise.reject(
    failure('unavailable', 'key-unavailable', 'This service was started without a signing key.'),
  );

export const publicHalf = (key: KeyObject) => createPublicKey(key).export({ format: 'jwk' }).x ?? '';

export const rememberedKey = (store: Store) => store.engine.glance(readPublicKey);

const CURE =
  'Give the right file with --key-file, or put a copy of it back. If it is lost, "annals checkpoint --new-key" changes the key, and the log says so.';

function missingKey(file: string, remembered: string | undefined) {
  const message = remembered
    ? `There is no signing key at ${file}, and this store has signed with one before. ${CURE}`
    : `There is no signing key at ${file}. This store is from an earlier version of Annals, and may have signed with one: give that with --key-file. If it never has, or the key is lost, run "annals checkpoint --new-key" once.`;
  return failure('unavailable', 'key-unavailable', message);
}

/** Gives the store's key, which is this one unless another process was first. */
function adopt(store: Store, key: KeyObject): Promise<string> {
  return store.engine.write(STORE_LOCK, async (session) => {
    const remembered = await readPublicKey(session);
    if (!remembered) await savePublicKey(session, publicHalf(key));
    return remembered || publicHalf(key);
  });
}

/** The key in `file`, if it is the store's. The file is made only for a store that is known never to have signed. */
export function signingKey(file: string, onCreated?: () => void): SigningKey {
  let last: KeyObject | undefined;
  return async (store) => {
    const remembered = await rememberedKey(store);
    if (last && publicHalf(last) === remembered) return last;
    const key = await (remembered === NO_KEY_YET ? readOrCreateKey(file, onCreated) : readKey(file));
    if (!key) throw missingKey(file, remembered);
    if (publicHalf(key) === (remembered || (await adopt(store, key)))) return (last = key);
    throw failure(
      'unavailable',
      'wrong-key',
      `The key in ${file} is not the one that this store signs with. ${CURE}`,
    );
  };
}

/** For a service that starts: why it will be unable to sign, if so. An older store adopts the key, and none is made. */
export async function checkSigningKey(store: Store, file: string): Promise<void> {
  if ((await rememberedKey(store)) !== NO_KEY_YET) await signingKey(file)(store);
}
