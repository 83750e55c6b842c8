import { counted } from '../../premis/display-text.js';
import type { Command } from '../command.js';
import { addDbFlag, withScope } from '../flags/connection.js';
import { withOneInput } from '../flags/saved-files.js';
import { print, printJson } from '../output/output.js';

export function define(command: Command): void {
  addDbFlag(command)
    .summary('fill an empty store from a backup')
    .description(
      'Restores a backup into an empty store on either engine, all or nothing, and checks its roots on the way.',
    )
    .helpGroup('Administration:')
    .argument('<file>', 'a file from "annals backup"; - for standard input')
    .option('--json', 'print the summary as JSON')
    .examples('annals restore annals-2024-03-01.jsonl.gz --db postgres://localhost/annals')
    .action(async (file: string, flags: { db: string; json?: boolean }) => {
      const { openBackup, restore } = await import('../../store/index.js');
      const summary = await withOneInput(file, async (source) => {
        const backup = await openBackup(source);
        return withScope(flags, ({ store }) => restore(store, backup));
      });
      if (flags.json) return printJson(summary);
      for (const { name, size, root } of summary.collections)
        await print(`${name}: ${counted(size, 'entry', 'entries')} restored, root ${root}\n`);
    });
}
