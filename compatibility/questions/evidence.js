// The store opens whole, the backup restores, and old checkpoints and proofs hold before and after new writes.
import { readFileSync, writeFileSync } from 'node:fs';
import { COLLECTIONS, openStore } from '../make-store.js';
import { collect, parsed, Session } from '../session.js';

/** The log as text, since it is hashed, and all that is derived from it as values. */
export async function readWhole(session, annals, label) {
  for (const name of COLLECTIONS) {
    const collection = annals.collection(name);
    await session.call(`${label}: the log of ${name}`, async () =>
      (await collect(collection.log())).join('\n'),
    );
    await session.call(`${label}: the records of ${name}`, () => collect(collection.export()));
    for (const method of ['checkpoint', 'info', 'stats', 'agents'])
      await session.call(`${label}: ${method}() of ${name}`, () => collection[method]());
    for (const report of ['failures', 'fixity', 'completeness', 'agents'])
      await session.call(`${label}: the ${report} report of ${name}`, () => collection.report(report));
  }
}

export async function checkEvidence(session) {
  await session.run('verify --json', { label: 'the first to open the store' });
  await session.run('verify --collection default --checkpoint early.checkpoint --key log.vkey');
  await session.run('verify --proof event.proof --key log.vkey --json');
  await session.run('verify --proof growth.proof --key log.vkey --checkpoint early.checkpoint');
  const forged = readFileSync(session.path('event.proof'), 'utf8').replace('Misread', 'Misled');
  writeFileSync(session.path('forged.proof'), forged);
  await session.run('verify --proof forged.proof --key log.vkey', { fails: true });
}

export async function restoreBackup(session, { database }) {
  const env = { ANNALS_DB: database.empty(session) };
  await session.run('restore backup.jsonl.gz --json', { env });
  await session.run('token list --json', { env, label: 'restored' });
  const annals = await openStore(session, env.ANNALS_DB);
  await readWhole(session, annals, 'restored').finally(() => annals.close());
}

/** A backup has a stated format, which others read without Annals. */
export async function backUp(session) {
  await session.run('backup again.jsonl');
  const [first, ...lines] = readFileSync(session.path('again.jsonl'), 'utf8').trimEnd().split('\n');
  const backup = { first: parsed(first), last: parsed(lines.pop()), logs: [], entries: '', tables: {} };
  for (const line of lines) {
    const value = JSON.parse(line);
    if (value.table) (backup.tables[value.table] ??= []).push(value.row);
    else if (value.log) backup.logs.push(value);
    else backup.entries += `${line}\n`;
  }
  // The checksum covers the time in the first line.
  await session.call('a new backup', () => backup, { varying: [/(?<="end":true,"sha256":")\w+/g] });
}

/** An auditor who still has the released version checks today's proofs against the checkpoint that it signed. */
export async function checkGrowth(session, { released }) {
  const auditor = new Session({ version: released, folder: session.folder });
  const audit = async (line) => {
    const { status, stderr } = await auditor.execute(line);
    if (status !== 0) throw new Error(stderr);
  };
  const save = async (file, line) => writeFileSync(session.path(file), (await session.execute(line)).stdout);
  await save('new-growth.proof', 'prove --from {lastSize}');
  await session.call('the released version accepts a new consistency proof', () =>
    audit('verify --proof new-growth.proof --key log.vkey --checkpoint last.checkpoint'),
  );
  await save('new-event.proof', 'prove {event}');
  await session.call('the released version accepts a new inclusion proof', () =>
    audit('verify --proof new-event.proof --key log.vkey'),
  );
  await session.call('the store verifies after all writes', async () => {
    const { status, stderr } = await session.execute('verify --checkpoint last.checkpoint --key log.vkey');
    if (status !== 0) throw new Error(stderr);
  });
}
