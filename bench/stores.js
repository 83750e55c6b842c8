/** Imports, POSTs and reads on both engines. */
import { rmSync, statSync } from 'node:fs';
import { PostgresServer } from '../test/support/postgres-server.js';
import { eventAt, premisEvent, writeEvents } from './data.js';
import { figure, multiple, share } from './figures.js';
import { annals, FLOOR, node, serving, servingAnnals, tokenFor, withMemory } from './processes.js';
import { readTimeDuring, readTimes } from './reads.js';
import { percentile, postRate } from './traffic.js';

const POSTS = 25_000;
const JSON_TYPE = 'application/json';

const importRate = async (count, file, db) => count / (await annals('import', file, '--db', db)).seconds;
const floorRate = async (count, file, db) => count / (await node(FLOOR, 'import', db, file)).seconds;

/** Events that follow the store's, a different set for each `round`. */
function posts(events, round, body = JSON.stringify) {
  return Array.from({ length: POSTS }, (_, at) => body(eventAt(2 * events + round * POSTS + at, events)));
}

const atom = (event) =>
  `<entry xmlns="http://www.w3.org/2005/Atom"><content type="application/xml">${premisEvent(event, 2)}</content></entry>`;

/** Imports a file, and notes a time at which about half of it was in. */
async function load(count, file, db) {
  const rate = await importRate(count, file, db);
  const [line] = (
    await annals(
      'query',
      '--identifier',
      eventAt(count / 2, count).identifier.value,
      '--to',
      'jsonl',
      '--db',
      db,
    )
  ).stdout.split('\n');
  return { rate, recorded: JSON.parse(line).recorded };
}

async function startUp(db) {
  const median = async (run) => {
    const taken = [];
    for (let turn = 0; turn < 21; turn += 1) taken.push((await run()).seconds * 1000);
    return percentile(taken, 0.5);
  };
  const bare = await median(() => node('-e', '0'));
  for (const args of [['--version'], ['query', '--type', 'fix', '--limit', '5', '--db', db]]) {
    const taken = await median(() => annals(...args));
    figure(`\`annals ${args[0]}\``, taken, 'ms', multiple(taken, bare, '`node -e 0`'));
  }
}

async function posting(url, token, floorDb, events) {
  const floors = await serving([FLOOR, 'serve', floorDb], async (floor) => [
    await postRate([`${floor}/alone`], posts(events, 0), { type: JSON_TYPE }),
    await postRate([`${floor}/grouped`], posts(events, 1), { type: JSON_TYPE }),
  ]);
  const against = (rate) =>
    `${share(rate, floors[0])}; ${share(rate, floors[1], 'a floor with group commit')}`;
  const json = await postRate([`${url}/api/v1/events`], posts(events, 0), { token, type: JSON_TYPE });
  figure('POST of JSON', json, '/s', against(json));
  const xml = await postRate([`${url}/APP/event/`], posts(events, 1, atom), {
    token,
    type: 'application/atom+xml',
  });
  figure('POST of Atom', xml, '/s', against(xml));
}

export async function sqlite({ events, path }) {
  const [db, floorDb] = [path('annals.db'), path('floor.db')];
  const lines = await writeEvents(path('events.jsonl'), 'jsonl', { to: events });
  const floor = await floorRate(events, lines, floorDb);
  const { rate, recorded } = await load(events, lines, db);
  figure('import of JSON Lines', rate, 'events/s', share(rate, floor));
  const bytes = statSync(db).size / events;
  figure('disk, with all indexes', bytes, 'bytes an event', share(bytes, statSync(floorDb).size / events));
  const xmlRate = await importRate(
    events,
    await writeEvents(path('events.xml'), 'premis', { to: events }),
    path('xml.db'),
  );
  figure('import of PREMIS XML', xmlRate, 'events/s', share(xmlRate, floor));
  await startUp(db);

  const token = await tokenFor(db);
  const more = await writeEvents(lines, 'jsonl', { from: events, to: events * 1.2, total: events });
  await servingAnnals(db, async (url) => {
    for (const [name, taken] of Object.entries(await readTimes(url, token, events, recorded)))
      figure(name, taken, 'ms, p95');
    await posting(url, token, floorDb, events);
    const during = (work) => readTimeDuring(work, url, token, events, recorded);
    figure('those reads during an import', await during(annals('import', more, '--db', db)), 'ms, p99');
    figure(
      'those reads during an export',
      await during(withMemory('export', '--to', 'jsonl', '--since', '2023', '--db', db)),
      'ms, p99',
    );
  });
}

/** Ten times the events, a tenth at a time. */
export async function scale({ events, path }) {
  const db = path('annals.db');
  const total = events * 10;
  const token = await tokenFor(db);
  const rates = [];
  const began = [];
  let first;
  for (let part = 0; part < 10; part += 1) {
    const file = await writeEvents(path('part.jsonl'), 'jsonl', {
      from: part * events,
      to: (part + 1) * events,
      total,
    });
    began.push(new Date().toISOString());
    rates.push(await importRate(events, file, db));
    figure(
      `import, part ${part + 1} of 10`,
      rates[part],
      'events/s',
      part > 0 ? share(rates[part], rates[0], 'the first') : '',
    );
    if (part > 0) continue;
    // The first tenth has no history yet, so the smaller store to compare with is one of its own.
    const small = path('small.db');
    const { recorded } = await load(events, await writeEvents(file, 'jsonl', { to: events }), small);
    const smallToken = await tokenFor(small);
    first = await servingAnnals(small, (url) => readTimes(url, smallToken, events, recorded));
    rmSync(small);
  }
  figure('disk, with all indexes', statSync(db).size / total, 'bytes an event');
  const times = await servingAnnals(db, (url) => readTimes(url, token, total, began[5]));
  for (const [name, taken] of Object.entries(times))
    figure(name, taken, 'ms, p95', multiple(taken, first[name], 'that at a tenth'));
  const { megabytes, seconds } = await withMemory('verify', '--db', db);
  figure('memory to verify', megabytes, 'MB', `in ${Math.round(seconds)} s`);
}

export async function memory({ events, path }) {
  const file = await writeEvents(path('mets.xml'), 'mets', { to: Math.round(events * 0.8) });
  const size = `${(statSync(file).size / 1e9).toFixed(2)} GB`;
  for (const args of [
    ['import', file],
    ['export', '--to', 'mets'],
  ]) {
    const { megabytes, seconds } = await withMemory(...args, '--db', path('annals.db'));
    figure(`memory to ${args[0]} ${size} of METS`, megabytes, 'MB', `in ${Math.round(seconds)} s`);
  }
}

export async function postgres({ events, path }) {
  const server = await PostgresServer.create({
    fsync: 'on',
    synchronous_commit: 'on',
    default_transaction_isolation: 'read committed',
    shared_buffers: '1GB',
    max_wal_size: '4GB',
  });
  try {
    const [db, floorDb] = [await server.createDatabase(), await server.createDatabase()];
    const lines = await writeEvents(path('events.jsonl'), 'jsonl', { to: events });
    const floor = await floorRate(events, lines, floorDb);
    const rate = await importRate(events, lines, db);
    figure('PostgreSQL: import', rate, 'events/s', share(rate, floor));
    const token = await tokenFor(db);
    const throughTwo = (start, route) =>
      start((one) =>
        start((two) => postRate([one + route, two + route], posts(events, 0), { token, type: JSON_TYPE })),
      );
    const floorPosts = await throughTwo((work) => serving([FLOOR, 'serve', floorDb], work), '/alone');
    const ours = await throughTwo((work) => servingAnnals(db, work), '/api/v1/events');
    figure('PostgreSQL: POST through two instances', ours, '/s', share(ours, floorPosts));
  } finally {
    await server.remove();
  }
}
