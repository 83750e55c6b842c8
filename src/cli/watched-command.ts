import { spawn } from 'node:child_process';
import type { Readable, Writable } from 'node:stream';
import { codeOf, failure, messageOf, quote } from '../premis/problem.js';

export interface RunResult {
  readonly started: Date;
  readonly ended: Date;
  /** Such as "exit status 0" or "ended by SIGTERM". */
  readonly ending: string;
  readonly succeeded: boolean;
  readonly output: string;
  readonly errors: string;
}

/** Of a longer output, this many characters are kept from each end. */
const KEPT = 32 * 1024;

/** Passes a stream on, and keeps its start and its end. */
function excerpt(stream: Readable, onward: Writable): () => string {
  const decoder = new TextDecoder();
  let [head, tail, length] = ['', '', 0];
  stream.pipe(onward, { end: false });
  stream.on('data', (chunk: Buffer) => {
    const text = decoder.decode(chunk, { stream: true });
    const room = KEPT - head.length;
    head += text.slice(0, room);
    tail = (tail + text.slice(room)).slice(-KEPT);
    length += text.length;
  });
  return () => {
    const gap = length > 2 * KEPT ? `\n[${length - 2 * KEPT} characters left out]\n` : '';
    return (head + gap + tail).replace(/[\0\p{Surrogate}]/gu, '\uFFFD').trim();
  };
}

/** Runs a command, without a shell, to its end. Throws if it cannot be started. */
export function watchCommand(
  [program = '', ...args]: readonly string[],
  stdout: Writable,
): Promise<RunResult> {
  return new Promise((resolve, reject) => {
    const started = new Date();
    const child = spawn(program, args, { stdio: ['inherit', 'pipe', 'pipe'] });
    const output = excerpt(child.stdout, stdout);
    const errors = excerpt(child.stderr, process.stderr);
    // Annals outlives an interrupted command, so that the interruption is recorded.
    const forward = (signal: NodeJS.Signals) => child.kill(signal);
    process.on('SIGINT', forward).on('SIGTERM', forward);
    child.on('error', (thrown) => {
      const cause = codeOf(thrown) === 'ENOENT' ? 'there is no such program' : messageOf(thrown);
      reject(
        failure(
          'input',
          'command-not-run',
          `${quote(program)} cannot be run: ${cause}. Nothing was recorded.`,
        ),
      );
    });
    child.on('close', (status, signal) => {
      process.off('SIGINT', forward).off('SIGTERM', forward);
      const ending = signal ? `ended by ${signal}` : `exit status ${status}`;
      resolve({
        started,
        ended: new Date(),
        ending,
        succeeded: status === 0,
        output: output(),
        errors: errors(),
      });
    });
  });
}

/** The command as one would type it in a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`))
    .join(' ');
}
