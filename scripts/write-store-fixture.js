// Writes test/fixtures/store-N for the present store format: `npm run build && node scripts/write-store-fixture.js`.
// Once a format is released its fixture is never written again, since later versions must open it as it is.
import { generateKeyPairSync } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bytesSource } from '../dist/formats/source.js';
import { saveBackup } from '../dist/service/admin/backup-file.js';
import { backUp } from '../dist/store/backup/backup.js';
import { undoBatch } from '../dist/service/events/import/batches.js';
import { createCollection, finalizePackage } from '../dist/service/admin/collections.js';
import { localAnnals } from '../dist/service/local.js';
import { checkpointOf, proveRecord } from '../dist/service/admin/proofs.js';
import { redactRecord } from '../dist/service/admin/redact.js';
import { STORE_FORMAT } from '../dist/store/format.js';
import { openStore } from '../dist/store/open.js';

const folder = join(import.meta.dirname, `../test/fixtures/store-${STORE_FORMAT}`);
rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });

const id = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;
const event = (n, detail = `check number${n}`) => ({
  identifier: { type: 'UUID', value: id(n) },
  type: n % 2 ? 'fixity check' : 'ingestion',
  dateTime: `2024-03-${String(n).padStart(2, '0')}T10:00:00`,
  outcome: n % 5 ? 'success' : 'failure',
  agent: 'auditor',
  object: `ark:/99999/x${n % 4}`,
  package: 'sip-1',
  detail,
});
const file = (...records) => bytesSource(JSON.stringify(records), 'events.json');

const store = await openStore(join(folder, 'annals.db'));
const scope = { store, collection: 'default', sender: 'fixture' };
const annals = localAnnals(scope);

await annals.import(
  file(
    { kind: 'agent', identifiers: [{ value: 'auditor' }], names: ['Nightly audit'], type: 'software' },
    { kind: 'object', identifiers: [{ value: 'ark:/99999/x1' }], name: 'scans/1.tif', package: 'sip-1' },
    ...Array.from({ length: 20 }, (_, at) => event(at + 1)),
  ),
);
await annals.amend(id(1), event(1, 'corrected'), { reason: 'a slip' });
await annals.retract(id(2));
await undoBatch(scope, (await annals.import(file(event(21), event(22)))).batch);
await finalizePackage(scope, 'sip-1');
await createCollection({ ...scope, collection: 'maps' }, { timezone: 'Europe/Oslo' });
await annals.collection('maps').record(event(23));
await redactRecord(scope, id(3), 'personal data');

const { privateKey } = generateKeyPairSync('ed25519');
const key = async () => privateKey;
const { note, verifierKey } = await checkpointOf(scope, key);
writeFileSync(join(folder, 'checkpoint.txt'), note);
writeFileSync(join(folder, 'verifier-key.txt'), `${verifierKey}\n`);
writeFileSync(join(folder, 'proof.txt'), `${JSON.stringify(await proveRecord(scope, key, id(1)))}\n`);
await backUp(store, (text) => saveBackup(join(folder, 'backup.jsonl.gz'), text));
await store.close();
