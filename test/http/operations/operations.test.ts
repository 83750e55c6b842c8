import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { connect } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startService, stopAll } from '../../../faults/service.js';
import { createToken } from '../../../src/service/access/tokens.js';
import { PASSWORD } from '../../support/postgres-server.js';
import { dropDatabase, emptyPostgres } from '../../support/postgres.js';
import { serveScratch } from '../../support/server.js';
import { ENGINES, holdLock, openScratch } from '../../support/stores.js';

const PATIENTLY = { timeout: 60_000 };

const post = (url, event, options = {}) =>
  fetch(`${url}/api/v1/events`, { method: 'POST', body: JSON.stringify(event), ...options });

async function metric(url, name) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return Number(lines.find((line) => line.startsWith(`${name} `))?.slice(name.length));
}

const inHand = (url, count) =>
  expect.poll(() => metric(url, 'annals_http_requests_in_flight'), PATIENTLY).toBe(count);

async function refusal(response) {
  return [response.status, response.headers.get('retry-after'), (await response.json()).code];
}

test('/metrics counts requests by route pattern, and the entries of the log', async () => {
  const { url } = await serveScratch();
  await post(url, [{ type: 'fix' }, { type: 'validation' }]);
  for (const id of ['one', 'two']) await fetch(`${url}/api/v1/events/${id}`);
  const requests = (labels) => metric(url, `annals_http_request_duration_seconds_count{${labels}}`);
  expect(await requests('method="POST",route="/api/v1/events",status="201"')).toBe(1);
  expect(await requests('method="GET",route="/api/v1/events/:id",status="404"')).toBe(2);
  expect(await metric(url, 'annals_log_entries')).toBe(2);
  expect(await metric(url, 'process_resident_memory_bytes')).toBeGreaterThan(2 ** 20);
});

test('a lost database gives 503 and fails /healthz, and both heal when it is back', async () => {
  const { url, db } = await serveScratch();
  renameSync(db, `${db}.away`);
  expect(await refusal(await post(url, { type: 'void' }))).toEqual([503, '1', 'database-lost']);
  expect(await refusal(await fetch(`${url}/healthz`))).toEqual([503, '1', 'database-lost']);

  renameSync(`${db}.away`, db);
  expect(await (await fetch(`${url}/healthz`)).json()).toEqual({ status: 'ok' });
  expect((await (await post(url, { type: 'fix' })).json()).events).toMatchObject([{ sequence: 1 }]);
});

test('an outage tells a caller without credentials its code, and not where the database is', async () => {
  const { url, db, store } = await serveScratch();
  await createToken(store, { name: 'desk', role: 'read' });
  renameSync(db, `${db}.away`);
  const message = 'The service cannot answer at present. Try again; its log has the cause.';
  const problems = [{ severity: 'error', code: 'database-lost', message }];
  const bodyOf = async (path) => (await fetch(url + path)).text();
  expect(JSON.parse(await bodyOf('/api/v1/events'))).toMatchObject({
    status: 503,
    detail: message,
    problems,
  });
  expect(JSON.parse(await bodyOf('/v1/contracts/default/submissions/1/events'))).toEqual({
    error: { code: 'database-lost', message, details: problems },
  });
  expect(await bodyOf('/APP/event/')).toBe(message);
  expect(await bodyOf('/events')).not.toContain(db);
  renameSync(`${db}.away`, db);
});

describe('overload', () => {
  async function blocked(capacity) {
    const served = await serveScratch({ capacity: { requests: 100, bytes: 100_000, ...capacity } });
    return { ...served, release: await holdLock(served.store) };
  }
  const large = (type) => ({ type, detail: 'x'.repeat(60_000) });

  test('requests beyond the capacity get 429, also while clients that hung up are still being served', async () => {
    const { url, annals, release } = await blocked({ requests: 2 });
    const hangUp = new AbortController();
    const patient = post(url, { type: 'patient' });
    const impatient = post(url, { type: 'impatient' }, { signal: hangUp.signal });
    await inHand(url, 2);
    hangUp.abort();
    await expect(impatient).rejects.toThrow('aborted');
    expect((await fetch(`${url}/healthz`)).status).toBe(200);
    expect(await refusal(await post(url, { type: 'refused' }))).toEqual([429, '1', 'overloaded']);

    await release();
    expect((await patient).status).toBe(201);
    await inHand(url, 0);
    expect(await annals.count({ type: 'refused' })).toBe(0);
  });

  test('large bodies share a budget, whether or not they state their length, and small ones pass', async () => {
    const { url, release } = await blocked();
    const first = post(url, large('first'));
    await inHand(url, 1);
    expect(await refusal(await post(url, large('second')))).toEqual([429, '1', 'overloaded']);
    const body = new Blob([JSON.stringify({ type: 'third', detail: 'x'.repeat(300_000) })]).stream();
    expect(await refusal(await post(url, {}, { body, duplex: 'half' }))).toEqual([429, '1', 'overloaded']);
    const small = post(url, { type: 'small' });
    await inHand(url, 2);

    await release();
    expect([(await first).status, (await small).status]).toEqual([201, 201]);
    expect((await post(url, large('second'))).status).toBe(201);
  });

  test('a connection that is dropped in mid-request gives its places back', async () => {
    const { url, release } = await blocked();
    const { port, host } = new URL(url);
    const head = (length) =>
      `POST /api/v1/events HTTP/1.1\r\nHost: ${host}\r\nContent-Type: application/json\r\nContent-Length: ${length}\r\n\r\n`;
    const socket = connect(Number(port), '127.0.0.1');
    socket.write(`${head(12)}{"type":"a"}${head(12)}{"type":"b"}${head(500)}{`);
    await inHand(url, 3);
    await once(socket.destroy(), 'close');
    await release();
    await inHand(url, 0);
  });
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('SIGTERM, even twice, lets the writes in flight finish and takes no more', async () => {
    const { db, store, annals } = await openScratch(await emptyDatabase());
    onTestFinished(stopAll);
    const service = await startService(db);
    const release = await holdLock(store);
    const writes = ['a', 'b', 'c'].map((type) => post(service.url, { type }));
    await inHand(service.url, 3);

    const stopped = service.stop('SIGTERM');
    const healthy = () =>
      fetch(`${service.url}/healthz`).then(
        ({ ok }) => ok,
        () => false,
      );
    await expect.poll(healthy, PATIENTLY).toBe(false);
    process.kill(service.pid, 'SIGTERM');
    await release();
    expect((await Promise.all(writes)).map(({ status }) => status)).toEqual([201, 201, 201]);
    expect((await stopped).status).toBe(0);
    expect(await annals.count()).toBe(3);
  });
});

test('the log is JSON lines without passwords, tokens or what was asked for', async () => {
  const { db, store } = await openScratch(await emptyPostgres());
  const token = await createToken(store, { name: 'pipeline', role: 'write' });
  onTestFinished(stopAll);
  const { url, stop } = await startService(db);
  await fetch(`${url}/api/v1/events/private-id?text=private-word`, {
    headers: { authorization: 'Bearer private-token', cookie: 'annals=private-cookie' },
  });
  await dropDatabase(db);
  const answer = await post(url, { type: 'private-type' }, { headers: { authorization: `Bearer ${token}` } });
  expect(answer.status).toBe(503);
  expect(await answer.text()).not.toContain(PASSWORD);

  const { log } = await stop();
  expect(log).not.toMatch(new RegExp(`private-|${PASSWORD}`));
  expect(log).not.toContain(token);
  expect(
    log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual(
    expect.arrayContaining([
      expect.objectContaining({ level: 30, method: 'GET', route: '/api/v1/events/:id' }),
      expect.objectContaining({
        level: 50,
        msg: expect.stringContaining('The database postgres://127.0.0.1'),
      }),
    ]),
  );
});
