/** The checkpoints, keys, proofs and backups that people save, mail or paste. */
import { existsSync } from 'node:fs';
import { asciiJson } from '../../formats/json/ascii.js';
import type { Source } from '../../formats/source.js';
import { textOf } from '../../formats/text.js';
import { parseJsonObject } from '../../net/responses.js';
import { LIMITS } from '../../premis/limits.js';
import { failure } from '../../premis/problem.js';
import { parseVerifierKey, type Verifier } from '../../proof/note.js';
import { print } from '../output/output.js';
import { inputsAt } from './inputs.js';

/** `path` is one file, a pipe, or `-` for standard input. */
export async function withOneInput<T>(path: string, work: (source: Source) => Promise<T>): Promise<T> {
  for await (const input of inputsAt([path])) {
    if (input.inFolder) break;
    return await work(input);
  }
  throw failure('input', 'unreadable-file', 'This is a folder. Name a file in it.', { file: path });
}

export function savedText(path: string): Promise<string> {
  return withOneInput(path, async (source) => {
    let text = '';
    for await (const piece of (await textOf(source)).open()) {
      text += piece;
      if (text.length > LIMITS.recordLength)
        throw failure(
          'too-large',
          'limit-exceeded',
          'This file is too large to be a checkpoint or a proof.',
          { file: path },
        );
    }
    return text.trim();
  });
}

/** The `note` of what `checkpoint --json` printed. Any other text is taken to be the note itself. */
function noteIn(text: string): string {
  const note = parseJsonObject(text)?.note;
  return typeof note === 'string' ? note : text;
}

/** Each is a dash, a name and a signature. The dash is not signed, and seldom survives a mailer's code page. */
function signatureLines(lines: readonly string[]): string[] {
  const words = lines.join(' ').split(/\s+/);
  return words.flatMap((_, at) => (at % 3 === 0 ? ['—', ...words.slice(at + 1, at + 3)].join(' ') : []));
}

/** A checkpoint as it was signed, whatever an editor or a mailer has done to its lines. */
export async function savedCheckpoint(path: string): Promise<string> {
  const lines = noteIn(await savedText(path))
    .trim()
    .split(/\r*\n|\r/)
    .map((line) => line.trim());
  const signed = lines.lastIndexOf('') + 1;
  return `${[...lines.slice(0, signed), ...signatureLines(lines.slice(signed))].join('\n')}\n`;
}

/** A verifier key, or the file that holds one. A key's parts are joined by plus signs. */
export async function savedVerifier(given: string): Promise<Verifier> {
  if (existsSync(given)) return parseVerifierKey(await savedText(given));
  if (given.includes('+')) return parseVerifierKey(given.trim());
  // The text is not repeated, since it may be a private key given by mistake.
  const message = '--key names no file that exists, and is not a verifier key. Check the path.';
  throw failure('usage', 'invalid-key', message, { field: 'key' });
}

/** Prints JSON that is to be kept. PowerShell's `>` would garble anything beyond ASCII, and so break a proof. */
export function printForSaving(value: object): Promise<void> {
  return print(`${asciiJson(value, 2)}\n`);
}
