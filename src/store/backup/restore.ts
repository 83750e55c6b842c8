import { isObject } from '../../formats/json/values.js';
import { failure, quote } from '../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../premis/product.js';
import { fromBase64, hashFrom, toBase64 } from '../../proof/base64.js';
import { leafHash, merkleRoot } from '../../proof/tree.js';
import { STORE_LOCK, type Session } from '../engines/engine.js';
import { raw, sql, type Value } from '../engines/sql.js';
import { deleteRow, upsert } from '../engines/statements.js';
import type { ColumnType } from '../engines/table.js';
import {
  basisOf,
  DEFAULT_SETTINGS,
  insertCollection,
  isCollectionName,
  readCollection,
  saveBasis,
} from '../log/collections.js';
import type { Leaf } from '../log/entries.js';
import { LONGEST_PAGE, PAGE_CHARACTERS } from '../log/leaves.js';
import { COLLECTIONS, PROPERTIES, TABLES } from '../schema.js';
import type { Store } from '../store.js';
import { LogAudit } from '../verify/log-audit.js';
import { Replay } from '../verify/replay.js';
import { PLAIN_TABLES, type BackedUpLog, type BackupSummary } from './backup-format.js';
import { readBackup, type Backup, type BackupLines, type Members } from './backup-reader.js';

async function leafAt(lines: BackupLines, sequence: number): Promise<Leaf> {
  const text = await lines.text();
  if (!text.startsWith('{"leafHash":')) return { sequence, hash: leafHash(text), text };
  const hash = hashFrom(lines.parse(text).leafHash);
  if (!hash) throw lines.damaged('this leaf hash cannot be read.');
  return { sequence, hash };
}

async function restoreLog(
  session: Session,
  lines: BackupLines,
  number: number,
  { log: name, size, root, meanings }: Members,
): Promise<BackedUpLog> {
  const named =
    typeof name === 'string' && isCollectionName(name) && (name === DEFAULT_COLLECTION) === (number === 1);
  if (!named || typeof size !== 'number' || typeof root !== 'string' || !isObject(meanings))
    throw lines.damaged('this is not the head of a log.');
  if (number > 1) await insertCollection(session, number, name);
  await saveBasis(session, number, basisOf({ ...DEFAULT_SETTINGS, meanings }));
  const replay = new Replay({ session, collection: await readCollection(session, name) });
  const audit = new LogAudit();
  for (let sequence = 1; sequence <= size && audit.sound;) {
    const leaves: Leaf[] = [];
    for (
      let characters = 0;
      sequence <= size && leaves.length < LONGEST_PAGE && characters < PAGE_CHARACTERS;
      sequence += 1
    ) {
      const leaf = await leafAt(lines, sequence);
      leaves.push(leaf);
      characters += leaf.text?.length ?? 0;
    }
    const entries = audit.add(leaves);
    if (audit.sound) await replay.copy(leaves, entries);
  }
  const [difference] = audit.finish(size);
  if (difference) throw lines.damaged(`in the log ${quote(name)}, before this line. ${difference.message}`);
  if (toBase64(merkleRoot(audit.tree.hashes)) !== root)
    throw lines.damaged(`the entries of the log ${quote(name)}, which ends here, do not give its root.`);
  return { name, size, root };
}

/** Undoes `plainRow` for one value. Nothing if it does not fit the column. */
function valueOfType(value: unknown, type: ColumnType): Value | undefined {
  if (type === 'small' || type === 'integer') return typeof value === 'number' ? value : undefined;
  if (typeof value !== 'string') return undefined;
  return type === 'bytes' ? fromBase64(value) : value;
}

async function restoreRow(
  session: Session,
  lines: BackupLines,
  { table: name, row }: Members,
): Promise<void> {
  const table = PLAIN_TABLES.find((candidate) => candidate.name === name);
  if (!table || !isObject(row)) throw lines.damaged('this is no row of a table that this version has.');
  const values = Object.entries(table.columns).map(([column, type]): Value => {
    const value = row[column] ?? null;
    if (value === null && table.nullable?.includes(column)) return null;
    const read = valueOfType(value, type);
    if (read === undefined) throw lines.damaged(`the column ${quote(column)} cannot be read.`);
    return read;
  });
  if (table !== PROPERTIES) await session.insert(table, [values]);
  else if (row.name !== 'format') await upsert(session, table, [values]);
}

async function refuseUnlessEmpty(session: Session): Promise<void> {
  for (const table of TABLES.filter((candidate) => candidate !== PROPERTIES)) {
    const rows = await session.all(sql`SELECT 1 AS one FROM ${raw(table.name)} LIMIT 2`);
    if (rows.length > (table === COLLECTIONS ? 1 : 0)) {
      const message =
        'This store is not empty, and was left untouched. Restore into a new one, named with --db.';
      throw failure('conflict', 'store-not-empty', message);
    }
  }
}

async function restoreAll(session: Session, lines: BackupLines): Promise<BackupSummary> {
  const { store } = await lines.members();
  if (typeof store !== 'string') throw lines.damaged('its first line is incomplete.');
  const collections: BackedUpLog[] = [];
  let members = await lines.members();
  for (; 'log' in members; members = await lines.members())
    collections.push(await restoreLog(session, lines, collections.length + 1, members));
  for (; 'table' in members; members = await lines.members()) await restoreRow(session, lines, members);
  if (members.end !== true) throw lines.damaged('this line has no place here.');
  return { store, collections };
}

/** Fills an empty store in one transaction, so all or nothing. It takes the backup's id: open it again to use it. */
export function restore({ engine }: Store, backup: Backup): Promise<BackupSummary> {
  return engine.write(STORE_LOCK, async (session) => {
    await refuseUnlessEmpty(session);
    // The backup says which key is the store's, unless it is from before stores knew that.
    await deleteRow(session, PROPERTIES, ['public_key']);
    return readBackup(backup, (lines) => restoreAll(session, lines));
  });
}
