/** What all reports share. */
import { compact } from '../../premis/model.js';
import { sql } from '../../store/engines/sql.js';
import { isPackageKey } from '../../store/holdings/facts/facts.js';
import type { Holding } from '../../store/holdings/holding.js';
import { dateOfKey, UNDATED } from '../../store/keys.js';
import type { View } from '../../store/log/collections.js';

export interface ReportPage<Row, Counts> {
  readonly rows: readonly Row[];
  /** The cursor of the next page; null on the last. */
  readonly next: string | null;
  /** For the whole report, not this page. */
  readonly counts: Counts;
  /** Someone should look at this report. */
  readonly attention: boolean;
}

/** What a row is about. `object` is absent for a package by itself. */
export interface Label {
  readonly object?: string;
  readonly name?: string;
  readonly package?: string;
}

export function labelOf({ key, first, own }: Holding): Label {
  if (isPackageKey(key)) return { package: first.value };
  const within = own.find(({ packages }) => packages.length > 0)?.packages[0];
  return compact({ object: first.value, name: first.description?.[2] || undefined, package: within });
}

/** A time key in UTC, to the millisecond. Nothing for never, or for a date that could not be read. */
export function timeOf(key: number): string | undefined {
  return key > UNDATED ? dateOfKey(key).toISOString().replace('.000Z', 'Z') : undefined;
}

/** One of `COUNTER` that is not kept by day. */
export async function counterValue({ session, collection }: View, counter: number): Promise<number> {
  const [row] = await session.all<{ count: number }>(
    sql`SELECT count FROM counters WHERE collection = ${collection.number} AND counter = ${counter} AND day = 0`,
  );
  return row?.count ?? 0;
}
