/** The files of the imports that have not been undone. */
import { sql } from '../../engines/sql.js';
import { digestKey } from '../../keys.js';
import { IMPORTED_FILES, refOf, refsOf } from '../../schema.js';
import type { View } from '../collections.js';
import { entriesAt } from '../entries.js';
import type { Entry, ImportedFile } from '../entry.js';

export type ImportEntry = Extract<Entry, { action: 'import' }>;

/** A later run may reach the same file by another path. */
function keyOf({ name, sha256, fingerprint }: ImportedFile): string {
  return digestKey(JSON.stringify([name.split(/[/\\]/).at(-1), sha256, fingerprint]));
}

export function addImportedFile(view: View, entry: ImportEntry): Promise<void> {
  const { number } = view.collection;
  const row = [number, entry.batch, keyOf(entry), entry.fingerprint, refOf(number, entry.sequence)];
  return view.session.insert(IMPORTED_FILES, [row], 'ON CONFLICT DO NOTHING');
}

export function removeImportedFiles(view: View, batch: string): Promise<void> {
  return view.session.run(
    sql`DELETE FROM imported_files WHERE collection = ${view.collection.number} AND batch = ${batch}`,
  );
}

/** The import that this file continues, if there is one, and whether that has the file already. */
export async function continuedImport(
  view: View,
  file: ImportedFile,
): Promise<{ batch: string; hasFile: boolean } | undefined> {
  const [row] = await view.session.all<{ batch: string; files: number }>(sql`
    SELECT i.batch, (
      SELECT count(*) FROM imported_files f
      WHERE f.collection = i.collection AND f.batch = i.batch AND f.file = ${keyOf(file)}) AS files
    FROM imported_files i ${view.session.dialect.indexedBy('imported_files_by_fingerprint')}
    WHERE i.collection = ${view.collection.number} AND i.fingerprint = ${file.fingerprint} LIMIT 1`);
  return row && { batch: row.batch, hasFile: row.files > 0 };
}

/** The entries for an import's first `limit` files, in the order in which they came, and the number of all. */
export async function importedFiles(
  view: View,
  batch: string,
  limit = Infinity,
): Promise<{ entries: ImportEntry[]; count: number }> {
  const rows = await view.session.all<{ ref: number }>(
    sql`SELECT ref FROM imported_files WHERE collection = ${view.collection.number} AND batch = ${batch} ORDER BY ref`,
  );
  const entries = await entriesAt(view, refsOf(rows.slice(0, limit)));
  return { entries: entries.filter((entry) => entry.action === 'import'), count: rows.length };
}
