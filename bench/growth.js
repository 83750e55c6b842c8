/** One object with very many identifiers, events or copies: each case at a quarter of its size, and then whole. */
import { writeFileSync } from 'node:fs';
import { PostgresServer } from '../test/support/postgres-server.js';
import { figure, multiple } from './figures.js';
import { annals, servingAnnals, tokenFor } from './processes.js';
import { percentile } from './traffic.js';

const ROUNDS = 9;

const listOf = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

const check = (object, minute, copy) => ({
  type: 'fixity check',
  outcome: 'success',
  dateTime: new Date(Date.UTC(2024, 0, 1, 0, minute)).toISOString(),
  object,
  detail: `Copy: disk ${copy}`,
});

async function postTime({ url, token }, records) {
  const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/x-ndjson' };
  const body = linesOf(records);
  const began = performance.now();
  const response = await fetch(`${url}/api/v1/events`, { method: 'POST', headers, body });
  const answer = await response.text();
  if (response.status !== 201) throw new Error(`A POST was answered with ${response.status}: ${answer}`);
  return performance.now() - began;
}

async function medianPostTime(server, recordsOf) {
  const times = [];
  for (let round = 0; round < ROUNDS; round += 1) times.push(await postTime(server, recordsOf(round)));
  return percentile(times, 0.5);
}

function manyIdentifiers(server, count) {
  return medianPostTime(server, (round) => [
    { kind: 'object', identifiers: listOf(count, (at) => ({ value: `ark:/1/${count}-${round}-${at}` })) },
  ]);
}

async function manyCopies(server, count) {
  const object = `ark:/2/${count}`;
  await postTime(
    server,
    listOf(count, (at) => check(object, at, at)),
  );
  return medianPostTime(server, (round) => [check(object, count + round, round)]);
}

async function manyEvents({ db, path }, count) {
  const file = path('checks.jsonl');
  writeFileSync(file, linesOf(listOf(count, (at) => check(`ark:/3/${count}`, at, at % 3))));
  const { batch } = JSON.parse((await annals('import', file, '--json', '--db', db)).stdout);
  return (await annals('undo', batch, '--db', db)).seconds;
}

async function onEngine(engine, db, path) {
  const report = async (name, unit, size, measure) => {
    const quarter = await measure(size / 4);
    const whole = await measure(size);
    const title = `${engine}: ${name.replace('N', size.toLocaleString('en'))}`;
    figure(title, whole, unit, multiple(whole, quarter, 'that for a quarter as many'));
  };
  const token = await tokenFor(db);
  await servingAnnals(db, async (url) => {
    await report('POST of an object with N identifiers', 'ms', 800, (n) =>
      manyIdentifiers({ url, token }, n),
    );
    await report('POST about an object with N copies', 'ms', 2000, (n) => manyCopies({ url, token }, n));
  });
  await report('undo of N events of one object', 's', 50_000, (n) => manyEvents({ db, path }, n));
}

export async function growth({ path }) {
  await onEngine('SQLite', path('growth.db'), path);
  const server = await PostgresServer.create({ fsync: 'on', synchronous_commit: 'on' });
  try {
    await onEngine('PostgreSQL', await server.createDatabase(), path);
  } finally {
    await server.remove();
  }
}
