import type { Command } from 'commander';
import { logLines, type LogOptions } from '../../service/log.js';
import { addStoreFlags, withScope, type StoreFlags } from '../connection.js';
import { wholeNumber } from '../flags.js';
import { examples, print } from '../output.js';

export function define(command: Command): void {
  addStoreFlags(command)
    .summary('print the entries of the log')
    .description(
      'Prints the entries, one a line, exactly as they were hashed. The line of a redacted entry gives its leaf hash.',
    )
    .helpGroup('Proof:')
    .option('--after <sequence>', 'begin after this entry', wholeNumber(0))
    .option('--limit <n>', 'print no more than so many', wholeNumber(0))
    .addHelpText('after', examples('annals log > log.jsonl', 'annals log --after 1000 --limit 10'))
    .action((flags: StoreFlags & LogOptions) =>
      withScope(flags, (scope) => print(logLines(scope, flags)), { existing: true }),
    );
}
