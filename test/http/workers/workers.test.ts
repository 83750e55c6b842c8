import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { open } from '../../../src/index.js';
import { annals, MAIN } from '../../support/command.js';
import { query } from '../../support/postgres-server.js';
import { emptyPostgres } from '../../support/postgres.js';

const folder = mkdtempSync(join(tmpdir(), 'annals-workers-'));
const db = join(folder, 'annals.db');
let server, url, token, local;

beforeAll(async () => {
  token = (await annals(['token', 'create', 'robot', '--role', 'admin', '--db', db])).stdout.trim();
  const args = ['--max-old-space-size=100', MAIN, 'serve', '--port', '0', '--db', db, '--trust', '127.0.0.1'];
  server = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  url = /http:\S+/.exec((await once(createInterface(server.stdout), 'line'))[0])[0];
  local = await open(db);
});

afterAll(async () => {
  server.kill();
  const [status] = await once(server, 'close');
  await local.close();
  rmSync(folder, { recursive: true });
  expect(status).toBe(0);
});

const send = (path, { headers, ...options } = {}) =>
  fetch(url + path, {
    redirect: 'manual',
    ...options,
    headers: { authorization: `Bearer ${token}`, ...headers },
  });
const post = (path, body, headers = {}) => send(path, { method: 'POST', body, headers });
const events = (count, within) =>
  Array.from({ length: count }, (_, at) => ({
    type: 'replication',
    dateTime: '2024-03-05T14:30:00Z',
    package: within,
    object: `urn:x:${at}`,
  }));

const onLinux = test.runIf(process.platform === 'linux');
const workerIds = () =>
  readFileSync(`/proc/${server.pid}/task/${server.pid}/children`, 'utf8').split(' ').filter(Boolean);

/** Whether `heavy` can be answered without the workers, which stand still while small requests pass it. */
async function waitsForWorker(heavy) {
  await (await post('/api/v1/validate', gzipSync('{}'))).text();
  const ids = workerIds().map(Number);
  for (const id of ids) process.kill(id, 'SIGSTOP');
  let answered = false;
  const answer = heavy().finally(() => (answered = true));
  try {
    for (let round = 0; round < 10; round += 1) {
      expect((await post('/api/v1/events', '{"type":"validation"}')).status).toBe(201);
      expect((await send('/api/v1/events?type=validation&limit=1')).status).toBe(200);
    }
    return { waited: !answered, answer };
  } finally {
    for (const id of ids) process.kill(id, 'SIGCONT');
  }
}

onLinux('small requests are answered while a large or a compressed body is in hand', async () => {
  const large = JSON.stringify(events(800, 'checked'));
  for (const body of [large, gzipSync(large)]) {
    const { waited, answer } = await waitsForWorker(() => post('/api/v1/validate', body));
    expect(await (await answer).json()).toMatchObject({ valid: true, events: 800 });
    expect(waited).toBe(true);
  }
  for (const size of [8192, 8193]) {
    const { waited, answer } = await waitsForWorker(() =>
      post('/api/v1/validate', '{"type":"validation"}'.padEnd(size)),
    );
    expect([waited, (await (await answer).json()).events]).toEqual([size > 8192, 1]);
  }
});

onLinux('a request that meets a large entry, or many, is begun again in a worker', async () => {
  const [{ id }] = (await local.record({ type: 'ingestion', detail: '.'.repeat(70_000) })).events;
  await local.record(events(1300, 'many'));
  const event = await local.event(id);
  const one = await waitsForWorker(() => send(`/api/v1/events/${id}`));
  expect([one.waited, await (await one.answer).json()]).toEqual([true, event]);
  const many = await waitsForWorker(() => send('/api/v1/events?package=many&limit=1250'));
  const page = await many.answer;
  expect(page.headers.get('link')).toContain('cursor=');
  expect([many.waited, await page.json()]).toEqual([
    true,
    await local.query({ package: 'many' }, { limit: 1250 }),
  ]);

  const form = new URLSearchParams({ reason: 'Größe' });
  const retraction = await waitsForWorker(() => post(`/event/${id}/retract`, form));
  expect([retraction.waited, (await retraction.answer).status]).toEqual([true, 303]);
  expect(await local.versions(id)).toMatchObject([
    { action: 'record' },
    { action: 'retract', reason: 'Größe', sender: 'token:robot' },
  ]);
});

test('a long answer arrives whole, also after a reader has hung up on it', async () => {
  const details = Array.from({ length: 30 }, (_, at) => `${at}${'.'.repeat(60_000)}`);
  await local.record(details.map((detail) => ({ type: 'capture', package: 'long', detail })));
  await (await send('/api/v1/export?package=long')).body.cancel();
  const exported = await (await send('/api/v1/export?package=long')).json();
  expect(exported.map((event) => event.details[0].text)).toEqual(details);
  expect((await send('/api/v1/events?package=long', { method: 'HEAD' })).status).toBe(200);
});

test("a worker knows the caller's address, and refuses in the route's own shape", async () => {
  const xml = (time) =>
    `<event xmlns="info:lc/xmlns/premis-v2"><eventType>ingestion</eventType><eventDateTime>${time}</eventDateTime></event>`.padEnd(
      70_000,
    );
  const stored = await fetch(`${url}/APP/event/`, { method: 'POST', body: xml('2024-03-05T10:00:00Z') });
  const [, id] = stored.headers.get('location').split(`${url}/APP/event/`);
  expect(await local.versions(id.slice(0, -1))).toMatchObject([{ sender: 'trusted:127.0.0.1' }]);
  const refused = await fetch(`${url}/APP/event/`, { method: 'POST', body: xml('soon') });
  expect([refused.status, refused.headers.get('content-type')]).toEqual([400, 'text/plain']);
  expect((await fetch(`${url}/api/v1/events`, { method: 'POST', body: xml('2024') })).status).toBe(401);
});

test('an upload is previewed and confirmed in the worker that holds it', async () => {
  const form = new FormData();
  form.set('files', new Blob([JSON.stringify(events(900, 'uploaded'))]), 'events.json');
  const preview = (await post('/import', form)).headers.get('location');
  expect(await (await send(preview)).text()).toContain('900');
  expect((await post(preview, new URLSearchParams({ action: 'import' }))).status).toBe(303);
  expect(await local.count({ package: 'uploaded' })).toBe(900);
});

test('a request that runs out of memory fails alone', async () => {
  const body = gzipSync(`{"type":"replication","package":"vast","objects":[${'{},'.repeat(5e6)}{}]}`);
  const refused = await post('/api/v1/events', body);
  expect([refused.status, (await refused.json()).code]).toEqual([503, 'worker-stopped']);
  expect((await post('/api/v1/events', JSON.stringify(events(800, 'after')))).status).toBe(201);
  expect(await local.count({ package: 'vast' })).toBe(0);
});

test('a worker that cannot open the store gives the cause, and the next one starts', async () => {
  const database = await emptyPostgres();
  const other = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--db', database], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => (other.kill(), once(other, 'close')));
  const [address] = /http:\S+/.exec((await once(createInterface(other.stdout), 'line'))[0]);
  const allow = (value) =>
    query(
      new URL('/postgres', database).href,
      `ALTER DATABASE ${new URL(database).pathname.slice(1)} ALLOW_CONNECTIONS ${value}`,
    );
  const ask = (path) => fetch(`${address}/api/v1/${path}`);
  await ask('events');
  await allow(false);
  const refused = await ask('export');
  expect([(await ask('events')).status, refused.status, (await refused.json()).code]).toEqual([
    200,
    503,
    'database-unavailable',
  ]);
  await allow(true);
  expect((await ask('export')).status).toBe(200);
});
