import { counted } from '../../premis/display-text.js';
import { failure } from '../../premis/problem.js';
import { moreFiles, olderImportWarning, whyKept } from '../../service/events/import/batch-text.js';
import type { Scope } from '../../service/scope.js';
import { listBatches, planUndo, undoBatch, type Batch } from '../../store/index.js';
import type { Command } from '../command.js';
import { addStoreFlags, withScope, type StoreFlags } from '../flags/connection.js';
import { print, printable, printJson } from '../output/output.js';

interface Flags extends StoreFlags {
  readonly list?: boolean;
  readonly reason?: string;
  readonly json?: boolean;
}

const FILES_IN_LINE = 3;

function lineOf(found: Batch): string {
  const { batch, time = '', sender = '', records, files } = found;
  const named = files.map(({ name, sha256 }) => `${name} (sha256 ${sha256})`).join(', ') + moreFiles(found);
  return `${printable([batch, time, counted(records, 'record'), sender, named].join('  ')).trim()}\n`;
}

async function list(scope: Scope, { json }: Flags): Promise<void> {
  const batches = await listBatches(scope, undefined, json ? undefined : FILES_IN_LINE);
  if (json) return printJson({ batches });
  if (batches.length === 0) console.error('There is no import to undo.');
  await print(batches.map(lineOf));
}

async function undo(scope: Scope, batch: string, { reason, json }: Flags): Promise<void> {
  const caution = olderImportWarning(await planUndo(scope, batch));
  const undone = await undoBatch(scope, batch, reason?.trim() || undefined);
  if (caution) console.error(caution);
  if (json) return printJson(undone);
  const others = undone.records - undone.events;
  await print([
    `Took back the import ${batch}: ${counted(undone.events, 'event')}, and ${counted(others, 'agent or object', 'agents and objects')}.\n`,
    ...(undone.kept ?? []).map((kept) => `${printable(whyKept(kept))}\n`),
  ]);
}

export function define(command: Command): void {
  addStoreFlags(command)
    .summary('take back a whole import')
    .description(
      "Takes an import's records out of every answer, so that its files can be imported afresh. Those that also came with another import, or outside any, stay. The log keeps the import and its undoing.",
    )
    .helpGroup('Proof:')
    .argument('[batch]', 'the batch that "annals import" printed')
    .option('--list', 'list the latest imports and their files instead')
    .option('--reason <text>', 'why; it is kept in the log')
    .option('--json', 'print the result as JSON')
    .examples('annals undo --list', 'annals undo 20240301-9f2c41d7 --reason "wrong time zone"')
    .action((batch: string | undefined, flags: Flags) => {
      if ((batch === undefined) !== (flags.list ?? false))
        throw failure('usage', 'invalid-option', 'Give either the batch to undo, or --list.');
      return withScope(
        flags,
        (scope) => (batch === undefined ? list(scope, flags) : undo(scope, batch.trim(), flags)),
        { existing: true },
      );
    });
}
