import { isUtf8 } from 'node:buffer';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { bytesSource } from '../../formats/source.js';
import { wholeText } from '../../formats/text.js';
import { failure } from '../../premis/problem.js';

async function typedTwice(): Promise<string> {
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: unseen, terminal: true, historySize: 0 });
  const lines: AsyncIterator<string, undefined> = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string) => {
    process.stderr.write(prompt);
    const { value } = await lines.next();
    process.stderr.write('\n');
    if (value === undefined) throw failure('input', 'invalid-password', 'No password was given.');
    return value;
  };
  try {
    const password = await ask('Password: ');
    if (password === (await ask('Once more: '))) return password;
    throw failure('input', 'invalid-password', 'The two passwords differ. Try again.');
  } finally {
    terminal.close();
  }
}

/** From the terminal, unseen, or else the first line of standard input. Arguments would show in `ps`. */
export async function askPassword(): Promise<string> {
  if (process.stdin.isTTY) return typedTwice();
  const bytes = await buffer(process.stdin);
  // A guess at a code page could set a password that nobody knows. UTF-16 is told by its mark.
  if (!isUtf8(bytes) && !['fffe', 'feff'].includes(bytes.toString('hex', 0, 2)))
    throw failure('input', 'invalid-password', 'The password is not in UTF-8. Save it so, or type it.');
  const content = await wholeText(bytesSource(bytes, 'the password'));
  return content.split(/[\r\n]/, 1).join('');
}
