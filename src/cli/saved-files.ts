/** Reads the checkpoints, keys, proofs and backups that people have saved, mailed or pasted. */
import { existsSync } from 'node:fs';
import type { Source } from '../formats/source.js';
import { textOf } from '../formats/text.js';
import { LIMITS } from '../premis/limits.js';
import { failure } from '../premis/problem.js';
import { parseVerifierKey, type Verifier } from '../proof/note.js';
import { inputsAt } from './inputs.js';

/** `path` is one file, a pipe, or `-` for standard input. */
export async function withFile<T>(path: string, work: (source: Source) => Promise<T>): Promise<T> {
  for await (const input of inputsAt([path])) {
    if (input.inFolder) break;
    return await work(input);
  }
  throw failure('input', 'unreadable-file', 'This is a folder. Name a file in it.', { file: path });
}

export function savedText(path: string): Promise<string> {
  return withFile(path, async (source) => {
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

/** A checkpoint as it was signed, whatever an editor has done to its line ends; also from `checkpoint --json`. */
export async function savedCheckpoint(path: string): Promise<string> {
  const text = await savedText(path);
  const inJson = text.startsWith('{')
    ? /"note":\s*"([^"]*)"/.exec(text)?.[1]?.replaceAll('\\n', '\n')
    : undefined;
  const lines = (inJson ?? text).trim().split(/\r*\n|\r/);
  return `${lines.map((line) => line.trim()).join('\n')}\n`;
}

/** A verifier key, or the file that holds one. */
export async function savedVerifier(given: string): Promise<Verifier> {
  return parseVerifierKey(existsSync(given) ? await savedText(given) : given.trim());
}
