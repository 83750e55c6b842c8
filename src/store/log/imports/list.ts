/** The list of imports. */
import { sql } from '../../engines/sql.js';
import { refOf } from '../../schema.js';
import type { StoreScope } from '../../store.js';
import type { View } from '../collections.js';
import { entriesAt } from '../entries.js';
import type { ImportedFile } from '../entry.js';
import { NO_BATCH, readParts } from './batches.js';
import { importedFiles } from './imported-files.js';

/** An import's files. One that is older than store format 3 has none. */
export interface BatchFiles {
  /** The first so many, where a limit was given. */
  readonly files: readonly Pick<ImportedFile, 'name' | 'size' | 'sha256'>[];
  readonly fileCount: number;
}

export interface Batch extends BatchFiles {
  readonly batch: string;
  readonly time?: string;
  readonly sender?: string;
  /** The events, agents and objects that it delivered, new or not, unless they have been redacted. */
  readonly records: number;
}

export async function filesOf(view: View, batch: string, mostFiles?: number) {
  const { entries, count } = await importedFiles(view, batch, mostFiles);
  const files = entries.map(({ name, size, sha256 }) => ({ name, size, sha256 }));
  return { first: entries[0], described: { files, fileCount: count } };
}

async function firstRecordOf(view: View, batch: string, part: number) {
  const { number } = view.collection;
  const [row] = await readParts(view, [part], [batch]);
  const [sequence = 0] = row?.sequences ?? [];
  return (await entriesAt(view, [refOf(number, sequence)]))[0];
}

/** The latest imports, newest first. */
export function listBatches(
  { store, collection }: StoreScope,
  limit = 20,
  mostFiles?: number,
): Promise<Batch[]> {
  return store.read(collection, async (view) => {
    const { number } = view.collection;
    const rows = await view.session.all<{ batch: string; part: number; records: number }>(sql`
      SELECT batch, min(part) AS part, sum(count) AS records FROM batches b
      WHERE collection = ${number} AND batch <> ${NO_BATCH} GROUP BY batch
      ORDER BY (SELECT coalesce(min(f.ref), 0) FROM imported_files f WHERE f.collection = ${number} AND f.batch = b.batch) DESC,
        min(part) DESC, batch DESC
      LIMIT ${limit}`);
    const batches = [];
    for (const { batch, part, records } of rows) {
      const { first, described } = await filesOf(view, batch, mostFiles);
      const { sequence = 0, time, sender } = first ?? (await firstRecordOf(view, batch, part)) ?? {};
      batches.push({ sequence, found: { batch, time, sender, records, ...described } });
    }
    return batches.sort((a, b) => b.sequence - a.sequence).map(({ found }) => found);
  });
}
