// What a user of the released version has: a store with some of everything, SIPs, a backup, checkpoints and proofs.
import * as fs from 'node:fs';
import { agent, event, filesIn, nbPayload, untAgent, untEvent, uuid } from './inputs.js';
import { storedValues } from './masks.js';
import { collect } from './session.js';

export const PASSWORD = 'a long password';
/** The values that each profile's ingest needs. `razu` is flat, and the others are bags with different logs. */
export const SIP_PROFILES = { premis: {}, bl: {}, sdr: {}, nb: {}, razu: { creator: 'K1', dataset: '500' } };
/** Each way to the library writes to a collection of its own. */
export const CLIENTS = ['open', 'connect', 'released-connect'];
export const COLLECTIONS = ['default', 'many', 'own', ...Object.keys(SIP_PROFILES), ...CLIENTS];

export const openStore = (
  session,
  location = session.env.ANNALS_DB ?? session.path('annals-data/annals.db'),
) =>
  session.library.open(location, {
    keyFile: session.path('annals-data/annals-signing.key'),
    sender: 'check',
  });

export const ingestOptions = (session, profile, out) => ({
  out: session.path(out),
  profile,
  set: { package: out.replace('/', '-'), ...SIP_PROFILES[profile] },
  settings: session.path('no-scan.yaml'),
  signatures: session.path('pronom'),
  metadata: session.path('titles.csv'),
  tools: false,
});

async function makeCollections(session) {
  const create = (fields) =>
    session.request('POST /admin/collections', { body: new URLSearchParams(fields), label: fields.name });
  for (const name of Object.keys(SIP_PROFILES)) await create({ name, profile: name });
  for (const name of CLIENTS) await create({ name });
  await create({ name: 'many', public: 'on', fixityInterval: 30, fixityGrace: 5 });
  await session.run('collection create own --profile own-profile.yaml --timezone America/Chicago');
}

async function storeEvents(session, annals) {
  const { facts } = session;
  for (const name of filesIn(session.path('imports'))) {
    const { stored, problems } = await annals.import(session.path(`imports/${name}`), {
      timezone: 'Europe/Oslo',
    });
    if (stored === 0) throw new Error(`${name} stores nothing: ${JSON.stringify(problems)}`);
  }
  fs.writeFileSync(session.path('early.checkpoint'), await session.run('checkpoint', { label: 'early' }));
  facts.earlySize = (await annals.checkpoint()).size;
  await session.run('push --elasticsearch {outside}');

  facts.manyBatch = (await annals.collection('many').import(session.path('many.jsonl'))).batch;
  facts.droidBatch = (await annals.import(session.path('droid.csv'), { date: '2024-05-01T10:00:00Z' })).batch;
  for (const name of filesIn(session.path('written')))
    await annals.collection('own').import(session.path(`written/${name}`));
  await annals.collection('own').import(session.path('shelves.csv'));
  facts.firstBatch = (await annals.collection('own').import(session.path('first.csv'))).batch;
  for (const name of CLIENTS) await annals.collection(name).import(session.path('imports/letters.xml'));
  facts.stamped = (await annals.record({ type: 'capture', object: 'img1', package: 'box-1' })).events[0].id;
  await annals.record([event(10), event(11), event(12, { detail: 'A secret name' })]);
  for (const name of ['amended', 'retracted']) await annals.registerAgent(agent(name));
  facts.agent = (await annals.agent('scanner')).id;
  await session.request('POST /APP/event/', { body: untEvent(13, 'By Atom') });
  await session.request('POST /APP/agent/', { body: untAgent('poster', 'Poster') });
  for (const box of ['open-box', 'closed-box'])
    await session.request(`POST /v1/contracts/nb/submissions/${box}/events`, { body: nbPayload('transfer') });
  await session.request('POST /v1/contracts/nb/submissions/closed-box/finalize');
}

async function correct(session, annals) {
  const { facts } = session;
  Object.assign(facts, { event: uuid(1), amended: uuid(10), retracted: uuid(11), redacted: uuid(12) });
  await annals.amend(facts.amended, event(10, { outcome: 'failure' }), { reason: 'Misread' });
  await annals.retract(facts.retracted, { reason: 'Never happened' });
  await annals.amendAgent('amended', agent('amended', { version: '2' }));
  await annals.retractAgent('retracted');
  await session.run('redact {redacted} --reason Erasure');

  // Imported events without a UUID are known again by their content alone, also once they are taken back.
  const idOf = async (filters) => (await annals.query(filters)).events[0].id;
  await annals.retract(await idOf({ object: 'q-1.tif', type: 'replication' }));
  facts.redactedRow = await idOf({ identifier: 'e1', type: 'Own word' });
  await session.run('redact {redactedRow} --reason Erasure');

  facts.undoneBatch = (await annals.import(session.path('undone.csv'))).batch;
  facts.undone = await idOf({ object: 'wrong.tif' });
  await session.run('undo {undoneBatch} --reason "Wrong file"');
}

async function makeSips(session, annals) {
  const ingest = (collection, options) =>
    session.library.ingest(annals.collection(collection), session.path('delivery'), options);
  for (const profile of Object.keys(SIP_PROFILES))
    await ingest(profile, ingestOptions(session, profile, `sips/${profile}`));
  await ingest('premis', { ...ingestOptions(session, 'premis', 'draft'), seal: false });
  await session.run('sip publish sips/premis --to copies/good copies/damaged --collection premis');
  fs.appendFileSync(session.path('copies/damaged/data/objects/letter.txt'), '!');
  fs.rmSync(session.path('copies/damaged/data/objects/maps'), { recursive: true });
  await session.run('fixity copies --collection premis', { fails: true });
}

async function makeAccounts(session) {
  const tokens = {
    adminToken: 'operator --role admin',
    writeToken: 'scanner --role write --collection nb --expires 2999-01-01',
    revokedToken: 'former --role read',
  };
  for (const [fact, words] of Object.entries(tokens))
    session.facts[fact] = (await session.run(`token create ${words}`)).trim();
  await session.run('token revoke former');
  await session.run('user create archivist --role admin', { input: PASSWORD });
  await session.run('user create reader --role read --collection own', { input: PASSWORD });
  const body = new URLSearchParams({ name: 'archivist', password: PASSWORD });
  const { headers } = await session.request('POST /sign-in', { as: null, body });
  session.facts.cookie = headers.get('set-cookie').split(';')[0];
}

async function saveEvidence(session, annals) {
  const saved = {
    'last.checkpoint': 'checkpoint',
    'log.vkey': 'checkpoint --key',
    'event.proof': 'prove {amended}',
    'growth.proof': 'prove --from {earlySize}',
  };
  for (const [file, line] of Object.entries(saved))
    fs.writeFileSync(session.path(file), await session.run(line));
  await session.run('backup backup.jsonl.gz');
  const limit = 1;
  Object.assign(session.facts, {
    lastSize: (await annals.checkpoint()).size,
    eventCursor: (await annals.collection('many').query({}, { limit: 2000 })).next,
    historyCursor: (await annals.history({ object: 'ark:/99999/letter1' }, { limit })).next,
    agentCursor: (await annals.agents({ limit })).next,
    failuresCursor: (await annals.report('failures', { limit })).next,
    fixityCursor: (await annals.collection('premis').report('fixity', { limit })).next,
  });
}

/** Fills the session's folder and store. Gives the facts that questions need, and the values that no mask may hide. */
export async function makeStore(session) {
  const annals = await openStore(session);
  try {
    await session.serve();
    for (const step of [makeCollections, storeEvents, correct, makeSips, makeAccounts, saveEvidence])
      await step(session, annals);
    if (session.mistakes.length > 0) throw new Error(session.mistakes.join('\n'));
    const logs = await Promise.all(COLLECTIONS.map((name) => collect(annals.collection(name).log())));
    const sips = ['sips', 'draft'].flatMap((folder) =>
      filesIn(session.path(folder)).map((name) => fs.readFileSync(session.path(`${folder}/${name}`), 'utf8')),
    );
    const { server, ...facts } = session.facts;
    return { facts, stored: storedValues([...logs.flat(), ...sips]) };
  } finally {
    await session.stop();
    await annals.close();
  }
}
