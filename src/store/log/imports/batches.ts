/** Which imports have delivered each record. A record is named by the sequence of the entry that first stored it. */
import { allOf, sql, type Value } from '../../engines/sql.js';
import { deleteRow, upsert } from '../../engines/statements.js';
import { BATCH_PART_SIZE, BATCHES } from '../../schema.js';
import type { View } from '../collections.js';
import { fromRanges, toRanges, type Ranges } from './ranges.js';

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
  view: View,
  parts: readonly number[],
  batches?: readonly string[],
): Promise<BatchPart[]> {
  if (parts.length === 0) return [];
  const { dialect } = view.session;
  const condition = allOf([
    sql`collection = ${view.collection.number}`,
    batches && dialect.oneOf('batch', 'text', batches),
    dialect.oneOf('part', 'integer', [...new Set(parts)]),
  ]);
  const rows = await view.session.all<{ batch: string; part: number; sequences: string }>(sql`
    SELECT batch, part, sequences FROM batches ${batches ? dialect.byKey : dialect.indexedBy('batches_by_part')}
    WHERE ${condition}`);
  return rows.map((row) => ({ ...row, sequences: new Set(fromRanges(JSON.parse(row.sequences) as Ranges)) }));
}

async function saveParts(view: View, parts: readonly BatchPart[]): Promise<void> {
  const rows: Value[][] = [];
  for (const { batch, part, sequences } of parts) {
    const key = [view.collection.number, batch, part];
    if (sequences.size === 0) await deleteRow(view.session, BATCHES, key);
    else rows.push([...key, sequences.size, JSON.stringify(toRanges(sequences))]);
  }
  await upsert(view.session, BATCHES, rows);
}

/** That a batch delivered a record. */
export interface BatchMember {
  readonly batch: string;
  readonly sequence: number;
}

/** The rows that these members belong in, to be looked at and added to. */
export class BatchMembers {
  readonly #parts = new Map<string, BatchPart>();

  static async load(view: View, of: readonly BatchMember[]): Promise<BatchMembers> {
    const members = new BatchMembers();
    const parts = of.map(({ sequence }) => partOf(sequence));
    for (const row of await readParts(view, parts, [...new Set(of.map(({ batch }) => batch))]))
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

  save(view: View): Promise<void> {
    return saveParts(view, [...this.#parts.values()]);
  }
}

export async function addToBatches(view: View, added: readonly BatchMember[]): Promise<void> {
  if (added.length === 0) return;
  const members = await BatchMembers.load(view, added);
  for (const member of added) members.add(member);
  await members.save(view);
}

/** Takes records out of one batch, or else out of all. */
export async function removeFromBatches(
  view: View,
  removed: readonly number[],
  batch?: string,
): Promise<void> {
  const rows = await readParts(view, removed.map(partOf), batch === undefined ? batch : [batch]);
  const changed = rows.filter(({ sequences }) => removed.filter((each) => sequences.delete(each)).length > 0);
  await saveParts(view, changed);
}
