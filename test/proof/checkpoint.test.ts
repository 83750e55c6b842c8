import { createHash, generateKeyPairSync, verify } from 'node:crypto';
import { expect, test } from 'vitest';
import { openCheckpoint, signCheckpoint } from '../../src/proof/checkpoint.js';
import {
  checkSignature,
  parseNote,
  parseVerifierKey,
  signNote,
  verifierKey,
  verifierOf,
} from '../../src/proof/note.js';

const { privateKey, publicKey } = generateKeyPairSync('ed25519');
const stranger = generateKeyPairSync('ed25519').privateKey;
const head = { origin: 'example.org/log', size: 12, root: Buffer.alloc(32, 7) };
const text = `example.org/log\n12\n${head.root.toString('base64')}\n`;
const signed = signCheckpoint(head, privateKey);
const verifier = verifierOf(head.origin, privateKey);
const failing = (code) => expect.objectContaining({ code });

test('the example in c2sp.org/signed-note verifies', () => {
  const key = 'example.com/foo+530d903a+AekyeRrm56hApGFkyQR4ZCbV54Id2LKaANYcrnKv3U2k';
  const signature =
    'Uw2QOkn8srV1yJGh2VYRlL1Tnagv1YEq6TfXppzi2ONncAlTgK7Ztg1ERYNZXsYjOBH3mFXmRKuwHjG1Yu72IneyaQM=';
  const note = parseNote(`This is an example message.\n\n— example.com/foo ${signature}\n`);
  expect(() => checkSignature(note, parseVerifierKey(key))).not.toThrow();
  expect(verifierKey(parseVerifierKey(key))).toBe(key);
});

test('a checkpoint is three lines, signed with their newlines, under the id of its key', () => {
  const [body, line] = signed.split('\n— example.org/log ');
  const bytes = Buffer.from(line, 'base64');
  const raw = publicKey.export({ format: 'der', type: 'spki' }).subarray(-32);
  expect(body).toBe(text);
  expect(bytes.subarray(0, 4)).toEqual(
    createHash('sha256').update('example.org/log\n\x01').update(raw).digest().subarray(0, 4),
  );
  expect(verify(null, Buffer.from(text), publicKey, bytes.subarray(4))).toBe(true);
});

test("a witness's signature and extension lines are passed over", () => {
  const witnessed = signed + signNote(text, 'witness', stranger).slice(text.length + 1);
  expect(openCheckpoint(witnessed, verifier)).toEqual(head);
  expect(openCheckpoint(signNote(`${text}more\n`, head.origin, privateKey), verifier)).toEqual(head);
});

test.each([
  ['bad-signature', 'another size', signed.replace('\n12\n', '\n11\n')],
  ['unknown-signer', 'another key', signCheckpoint(head, stranger)],
  ['wrong-origin', 'another log', signNote(text.replace('/log', '/other'), head.origin, privateKey)],
  ['invalid-checkpoint', 'no signature', `${text}\n`],
  ['invalid-checkpoint', 'a leading zero', signNote(text.replace('\n12', '\n012'), head.origin, privateKey)],
  ['invalid-checkpoint', 'a short root', signNote('example.org/log\n12\nAAAA\n', head.origin, privateKey)],
  ['invalid-checkpoint', 'a control character', signNote(`${text}\t\n`, head.origin, privateKey)],
])('%s: a checkpoint with %s', (code, _, checkpoint) => {
  expect(() => openCheckpoint(checkpoint, verifier)).toThrow(failing(code));
});

test('a verifier key that was cut or changed is refused', () => {
  const key = verifierKey(verifier);
  for (const bad of ['', key.slice(0, -1), key.replace('example', 'exampel'), `PRIVATE+KEY+${key}`]) {
    expect(() => parseVerifierKey(bad)).toThrow(failing('invalid-key'));
  }
});
