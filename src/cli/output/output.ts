import { once } from 'node:events';
import type { Problem } from '../../premis/problem.js';

/** Users' text on one line, with no control character left to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\s*[\r\n\t]\s*/g, ' ').replace(/\p{Cc}/gu, '\uFFFD');
}

/** Writes to standard output, no faster than it is read. */
export async function print(pieces: AsyncIterable<string> | Iterable<string>): Promise<void> {
  for await (const piece of typeof pieces === 'string' ? [pieces] : pieces) {
    if (!process.stdout.write(piece)) await once(process.stdout, 'drain');
  }
}

export function printJson(value: unknown): Promise<void> {
  return print(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** `file:line: severity: message [code]`, as compilers write it and editors follow it. */
function describeProblem({ file, line, event, severity, message, code }: Problem): string {
  const place = [file ?? (line === undefined ? 'annals' : 'line'), line].filter((part) => part !== undefined);
  return printable(`${place.join(':')}: ${severity}: ${event ? `event ${event}: ` : ''}${message} [${code}]`);
}

export function printProblems(problems: Iterable<Problem>): void {
  for (const problem of problems) console.error(describeProblem(problem));
}
