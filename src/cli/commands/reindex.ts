import { counted } from '../../premis/display-text.js';
import type { Command } from '../command.js';
import { addDbFlag, withScope, type StoreFlags } from '../flags/connection.js';
import { print, printJson } from '../output/output.js';
import { withLogProgress } from '../output/progress.js';

export function define(command: Command): void {
  addDbFlag(command)
    .option('--collection <name>', 'one collection (default: all; an SQLite store is always rebuilt whole)')
    .summary('rebuild the indexes from the log')
    .description(
      'Rebuilds every index and total from the entries, with the meanings that words have now. Writes wait until it is done; reads go on.',
    )
    .helpGroup('Proof:')
    .option('--json', 'print the summary as JSON')
    .examples('annals reindex')
    .action(async (flags: StoreFlags & { json?: boolean }) => {
      const { reindex } = await import('../../service/admin/verify-and-reindex.js');
      const collections = await withScope(
        flags,
        ({ store, sender }) =>
          withLogProgress((progress) => reindex(store, { collection: flags.collection, sender, progress })),
        { existing: true },
      );
      if (flags.json) return printJson({ collections });
      for (const { name, entries } of collections)
        await print(`${name}: ${counted(entries, 'entry', 'entries')} reindexed\n`);
    });
}
