import { generateKeyPairSync } from 'node:crypto';
import { bytesSource } from '../../src/formats/source.js';
import { createCollection, finalizePackage } from '../../src/service/admin/collections.js';
import { logLines } from '../../src/service/admin/log.js';
import { backUp } from '../../src/store/backup/backup.js';
import { STORE_LOCK } from '../../src/store/engines/engine.js';
import { raw } from '../../src/store/engines/sql.js';
import { redactRecord } from '../../src/store/log/redact.js';
import { collect } from './formats.js';
import { openScratch } from './stores.js';

const { privateKey } = generateKeyPairSync('ed25519');
export const testKey = async () => privateKey;

export const uuid = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;

export const numbered = (n, members = {}) => ({
  identifier: { type: 'UUID', value: uuid(n) },
  type: n % 3 ? 'fixity check' : 'ingestion',
  dateTime: `2024-0${(n % 9) + 1}-01T10:00:00Z`,
  outcome: n % 5 ? 'success' : 'failure',
  agent: `tool-${n % 2}`,
  object: `ark:/1/${n}`,
  detail: `note${n} Ærø`,
  ...members,
});

export const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);

export const eventsFile = (events) =>
  bytesSource(events.map((event) => `${JSON.stringify(event)}\n`).join(''), 'events.jsonl');

/**
 * In `default`, entries 1 to 40 are an import of the events with those numbers, and 41 names its file. Entry 42
 * amends event 2, 43 retracts event 3, 44 redacts event 4 and 45 finalizes a package. `maps` has its settings and
 * three events.
 */
export async function filledStore(db, options = {}) {
  const opened = await openScratch(db, options);
  const { annals, scope } = opened;
  await annals.import(eventsFile(range(1, 40).map((n) => numbered(n))));
  await annals.amend(uuid(2), numbered(2, { detail: 'corrected' }));
  await annals.retract(uuid(3));
  await redactRecord(scope, uuid(4), 'personal data');
  await finalizePackage(scope, 'sip-1');
  await createCollection({ ...scope, collection: 'maps' }, { timezone: 'Europe/Oslo' });
  await annals.collection('maps').record(range(101, 103).map((n) => numbered(n)));
  return opened;
}

/** Runs SQL as an administrator could, past the service. */
export function alter(store, ...statements) {
  return store.engine.write(STORE_LOCK, async (session) => {
    for (const statement of statements)
      await session.run(typeof statement === 'string' ? raw(statement) : statement);
  });
}

export async function linesOf(scope, options = {}) {
  return (await collect(logLines(scope, options))).join('').split('\n').slice(0, -1);
}

export async function backupText(store) {
  let text = '';
  await backUp(store, async (pieces) => void (text = (await collect(pieces)).join('')));
  return text;
}
