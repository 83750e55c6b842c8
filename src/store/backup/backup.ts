import { createHash } from 'node:crypto';
import { toBase64 } from '../../proof/base64.js';
import { merkleRoot } from '../../proof/tree.js';
import type { Session } from '../engines/engine.js';
import type { Table } from '../engines/table.js';
import { STORE_FORMAT } from '../format.js';
import { listCollections } from '../log/collections.js';
import { leafLine } from '../log/leaves.js';
import type { Store } from '../store.js';
import { auditedLog } from '../verify/replay.js';
import { plainRow, rowsIn } from '../verify/table-rows.js';
import { BACKUP_VERSION, PLAIN_TABLES, type BackupSummary } from './backup-format.js';

const NO_BACKUP = 'No backup was made. Keep the earlier ones, and run "annals verify".';

const line = (value: object) => `${JSON.stringify(value)}\n`;

async function* rowLines(session: Session, table: Table): AsyncGenerator<string> {
  for (
    let rows = await rowsIn(session, table, {});
    rows.length > 0;
    rows = await rowsIn(session, table, { after: rows.at(-1) })
  ) {
    yield rows.map((row) => line({ table: table.name, row: plainRow(row) })).join('');
  }
}

/** Hands `save` the text of a backup, all from one snapshot. It ends with an end marker only if it is whole. */
export function backUp(
  store: Store,
  save: (text: AsyncIterable<string>) => Promise<void>,
): Promise<BackupSummary> {
  const work = async (session: Session): Promise<BackupSummary> => {
    const logs = (await listCollections(session)).map((collection) => {
      const { name, tree } = collection;
      return { collection, head: { name, size: tree.size, root: toBase64(merkleRoot(tree.hashes)) } };
    });
    async function* content() {
      yield line({
        backup: 'annals',
        version: BACKUP_VERSION,
        format: STORE_FORMAT,
        store: store.id,
        time: store.now().toISOString(),
      });
      for (const { collection, head } of logs) {
        const { name, size, root } = head;
        yield line({ log: name, size, root, meanings: collection.indexedWith.meanings });
        // Better no backup than one that cannot be restored.
        for await (const { leaves } of auditedLog({ session, collection }, NO_BACKUP))
          yield leaves.map(leafLine).join('');
      }
      for (const table of PLAIN_TABLES) yield* rowLines(session, table);
    }
    async function* sealed() {
      const digest = createHash('sha256');
      for await (const piece of content()) {
        digest.update(piece);
        yield piece;
      }
      yield line({ end: true, sha256: digest.digest('hex') });
    }
    await save(sealed());
    return { store: store.id, collections: logs.map(({ head }) => head) };
  };
  return store.engine.read(work, { latest: true });
}
