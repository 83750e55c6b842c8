import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { failure } from '../../premis/problem.js';
import { isToken } from './secrets.js';

const SHORTEST = 8;
const LONGEST = 1024;

/** One of OWASP's equivalent settings. Each hash names its own, so this can be raised. */
const COST = { ln: 15, r: 8, p: 3 };
const PHC_STRING = /^\$scrypt\$ln=(\d+),r=(\d+),p=(\d+)\$([^$]+)\$([^$]+)$/;

const MOST_WAITING = 32;
let waiting = 0;
let latest: Promise<unknown> = Promise.resolve();

/** One at a time: scrypt runs in the thread pool, which files and look-ups of names need too. */
async function derive(password: string, salt: Buffer, { ln, r, p }: typeof COST): Promise<Buffer> {
  if (waiting === MOST_WAITING)
    throw failure('overloaded', 'too-many-attempts', 'Too many passwords are being checked. Try again.');
  const options = { N: 2 ** ln, r, p, maxmem: 256 * 2 ** ln * r };
  const run = () =>
    new Promise<Buffer>((resolve, reject) =>
      // Keyboards differ in how they compose accents.
      scrypt(password.normalize('NFKC'), salt, 32, options, (fault, key) =>
        fault ? reject(fault) : resolve(key),
      ),
    );
  const key = latest.then(run, run);
  latest = key;
  waiting += 1;
  return key.finally(() => (waiting -= 1));
}

const unpadded = (bytes: Buffer) => bytes.toString('base64').replace(/=+$/, '');

/** In the PHC string format. Throws for a password that is not acceptable. */
export async function hashPassword(password: string): Promise<string> {
  const { length } = [...password];
  if (length < SHORTEST || length > LONGEST || isToken(password)) {
    const message = `A password needs ${SHORTEST} to ${LONGEST} characters, and cannot be a token.`;
    throw failure('input', 'invalid-password', message, { field: 'password' });
  }
  const salt = randomBytes(16);
  const key = await derive(password, salt, COST);
  return `$scrypt$ln=${COST.ln},r=${COST.r},p=${COST.p}$${unpadded(salt)}$${unpadded(key)}`;
}

/** Takes as long without a hash as with one, so that the time does not tell which users exist. */
export async function matchesPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [, ln, r, p, salt = '', key = ''] = PHC_STRING.exec(hash ?? '') ?? [];
  const cost = key === '' ? COST : { ln: Number(ln), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, 'base64'), cost);
  const expected = Buffer.from(key, 'base64');
  return expected.length === derived.length && timingSafeEqual(expected, derived);
}
