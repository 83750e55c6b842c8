/** Signed notes with Ed25519 keys, as in c2sp.org/signed-note. */
import { createPublicKey, hash, sign, verify, type KeyObject } from 'node:crypto';
import { failure, quote } from '../premis/problem.js';
import { fromBase64, toBase64 } from './base64.js';

const ED25519 = 1;
const KEY_ID_SIZE = 4;
const SIGNATURE_LINE = /^— ([^\s+]+) (\S+)$/;

/** A public key under the name that its signatures carry. */
export interface Verifier {
  readonly name: string;
  readonly publicKey: KeyObject;
}

export interface SignedNote {
  /** What is signed. It ends in a newline. */
  readonly text: string;
  /** `bytes` is the key id, and then the signature. */
  readonly signatures: readonly { readonly name: string; readonly bytes: Buffer }[];
}

export function verifierOf(name: string, privateKey: KeyObject): Verifier {
  return { name, publicKey: createPublicKey(privateKey) };
}

function typedKey({ publicKey }: Verifier): Buffer {
  return Buffer.concat([
    Buffer.of(ED25519),
    Buffer.from(publicKey.export({ format: 'jwk' }).x ?? '', 'base64url'),
  ]);
}

function keyId(verifier: Verifier): Buffer {
  const named = Buffer.concat([Buffer.from(`${verifier.name}\n`), typedKey(verifier)]);
  return hash('sha256', named, 'buffer').subarray(0, KEY_ID_SIZE);
}

/** `name+id+key`, the form in which verifiers and witnesses are given a key. */
export function verifierKey(verifier: Verifier): string {
  return `${verifier.name}+${keyId(verifier).toString('hex')}+${toBase64(typedKey(verifier))}`;
}

export function parseVerifierKey(text: string): Verifier {
  const [, name, encoded = ''] = /^([^\s+]+)\+[\da-f]{8}\+(\S+)$/.exec(text) ?? [];
  const key = fromBase64(encoded);
  if (name !== undefined && key?.length === 33) {
    const jwk = { kty: 'OKP', crv: 'Ed25519', x: key.subarray(1).toString('base64url') };
    const verifier = { name, publicKey: createPublicKey({ key: jwk, format: 'jwk' }) };
    if (verifierKey(verifier) === text) return verifier;
  }
  // The text is not repeated, since it may be a private key given by mistake.
  const message =
    'This is not an Ed25519 verifier key. Give the whole line that "annals checkpoint --key" prints.';
  throw failure('usage', 'invalid-key', message, { field: 'key' });
}

/** `text` must end in a newline. */
export function signNote(text: string, name: string, privateKey: KeyObject): string {
  const signature = sign(null, Buffer.from(text), privateKey);
  return `${text}\n— ${name} ${toBase64(Buffer.concat([keyId(verifierOf(name, privateKey)), signature]))}\n`;
}

/** Nothing if it is malformed. Its text is not to be trusted before `checkSignature`. */
export function parseNote(note: string): SignedNote | undefined {
  const split = note.lastIndexOf('\n\n');
  if (split < 0 || !note.endsWith('\n') || /[^\n -\uffff]/.test(note)) return undefined;
  const signatures = [];
  for (const line of note.slice(split + 2, -1).split('\n')) {
    const [, name, encoded = ''] = SIGNATURE_LINE.exec(line) ?? [];
    const bytes = fromBase64(encoded);
    if (name === undefined || !bytes || bytes.length <= KEY_ID_SIZE) return undefined;
    signatures.push({ name, bytes });
  }
  return { text: note.slice(0, split + 1), signatures };
}

/** Throws unless this key signed the note. Other signatures, such as witnesses', are ignored. */
export function checkSignature({ text, signatures }: SignedNote, verifier: Verifier): void {
  const id = keyId(verifier);
  const own = signatures.filter(
    ({ name, bytes }) => name === verifier.name && id.equals(bytes.subarray(0, KEY_ID_SIZE)),
  );
  if (own.length === 0) {
    const message = `The checkpoint is not signed by the key ${quote(verifierKey(verifier))}. It is forged, or another key signed it: give that one with --key.`;
    throw failure('input', 'unknown-signer', message);
  }
  const holds = (signature: Buffer) => verify(null, Buffer.from(text), verifier.publicKey, signature);
  if (!own.every(({ bytes }) => holds(bytes.subarray(KEY_ID_SIZE)))) {
    const message = "The checkpoint's signature does not hold: it was altered or forged. Get another copy.";
    throw failure('input', 'bad-signature', message);
  }
}
