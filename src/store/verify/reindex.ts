/** Rebuilds all derived data from the log. */
import { canonicalJson } from '../../proof/canonical.js';
import type { Session } from '../engines/engine.js';
import { raw, sql } from '../engines/sql.js';
import { basisOf, DEFAULT_SETTINGS, listCollections, readCollection, saveBasis } from '../log/collections.js';
import { parseEntries } from '../log/entries.js';
import type { Settings } from '../log/entry.js';
import { LogWriter } from '../log/log-writer.js';
import { DERIVED_TABLES } from '../schema.js';
import type { Store } from '../store.js';
import { allLeaves, auditedLog, Replay } from './replay.js';

export interface ReindexOptions {
  /** One collection, in place of all. An engine whose collections share a text index rebuilds them all even so. */
  readonly collection?: string;
  readonly sender?: string;
  /** Gives the settings to index with, from those that the log has. */
  readonly refresh: (settings: Settings) => Promise<Settings>;
  readonly progress?: (collection: string, entries: number, total: number) => void;
}

export interface Reindexed {
  readonly name: string;
  readonly entries: number;
}

const NOT_REINDEXED = 'It was not reindexed. Keep this store as evidence, and restore a backup.';

async function rebuild(
  store: Store,
  session: Session,
  name: string,
  { sender, progress, refresh }: ReindexOptions,
): Promise<Reindexed> {
  const before = await readCollection(session, name);
  const { number, tree } = before;
  let logged = DEFAULT_SETTINGS;
  // A rebuild would hide what was done to a log that is not sound.
  for await (const { entries } of auditedLog({ session, collection: before }, NOT_REINDEXED))
    logged = entries.findLast((entry) => entry.action === 'configure')?.settings ?? logged;
  const settings = await refresh(logged);
  await saveBasis(session, number, basisOf(settings));
  await session.run(
    sql`UPDATE collections SET settings = ${canonicalJson(logged)} WHERE collection = ${number}`,
  );
  const collection = await readCollection(session, name);

  const replay = new Replay({ session, collection });
  for await (const leaves of allLeaves({ session, collection })) {
    await replay.index(leaves, parseEntries(leaves));
    progress?.(name, leaves.at(-1)?.sequence ?? 0, tree.size);
  }
  if (canonicalJson(settings) === canonicalJson(logged)) return { name, entries: tree.size };
  const log = new LogWriter(session, collection, store.now());
  const { sequence } = log.append({ action: 'configure', settings }, sender);
  await log.flush();
  return { name, entries: sequence };
}

/** Each rebuild is one transaction: readers see the old indexes until it ends, and so does everyone if it is killed. */
export async function rebuildIndexes(store: Store, options: ReindexOptions): Promise<Reindexed[]> {
  const { engine } = store;
  const { sharesWords } = engine.maintenance;
  const asked =
    options.collection === undefined
      ? await store.collections({ latest: true })
      : [await store.collection(options.collection)];
  const done: Reindexed[] = [];
  for (const { number, name } of sharesWords ? asked.slice(0, 1) : asked) {
    await engine.write(number, async (session) => {
      const rows = sharesWords ? raw('') : sql`WHERE collection = ${number}`;
      for (const table of DERIVED_TABLES) await session.run(sql`DELETE FROM ${raw(table.name)} ${rows}`);
      await engine.maintenance.clearWords(session, number);
      for (const each of sharesWords ? await listCollections(session) : [{ name }])
        done.push(await rebuild(store, session, each.name, options));
    });
  }
  return done;
}
