import { counted } from '../../premis/display-text.js';
import { redactRecord } from '../../store/index.js';
import type { Command } from '../command.js';
import { addStoreFlags, withScope, type StoreFlags } from '../flags/connection.js';
import { print, printJson } from '../output/output.js';

export function define(command: Command): void {
  addStoreFlags(command)
    .summary("erase a record's content for good")
    .description(
      'Erases every version of a record from the database and its indexes. Their hashes stay, so checkpoints still hold. This cannot be undone.',
    )
    .helpGroup('Proof:')
    .argument('<id>', 'an event, agent or object')
    .requiredOption('--reason <text>', 'why; it stays in the log, so leave personal data out of it')
    .option('--json', 'print the result as JSON')
    .examples('annals redact 0b9a4c1e-7d52-4f0a-9c3b-5e8f1a2d6c47 --reason "erasure request 2024-17"')
    .action(async (id: string, flags: StoreFlags & { reason: string; json?: boolean }) => {
      const done = await withScope(flags, (scope) => redactRecord(scope, id, flags.reason), {
        existing: true,
      });
      if (flags.json) return printJson(done);
      await print(
        done.repeated
          ? `${done.id} was redacted by entry ${done.sequence}. The database's files have been cleaned again.\n`
          : `Erased ${counted(done.erased.length, 'entry', 'entries')} of ${done.id}, as entry ${done.sequence} records. Earlier backups still hold the content.\n`,
      );
    });
}
