/** What a backup holds. Its lines are described in docs/backup.md. */
import { headOf, uncompressed, type Source } from '../../formats/source.js';
import { sampleText } from '../../formats/text.js';
import { COLLECTIONS, DERIVED_TABLES, ENTRIES, TABLES } from '../schema.js';

export const BACKUP_VERSION = 1;

/** The tables that travel as rows: all but the logs and what is derived from them. */
export const PLAIN_TABLES = TABLES.filter(
  (table) => ![COLLECTIONS, ENTRIES, ...DERIVED_TABLES].includes(table),
);

export interface BackedUpLog {
  readonly name: string;
  readonly size: number;
  /** In base64. */
  readonly root: string;
}

export interface BackupSummary {
  /** The store's id. */
  readonly store: string;
  readonly collections: readonly BackedUpLog[];
}

/** By its first line, compressed or not. */
export async function isBackup(source: Source): Promise<boolean> {
  return (await sampleText(await headOf(await uncompressed(source), 256))).startsWith('{"backup":"annals"');
}
