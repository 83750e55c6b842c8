import { failure, messageOf } from '../../premis/problem.js';
import { sql } from '../engines/sql.js';
import { rowsOf } from '../events/records.js';
import { refsOf, sequenceOf, STATE } from '../schema.js';
import type { StoreScope } from '../store.js';
import { tracesOf } from './append/duplicates.js';
import { entriesAt, versionsAt } from './entries.js';

export interface Redaction {
  readonly id: string;
  /** The entry that records the redaction. */
  readonly sequence: number;
  /** The entries whose content is gone. */
  readonly erased: readonly number[];
  /** It had been redacted before, and only the storage was cleaned again. */
  readonly repeated: boolean;
}

/**
 * Erases every entry about a record, and then whatever the storage still holds of them. The second step can fail
 * or be cut short alone; running it again finishes it.
 */
export async function redactRecord(
  { store, collection, sender }: StoreScope,
  id: string,
  reason: string,
): Promise<Redaction> {
  if (reason.trim() === '') {
    const message = 'A redaction needs a reason. It stays in the log, so leave personal data out of it.';
    throw failure('usage', 'missing-reason', message, { field: 'reason' });
  }
  const redaction = await store.write(collection, async (log): Promise<Redaction> => {
    const { session } = log;
    const rows = await rowsOf(log, id);
    const refs = rows.filter(({ state }) => state !== STATE.redaction).map(({ ref }) => ref);
    const [last] = await entriesAt(log, refsOf(rows.slice(-1)));
    if (last?.action === 'redact')
      return { id: last.id, sequence: last.sequence, erased: last.erased, repeated: true };
    if (!last || !('id' in last)) {
      const message = 'The index does not agree with the log. Run "annals verify".';
      throw failure('unavailable', 'database-damaged', message);
    }

    const kind = last.action === 'retract' ? last.kind : last.record.kind;
    const erased = refs.map(sequenceOf);
    const traces = tracesOf((await versionsAt(log, refs)).map(({ record }) => record));
    const { sequence } = log.append(
      { action: 'redact', id: last.id, kind, erased, traces, reason: reason.trim() },
      sender,
    );
    // The indexer needs the bodies, to know which rows to remove.
    await log.flush();
    await session.run(
      sql`UPDATE entries SET body = NULL WHERE collection = ${log.collection.number} AND ${session.dialect.oneOf('ref', 'integer', refs)}`,
    );
    return { id: last.id, sequence, erased, repeated: false };
  });
  try {
    await store.engine.scrub();
  } catch (thrown) {
    const message = `The record is out of every answer, but the database's files may still hold it. ${messageOf(thrown)} Run the same command again to finish.`;
    throw failure('unavailable', 'scrub-unfinished', message);
  }
  return redaction;
}
