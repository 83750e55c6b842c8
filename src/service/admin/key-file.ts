/** The signing key's file: PKCS #8 in PEM, as `openssl genpkey` writes it, outside the database. */
import { createPrivateKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import { link, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { bytesSource } from '../../formats/source.js';
import { withTemporaryPath } from '../../formats/spill/temporary-files.js';
import { wholeText } from '../../formats/text.js';
import { codeOf, failure, messageOf } from '../../premis/problem.js';

/** The file that was asked for, else ANNALS_KEY_FILE, else one in the folder of the database. */
export function keyFileFor(db: string, given = process.env.ANNALS_KEY_FILE): string {
  return given || join(db.includes('://') ? 'annals-data' : dirname(db), 'annals-signing.key');
}

function unusable(file: string, cause: string) {
  const message = `The signing key ${file} ${cause}. Check --key-file, and the file's permissions.`;
  return failure('unavailable', 'key-unavailable', message);
}

/** Nothing if there is no such file. */
export async function readKey(file: string): Promise<KeyObject | undefined> {
  let key;
  try {
    const pem = await wholeText(bytesSource(await readFile(file)));
    key = createPrivateKey(pem.replace(/\r\n?/g, '\n'));
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return undefined;
    throw unusable(file, `cannot be read as a private key in PEM (${messageOf(thrown)})`);
  }
  if (key.asymmetricKeyType !== 'ed25519')
    throw unusable(file, `is an ${key.asymmetricKeyType} key, and must be Ed25519`);
  return key;
}

/** False if another process made the file first. A link appears whole, and never replaces a file. */
async function createKey(file: string): Promise<boolean> {
  const pem = generateKeyPairSync('ed25519').privateKey.export({ format: 'pem', type: 'pkcs8' });
  try {
    await mkdir(dirname(file), { recursive: true });
    await withTemporaryPath(dirname(file), async (draft) => {
      await writeFile(draft, pem, { mode: 0o600, flush: true });
      // Some file systems have no links.
      await link(draft, file).catch(() => writeFile(file, pem, { mode: 0o600, flag: 'wx', flush: true }));
    });
    return true;
  } catch (thrown) {
    if (codeOf(thrown) === 'EEXIST') return false;
    throw unusable(file, `cannot be made (${messageOf(thrown)})`);
  }
}

export async function readOrCreateKey(file: string, onCreated?: () => void): Promise<KeyObject> {
  const existing = await readKey(file);
  if (existing) return existing;
  if (await createKey(file)) onCreated?.();
  const key = await readKey(file);
  if (!key) throw unusable(file, 'cannot be made');
  return key;
}
