import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { sql } from '../../../src/store/engines/sql.js';
import { reversed } from '../../../src/store/keys.js';
import { undoBatch } from '../../../src/store/log/imports/undo.js';
import { redactRecord } from '../../../src/store/log/redact.js';
import { backupText, eventsFile, filledStore, linesOf, numbered, uuid } from '../../support/logs.js';
import { ENGINES } from '../../support/stores.js';

const SECRETS = ['qzxnote', 'wvjobject', 'kqyagent', 'jxztype', 'vqkpackage', 'zwqamended', 'xjvreason'];
// The text index stores a word without the letters that it shares with the one before, and an object's key backwards.
const TRACES = [...SECRETS.map((secret) => secret.slice(1)), reversed('wvjobject')];
const tracesIn = (content) => TRACES.filter((trace) => content.includes(trace));

/** The bytes of the database's files: for SQLite with its WAL, for PostgreSQL those of its tables and indexes. */
async function storage({ db, store }) {
  if (!db.includes('://'))
    return Buffer.concat(
      readdirSync(dirname(db))
        .filter((name) => !name.endsWith('-shm'))
        .map((name) => readFileSync(join(dirname(db), name))),
    );
  return store.engine.read(async (session) => {
    await session.all(sql`CHECKPOINT`);
    const files = await session.all(sql`
      SELECT pg_read_binary_file(pg_relation_filepath(oid)) AS bytes FROM pg_class
      WHERE (oid >= 16384 OR relname = 'pg_statistic') AND pg_relation_filepath(oid) IS NOT NULL`);
    return Buffer.concat(files.map(({ bytes }) => bytes));
  });
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  /** Event 50 is imported and undone (entries 46 to 48), recorded again (49) and amended (50). */
  async function withSecrets(options = {}) {
    const opened = await filledStore(await emptyDatabase(), options);
    const { annals, scope } = opened;
    const secret = numbered(50, {
      detail: 'qzxnote',
      object: 'wvjobject',
      agent: 'kqyagent',
      type: 'jxztype',
      package: 'vqkpackage',
    });
    await undoBatch(scope, (await annals.import(eventsFile([secret]))).batch);
    await annals.record(secret);
    await annals.amend(uuid(50), { ...secret, detail: 'zwqamended' }, { reason: 'xjvreason' });
    return { ...opened, secret };
  }

  test('every version goes from the files, the indexes, the log and later backups', async () => {
    const opened = await withSecrets();
    const { store, scope, annals, secret } = opened;
    expect(tracesIn(await storage(opened))).toEqual(TRACES);

    expect(await redactRecord(scope, uuid(50), 'request 17')).toEqual({
      id: uuid(50),
      sequence: 51,
      erased: [46, 49, 50],
      repeated: false,
    });
    expect(tracesIn(await storage(opened))).toEqual([]);
    expect(tracesIn(await backupText(store))).toEqual([]);
    expect(await annals.count({ text: 'zwqamended' })).toBe(0);
    expect(await annals.versions(uuid(50))).toMatchObject([
      { action: 'redact', reason: 'request 17', sender: 'tester' },
    ]);
    expect((await annals.record(secret)).events).toMatchObject([{ status: 'redacted' }]);
    expect((await verifyStore(store)).problems).toEqual([]);
  });

  test('running it again finishes a redaction whose cleaning failed, and adds no entry', async () => {
    const opened = await withSecrets();
    const { store, scope } = opened;
    const scrub = store.engine.scrub;
    store.engine.scrub = () => Promise.reject(new Error('The disk is full.'));
    await expect(redactRecord(scope, uuid(50), 'request 17')).rejects.toMatchObject({
      code: 'scrub-unfinished',
    });
    expect(tracesIn(await storage(opened))).not.toEqual([]);

    store.engine.scrub = scrub;
    expect(await redactRecord(scope, uuid(50), 'again')).toMatchObject({ sequence: 51, repeated: true });
    expect(tracesIn(await storage(opened))).toEqual([]);
    expect(await linesOf(scope)).toHaveLength(51);
  });

  test('a retracted agent can be redacted, with the reason for its retraction', async () => {
    const opened = await filledStore(await emptyDatabase());
    const { agent } = await opened.annals.registerAgent({ names: ['kqyagent'], type: 'person' });
    await opened.annals.retractAgent(agent.id, { reason: 'xjvreason' });
    expect(await redactRecord(opened.scope, agent.id, 'request 18')).toMatchObject({ erased: [46, 47] });
    expect(tracesIn(await storage(opened))).toEqual([]);
    expect((await verifyStore(opened.store)).problems).toEqual([]);
  });

  test('it needs a reason and a record', async () => {
    const { scope } = await filledStore(await emptyDatabase());
    await expect(redactRecord(scope, uuid(1), ' ')).rejects.toMatchObject({ code: 'missing-reason' });
    await expect(redactRecord(scope, uuid(999), 'why')).rejects.toMatchObject({ code: 'not-found' });
  });
});
