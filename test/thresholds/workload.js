// Uses one build of the product from end to end, and prints every result by name, as JSON.
// Arguments: the build's folder, a folder of inputs, a folder to work in, and the store (else an SQLite file there).
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const [build, inputs, work, db = 'annals.db'] = process.argv.slice(2);
process.chdir(work);
const load = (module) => import(pathToFileURL(join(build, 'dist', `${module}.js`)).href);
const { ingest, read, validate, write } = await load('index');
const { fileSource } = await load('formats/source');
const { openStore } = await load('store/open');

const results = {};
const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const uuid = (n) => `00000000-0000-4000-8000-${String(n).padStart(12, '0')}`;

async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

const event = (n, members = {}) => ({
  identifier: { type: 'UUID', value: uuid(n) },
  type: ['fixity check', 'ingestion', 'virus check', 'pressing'][n % 4],
  dateTime: `2024-0${((n * 5) % 9) + 1}-1${n % 3}T10:00:00Z`,
  outcome: n % 5 ? 'success' : 'failure',
  agent: `tool-${n % 3}`,
  ...(n % 11 && { object: n % 2 ? 'ark:/1/busy' : `ark:/1/${n % 14}` }),
  package: `box-${n % 3}`,
  detail: `note${n} Ærø 😀 ${['red', 'green', 'blue "and"\r\nmore'][n % 3]}`,
  ...members,
});

function saved(file, records) {
  writeFileSync(file, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
  return file;
}

const described = (kind, value, members) => ({ kind, identifiers: [{ type: 'local', value }], ...members });
const RECORDS = [
  ...times(2, (n) => described('agent', `tool-${n}`, { names: [`Tool ${n}`] })),
  ...times(8, (n) => described('object', `ark:/1/${n}`, { category: 'file', package: `box-${n % 3}` })),
  ...times(60, event),
  // Far from what they repeat: the same event, and another with its UUID.
  event(1),
  event(2, { detail: 'another' }),
  event(2, { detail: 'another' }),
];
saved('events.jsonl', RECORDS);

async function useFormats() {
  const { convert } = await load('service/events/files/convert');
  const { WRITABLE_FORMATS } = await load('formats/table');
  const some = (await collect(read('events.jsonl'))).slice(0, 26);
  saved('some.jsonl', some);
  for (const { name } of WRITABLE_FORMATS) {
    const problems = [];
    const report = (problem) => problems.push(problem);
    const text = (await collect(convert(fileSource('some.jsonl'), { to: name, report }))).join('');
    writeFileSync(name, text);
    results[`as ${name}`] = [text, await collect(read(name, { onProblem: report })), problems];
  }
  results.written = (await collect(write(some, 'json'))).join('');
  for (const name of readdirSync(join(inputs, 'records')))
    results[`read ${name}`] = await collect(read(join(inputs, 'records', name)));
  results.validation = await validate('events.jsonl', { profile: 'razu', complete: true });
}

async function useSignatures() {
  const { identifyFile } = await load('identify/identify');
  const { readSignatureFile } = await load('identify/signatures/signature-file');
  const { combineSignatures } = await load('identify/signatures/signatures');
  const files = ['binary.xml', 'container.xml'].map((name) =>
    readSignatureFile(fileSource(join(inputs, name))),
  );
  const signatures = combineSignatures(...(await Promise.all(files)));
  results.identified = {};
  for (const name of readdirSync(join(inputs, 'files'))) {
    const { formats } = await identifyFile(join(inputs, 'files', name), signatures);
    results.identified[name] = formats.map(({ puid }) => puid).join();
  }
}

const FILTERS = [
  {},
  { type: 'fix' },
  { outcome: 'success', since: '2024-03', until: '2024-07' },
  { agent: ['tool-1', 'tool-2'], type: ['ingestion', 'pressing'] },
  { object: 'ark:/1/busy', outcome: 'success' },
  { package: 'box-1', text: 'green' },
  { text: 'ærø' },
  { text: ['note7', 'note53'], type: ['pressing', 'ingestion'] },
  { text: 'blue more', outcome: 'failure' },
  { recordedSince: '2025-01-02', type: 'fix' },
  { recordedUntil: '2025-01-01', text: 'red' },
];

async function allPages(page) {
  const pages = [await page()];
  while (pages.at(-1).next) pages.push(await page(pages.at(-1).next));
  return pages;
}

async function answersOf(scope, annals, when) {
  const { numberedEvents } = await load('service/events/query');
  const { verifyStore } = await load('service/admin/verify-and-reindex');
  for (const filters of FILTERS) {
    const pages = await allPages((cursor) => annals.query(filters, { limit: 13, cursor }));
    const found = [pages.map(({ events }) => events.map(({ id }) => id)), await annals.count(filters)];
    for (const order of ['sequence', 'time', 'type', ({ details }) => details?.[0].text]) {
      const { records, total } = await numberedEvents(scope, { filters, order, offset: 2, limit: 9 });
      found.push(total, ...(await collect(records)).map(({ id }) => id));
    }
    results[`${when}: ${JSON.stringify(filters)}`] = [...found, await annals.stats(filters)];
  }
  for (const name of ['failures', 'fixity', 'completeness', 'agents'])
    results[`${when}: ${name}`] = await allPages((cursor) => annals.report(name, { limit: 4, cursor }));
  results[`${when}: history`] = await annals.history({ object: 'ark:/1/busy' });
  for (const filters of [{}, { type: 'fix' }]) {
    // Agents and objects come with each page, in no promised order.
    const records = await collect(annals.export(filters));
    const others = records.filter(({ kind }) => kind !== 'event').sort((a, b) => a.sequence - b.sequence);
    results[`${when}: export ${filters.type}`] = [records.filter(({ kind }) => kind === 'event'), others];
  }
  const entries = (await collect(annals.log())).map((line) => JSON.parse(line));
  results[`${when}: log`] = [
    entries.every(({ sequence }, at) => sequence === at + 1),
    entries.flatMap(({ id }) => id ?? []),
  ];
  results[`${when}: verify`] = (await verifyStore(scope.store)).problems;
}

async function useStore() {
  const { localAnnals } = await load('service/local');
  const { undoBatch } = await load('store/log/imports/undo');
  const { configureCollection } = await load('service/admin/collections');
  const { loadProfile } = await load('service/profile-files');
  const { redactRecord } = await load('store/log/redact');
  let day = 1;
  const now = () => new Date(Date.UTC(2025, 0, day));
  const scope = { store: await openStore(db, { now }), collection: 'default', sender: 'tester' };
  const annals = localAnnals(scope);
  await configureCollection(scope, { profile: await loadProfile(join(inputs, 'complete.yaml')) });
  results.rehearsal = await annals.import('events.jsonl', { dryRun: true });
  results.import = await annals.import('events.jsonl', { batch: 'first' });
  day = 2;
  results.receipt = await annals.record([...times(20, (n) => event(50 + n)), event(69)]);
  results.together = await Promise.all(times(5, (n) => annals.record(event(100 + n))));
  const mistake = times(20, (n) => event(200 + n, { dateTime: '2024-12-01T00:00:00Z' }));
  results.mistake = await annals.import(saved('mistake.jsonl', mistake), { batch: 'mistake' });
  day = 3;
  results.undo = await undoBatch(scope, 'mistake');
  await annals.amend(uuid(5), event(5, { outcome: 'success' }));
  await annals.retract(uuid(57));
  await redactRecord(scope, uuid(9), 'personal data');
  await answersOf(scope, annals, 'stored');

  const { reindex } = await load('service/admin/verify-and-reindex');
  await reindex(scope.store);
  const { backUp } = await load('store/backup/backup');
  const { saveBackup } = await load('service/admin/backup-file');
  const { openBackup } = await load('store/backup/backup-reader');
  const { restore } = await load('store/backup/restore');
  await backUp(scope.store, (text) => saveBackup('backup.gz', text));
  await scope.store.close();
  const copy = { ...scope, store: await openStore('restored.db', { now }) };
  await restore(copy.store, await openBackup(fileSource('backup.gz')));
  await answersOf(copy, localAnnals(copy), 'restored');
  await copy.store.close();
}

/** An ingest's identifiers and times are its own, so only counts can be compared. */
async function useIngest() {
  const { localAnnals } = await load('service/local');
  const { auditFixity } = await load('fixity/audit');
  const { lastChecks } = await load('store/holdings/queries/last-checks');
  const scope = { store: await openStore('ingest.db'), collection: 'default', sender: 'tester' };
  const annals = localAnnals(scope);
  await ingest(annals, join(inputs, 'files'), { out: 'sip', tools: false });
  const options = { maxTime: 1e9, lastChecks: (files) => lastChecks(scope, files) };
  const { intact, checked } = await auditFixity(annals, ['sip'], options);
  const { count, types } = await annals.stats();
  const { sipFeed } = await load('publish/push/sip-feed');
  const feed = await sipFeed('sip', () => {});
  results.pushed = [];
  for (const after of [0, 4]) {
    const pages = await collect(feed.pagesAfter(after));
    const ids = pages.flatMap(({ items }) => items.map(({ id }) => id));
    results.pushed.push(ids.length, new Set(ids).size, pages.at(-1).position);
  }
  results.ingest = { intact, checked, count, types, records: (await collect(annals.export())).length };
  await scope.store.close();
}

await useStore();
if (db === 'annals.db') for (const use of [useFormats, useSignatures, useIngest]) await use();
// An import and an undo append an entry for each part, so sequences and cursors depend on the size of a part.
console.log(
  JSON.stringify(results, (name, value) => (['sequence', 'next'].includes(name) ? undefined : value)),
);
