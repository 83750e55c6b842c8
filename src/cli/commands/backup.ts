import { counted } from '../../premis/display-text.js';
import { failure } from '../../premis/problem.js';
import type { Command } from '../command.js';
import { addDbFlag, withScope } from '../flags/connection.js';
import { print, printJson } from '../output/output.js';

export function define(command: Command): void {
  addDbFlag(command)
    .summary('save the whole store to a file')
    .description(
      'Writes every collection and account as JSON Lines, from one snapshot, while the service runs. The signing key is not included.',
    )
    .helpGroup('Administration:')
    .argument('<file>', 'compressed if it ends in .gz; - for standard output')
    .option('--json', 'print the summary as JSON')
    .examples('annals backup annals-2024-03-01.jsonl.gz')
    .action(async (file: string, flags: { db: string; json?: boolean }) => {
      const piped = file === '-' || file === '/dev/stdout';
      if (piped && flags.json)
        throw failure(
          'usage',
          'invalid-option',
          'The backup itself goes to standard output. Leave out --json, or name a file.',
        );
      const { backUp } = await import('../../store/index.js');
      const { saveBackup } = await import('../../service/admin/backup-file.js');
      const summary = await withScope(
        flags,
        ({ store }) => backUp(store, (text) => (piped ? print(text) : saveBackup(file, text))),
        { existing: true },
      );
      if (flags.json) return printJson(summary);
      if (piped) return;
      for (const { name, size, root } of summary.collections)
        await print(`${name}: ${counted(size, 'entry', 'entries')} saved, root ${root}\n`);
    });
}
