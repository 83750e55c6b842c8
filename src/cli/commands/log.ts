import type { LogOptions } from '../../service/admin/log.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { wholeNumber } from '../flags/flags.js';
import { print } from '../output/output.js';

const CHUNK_LENGTH = 64 * 1024;

/** A write for each line would be slow. */
async function* inChunks(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let piece = '';
  for await (const line of lines) {
    piece += `${line}\n`;
    if (piece.length < CHUNK_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

export function define(command: Command): void {
  addConnectionFlags(command)
    .summary('print the entries of the log')
    .description(
      'Prints the entries, one a line, exactly as they were hashed. The line of a redacted entry gives its leaf hash.',
    )
    .helpGroup('Proof:')
    .option('--after <sequence>', 'begin after this entry', wholeNumber(0))
    .option('--limit <n>', 'print no more than so many', wholeNumber(0))
    .examples('annals log > log.jsonl', 'annals log --after 1000 --limit 10')
    .action((flags: ConnectionFlags & LogOptions) =>
      withAnnals(flags, (annals) => print(inChunks(annals.log(flags))), { existing: true }),
    );
}
