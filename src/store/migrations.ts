import { randomBytes } from 'node:crypto';
import { failure, warning } from '../premis/problem.js';
import { DEFAULT_COLLECTION } from '../premis/product.js';
import { STORE_LOCK, type Engine, type EngineOptions, type Session } from './engines/engine.js';
import { raw, sql } from './engines/sql.js';
import type { Table } from './engines/table.js';
import { buildWordSummaries } from './events/indexes/word-summaries.js';
import { newerFormat, STORE_FORMAT } from './format.js';
import { migrateAliases } from './holdings/facts/migrate-aliases.js';
import { expand } from './log/abbreviations.js';
import { insertCollection, listCollections } from './log/collections.js';
import { addToBatches } from './log/imports/batches.js';
import { NO_KEY_YET, readProperty, saveProperty } from './properties.js';
import {
  AXIS,
  BATCH_PART_SIZE,
  BATCHES,
  blockOf,
  EVERY_CLASS,
  IMPORTED_FILES,
  PROPERTIES,
  refOf,
  sequenceOf,
  STATE,
  TABLES,
  WORD_SUMMARIES,
} from './schema.js';

async function createTables(session: Session, tables: readonly Table[], more: readonly string[] = []) {
  for (const statement of [...tables.flatMap((table) => session.dialect.createTable(table)), ...more])
    await session.run(raw(statement));
}

async function toFormat2(session: Session): Promise<void> {
  await session.run(sql`
    INSERT INTO totals SELECT collection, ${AXIS.wholeBlock}, bucket, ${EVERY_CLASS}, sum(count) FROM totals
    WHERE axis = ${AXIS.block} GROUP BY collection, bucket`);
  await createTables(session, [WORD_SUMMARIES]);
  for (const collection of await listCollections(session)) {
    for (let block = 0; block <= blockOf(collection.tree.size); block += 1)
      await buildWordSummaries({ session, collection }, block);
  }
}

/** Format 2 only counted an import's records. Each names its import at the start of its entry. */
async function listRecordsOfBatches(session: Session): Promise<void> {
  const parts = await session.all<{ collection: number; part: number }>(
    sql`SELECT DISTINCT collection, part FROM batches`,
  );
  await session.run(sql`DROP TABLE batches`);
  await createTables(session, [BATCHES, IMPORTED_FILES]);
  const collections = new Map((await listCollections(session)).map((each) => [each.number, each]));
  for (const { collection: number, part } of parts) {
    const collection = collections.get(number);
    if (!collection) continue;
    const first = refOf(number, part * BATCH_PART_SIZE);
    const inPart = sql`collection = ${number} AND ref >= ${first} AND ref < ${first + BATCH_PART_SIZE}`;
    const rows = await session.all<{ ref: number; start: string | null }>(sql`
      SELECT ref, substr(body, 1, 100) AS start FROM entries WHERE ${inPart}
      AND ref IN (SELECT ref FROM records ${session.dialect.byKey} WHERE ${inPart} AND state <> ${STATE.undone})`);
    const members = rows.flatMap(({ ref, start }) => {
      const [, batch] = /^\{"action":"record","batch":"([^"]+)"/.exec(expand(start ?? '')) ?? [];
      return batch === undefined ? [] : { batch, sequence: sequenceOf(ref) };
    });
    await addToBatches({ session, collection }, members);
  }
}

async function toFormat3(session: Session): Promise<void> {
  await listRecordsOfBatches(session);
  await migrateAliases(session);
}

/** The migration at position n takes a store from format n + 1 to n + 2. A new store needs none of them. */
const MIGRATIONS: readonly ((session: Session) => Promise<void>)[] = [toFormat2, toFormat3];

interface Properties {
  readonly format: number;
  readonly id: string;
}

async function create(session: Session): Promise<Properties> {
  await createTables(session, TABLES, session.dialect.createWords);
  const id = randomBytes(8).toString('hex');
  await session.insert(PROPERTIES, [
    ['format', String(STORE_FORMAT)],
    ['id', id],
    ['public_key', NO_KEY_YET],
  ]);
  await insertCollection(session, 1, DEFAULT_COLLECTION);
  return { format: STORE_FORMAT, id };
}

/** Nothing for an empty database. Throws for one that this version must not touch. */
async function inspect(engine: Engine, session: Session): Promise<Properties | undefined> {
  const contents = await engine.contents(session);
  if (contents === 'nothing') return undefined;
  const property = (name: 'format' | 'id') =>
    contents === 'store' ? readProperty(session, name) : undefined;
  const [format, id] = [await property('format'), await property('id')];
  if (id === undefined || !(Number(format) >= 1)) {
    const message = 'This database is not an Annals store, and was left untouched. Check --db.';
    throw failure('input', 'not-a-store', message);
  }
  if (Number(format) > STORE_FORMAT) throw failure('input', 'newer-store', newerFormat(String(format)));
  return { format: Number(format), id };
}

/** Creates or migrates the store where that is needed, and returns its id. */
export async function prepareStore(
  engine: Engine,
  existing = false,
  warn?: EngineOptions['warn'],
): Promise<string> {
  const found = await engine.read((session) => inspect(engine, session), { latest: true });
  if (found?.format === STORE_FORMAT) return found.id;
  if (existing && !found)
    throw failure('input', 'no-store', 'This database is empty, and holds no store. Check --db.');
  if (found) {
    const message = `Migrating the store from format ${found.format} to ${STORE_FORMAT}, which needs the right to write to it. Earlier versions of Annals will not open it again.`;
    warn?.(warning('store-migrating', message));
  }
  return engine.write(STORE_LOCK, async (session) => {
    // Another process may have done the work while this one waited for the lock.
    const { format, id } = (await inspect(engine, session)) ?? (await create(session));
    for (const migrate of MIGRATIONS.slice(format - 1)) await migrate(session);
    await saveProperty(session, 'format', String(STORE_FORMAT));
    return id;
  });
}
