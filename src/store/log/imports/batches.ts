/** Which imports have delivered each record. A record is named by the sequence of the entry that first stored it. */
import type { Session } from '../../engines/engine.js';
import { fromRanges, toRanges, type Ranges } from './ranges.js';
import { BATCH_PART_SIZE, BATCHES } from '../../schema.js';
import { allOf, sql } from '../../engines/sql.js';

/** In place of a batch, for records that were also sent outside any import. No undo takes those. */
export const NO_BATCH = '';

/** One import's records in one part of the log. */
export interface BatchPart {
  readonly batch: string;
  readonly part: number;
  readonly sequences: Set<number>;
}

export function partOf(sequence: number): number {
  return Math.floor(sequence / BATCH_PART_SIZE);
}

/** The rows for these parts: of the named batches, or else of all. */
export async function readParts(
  session: Session,
  collection: number,
  parts: readonly number[],
  batches?: readonly string[],
): Promise<BatchPart[]> {
  if (parts.length === 0) return [];
  const { dialect } = session;
  const condition = allOf([
    sql`collection = ${collection}`,
    batches && dialect.oneOf('batch', 'text', batches),
    dialect.oneOf('part', 'integer', [...new Set(parts)]),
  ]);
  const rows = await session.all<{ batch: string; part: number; sequences: string }>(sql`
    SELECT batch, part, sequences FROM batches ${batches ? dialect.byKey : dialect.indexedBy('batches_by_part')}
    WHERE ${condition}`);
  return rows.map((row) => ({ ...row, sequences: new Set(fromRanges(JSON.parse(row.sequences) as Ranges)) }));
}

async function saveParts(session: Session, collection: number, parts: readonly BatchPart[]): Promise<void> {
  await session.insert(
    BATCHES,
    parts
      .filter(({ sequences }) => sequences.size > 0)
      .map(({ batch, part, sequences }) => [
        collection,
        batch,
        part,
        sequences.size,
        JSON.stringify(toRanges(sequences)),
      ]),
    'ON CONFLICT (collection, batch, part) DO UPDATE SET count = excluded.count, sequences = excluded.sequences',
  );
  for (const { batch, part } of parts.filter(({ sequences }) => sequences.size === 0)) {
    await session.run(
      sql`DELETE FROM batches WHERE collection = ${collection} AND batch = ${batch} AND part = ${part}`,
    );
  }
}

/** That a batch delivered a record. */
export interface BatchMember {
  readonly batch: string;
  readonly sequence: number;
}

/** The rows that these members belong in, to be looked at and added to. */
export class BatchMembers {
  readonly #parts = new Map<string, BatchPart>();

  static async load(session: Session, collection: number, of: readonly BatchMember[]): Promise<BatchMembers> {
    const members = new BatchMembers();
    const parts = of.map(({ sequence }) => partOf(sequence));
    for (const row of await readParts(session, collection, parts, [...new Set(of.map(({ batch }) => batch))]))
      members.#parts.set(`${row.part} ${row.batch}`, row);
    return members;
  }

  /** False if it was there already. */
  add({ batch, sequence }: BatchMember): boolean {
    const part = partOf(sequence);
    const row = this.#parts.get(`${part} ${batch}`) ?? { batch, part, sequences: new Set() };
    this.#parts.set(`${part} ${batch}`, row);
    return row.sequences.size < row.sequences.add(sequence).size;
  }

  save(session: Session, collection: number): Promise<void> {
    return saveParts(session, collection, [...this.#parts.values()]);
  }
}

export async function addToBatches(
  session: Session,
  collection: number,
  added: readonly BatchMember[],
): Promise<void> {
  if (added.length === 0) return;
  const members = await BatchMembers.load(session, collection, added);
  for (const member of added) members.add(member);
  await members.save(session, collection);
}

/** Takes records out of one batch, or else out of all. */
export async function removeFromBatches(
  session: Session,
  collection: number,
  removed: readonly number[],
  batch?: string,
): Promise<void> {
  const rows = await readParts(
    session,
    collection,
    removed.map(partOf),
    batch === undefined ? batch : [batch],
  );
  const changed = rows.filter(({ sequences }) => removed.filter((each) => sequences.delete(each)).length > 0);
  await saveParts(session, collection, changed);
}
