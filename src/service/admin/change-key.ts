import { createPublicKey } from 'node:crypto';
import { failure } from '../../premis/problem.js';
import { verifierKey } from '../../proof/note.js';
import type { Scope } from '../scope.js';
import { readOrCreateKey } from './key-file.js';
import { publicHalf } from './signing-key.js';

function verifierKeyOf(name: string, x: string): string {
  const publicKey = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
  return verifierKey({ name, publicKey });
}

/**
 * Makes the key in `file` the store's, and makes the file if there is none. Every log says so before the key can be
 * used, so running it again finishes one that was cut short.
 */
export async function changeKey(
  { store, sender }: Scope,
  file: string,
  onCreated?: () => void,
): Promise<void> {
  const previous = await store.publicKey();
  const next = publicHalf(await readOrCreateKey(file, onCreated));
  if (next === previous) {
    const message = `The key in ${file} is this store's already, so nothing was changed. For a new one, move that file away or name another with --key-file.`;
    throw failure('conflict', 'same-key', message);
  }
  for (const { name } of await store.collections({ latest: true })) {
    const origin = store.originOf(name);
    const keys = {
      key: verifierKeyOf(origin, next),
      previous: previous ? verifierKeyOf(origin, previous) : undefined,
    };
    await store.write(name, async (log) => log.append({ action: 'key', ...keys }, sender));
  }
  await store.savePublicKey(next, { replace: true });
}
