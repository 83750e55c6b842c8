import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { randomBytes } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect } from '../../src/client/connect.js';
import { pauseAfter } from '../../src/client/retries.js';
import { bytesSource } from '../../src/formats/source.js';
import { failure } from '../../src/premis/problem.js';
import { createToken } from '../../src/service/access/tokens.js';
import { createUser } from '../../src/service/access/users.js';
import { serveScratch } from '../support/server.js';

/** A real service behind a proxy that does each of `faults` to one request, and passes on the others. */
async function behindProxy(faults, options = {}) {
  const served = await serveScratch();
  const seen = [];
  const proxy = createServer((request, response) => {
    const { method, headers } = request;
    const pass = (then) => request.pipe(forward(served.url + request.url, { method, headers }, then));
    const fault = faults[seen.push(method) - 1];
    if (fault) fault(response, pass);
    else pass((answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const remote = await connect(`http://127.0.0.1:${proxy.address().port}`, undefined, options);
  onTestFinished(async () => {
    await remote.close();
    proxy.close().closeAllConnections();
  });
  return { ...served, remote, seen, proxy };
}

const loseAnswer = (response, pass) => pass((answer) => answer.resume().on('end', () => response.destroy()));
const answer =
  (status, headers = {}, body = '') =>
  (response) =>
    response.writeHead(status, headers).end(body);
const LINE = '{"type":"fix","dateTime":"2024"}\n';

describe('a lost answer', () => {
  it.each([
    ['no identifier', {}],
    ['a local identifier', { identifier: 'event-1' }],
    ['a UUID', { identifier: '0b9a4c1e-7d52-4f0a-9c3b-5e8f1a2d6c47' }],
    ['a time', { dateTime: '2024-03-05' }],
  ])('does not store an event with %s twice', async (_, members) => {
    const { remote, annals, seen } = await behindProxy([loseAnswer]);
    const { events } = await remote.record({ type: 'fixity check', ...members });
    expect(seen).toEqual(['POST', 'POST']);
    expect((await annals.query()).events.map(({ id }) => id)).toEqual([events[0].id]);
  });

  it('sends a file again from its start', async () => {
    const { remote, annals } = await behindProxy([loseAnswer]);
    expect(await remote.import(bytesSource(LINE))).toMatchObject({ read: 1, duplicates: 1 });
    expect(await annals.count()).toBe(1);
  });

  it('is not followed by a second retraction', async () => {
    const { remote, annals, seen } = await behindProxy([loseAnswer]);
    const { events } = await annals.record({ type: 'fix' });
    await expect(remote.retract(events[0].id)).rejects.toMatchObject({ code: 'server-unreachable' });
    expect(seen).toEqual(['DELETE']);
  });
});

describe('a refusal', () => {
  it('is retried when the service is busy or away', async () => {
    const { remote, seen } = await behindProxy([answer(429), answer(503)]);
    expect(await remote.count()).toBe(0);
    expect(seen).toHaveLength(3);
  });

  it('is retried only so often', async () => {
    const { remote, seen } = await behindProxy([answer(429), answer(429)], { retries: 1 });
    await expect(remote.count()).rejects.toMatchObject({ kind: 'overloaded' });
    expect(seen).toHaveLength(2);
  });

  it('is not retried before Retry-After, and not at all if that is far off', () => {
    const pause = (retryAfter) =>
      pauseAfter({ error: failure('overloaded', 'busy', ''), status: 429, retryAfter }, 0, false);
    expect(pause('7')).toBeGreaterThanOrEqual(7100);
    expect(pause('7')).toBeLessThanOrEqual(7200);
    expect(pause('soon')).toBeLessThanOrEqual(200);
    expect([pause('3600'), pause('Fri, 01 Jan 2100 00:00:00 GMT')]).toEqual([undefined, undefined]);
  });

  it('of a large upload is heard', async () => {
    const { url, store } = await serveScratch();
    const reader = await connect(url, await createToken(store, { name: 'reader', role: 'read' }));
    await expect(reader.import(bytesSource(randomBytes(8_000_000)))).rejects.toMatchObject({
      code: 'not-allowed',
    });
    await reader.close();
  });

  it.each([
    ['a redirect', answer(302, { location: '/login' })],
    ['a web page', answer(200, { 'content-type': 'text/html' }, '<p>Hello')],
    ['an unknown path', answer(404)],
    [
      "a gateway's own problem details",
      answer(400, { 'content-type': 'application/problem+json' }, '{"problems":"no route"}'),
    ],
  ])('by %s is named as not coming from Annals', async (_, fault) => {
    const { remote, seen } = await behindProxy([fault]);
    await expect(remote.count()).rejects.toMatchObject({ kind: 'unavailable', code: 'unexpected-answer' });
    expect(seen).toHaveLength(1);
  });
});

describe('a stream', () => {
  it.each([
    ['between lines', (response) => response.write(LINE, () => response.destroy())],
    ['within a line', (response) => response.end(`${LINE}{"ty`)],
  ])('that is cut %s is an error', async (_, fault) => {
    const { remote } = await behindProxy([fault]);
    const read = async () => {
      for await (const record of remote.export()) expect(record.type).toBe('fix');
    };
    await expect(read()).rejects.toMatchObject({ code: 'answer-cut-short' });
  });

  it('stores nothing of a file that cannot be read to its end', async () => {
    const { url, annals } = await serveScratch();
    const remote = await connect(url);
    async function* open() {
      for (let count = 0; count < 20; count += 1)
        yield Buffer.from(`{"type":"fix","detail":"${randomBytes(50_000).toString('hex')}"}\n`);
      throw failure('input', 'unreadable-file', 'The disk failed.');
    }
    expect(await remote.import({ name: 'f', open })).toMatchObject({
      stored: 0,
      problems: [{ code: 'unreadable-file' }],
    });
    expect(await annals.count()).toBe(0);
    await remote.close();
  });
});

describe('connect', () => {
  it('gives up on a service that stays silent', async () => {
    const { remote } = await behindProxy([() => {}], { timeout: 50 });
    await expect(remote.count()).rejects.toThrow('does not answer (silent for 50 ms)');
  });

  it('says when nothing listens', async () => {
    const { remote, proxy } = await behindProxy([], { retries: 1 });
    proxy.close();
    await expect(remote.count()).rejects.toMatchObject({ kind: 'unavailable', code: 'server-unreachable' });
  });

  it('takes a name and password in the URL, and the address of the API itself', async () => {
    const { url, store } = await serveScratch();
    await createUser(store, { name: 'ada', password: 'p@ss:wörd%', role: 'read' });
    const remote = await connect(
      `${url.replace('//', `//ada:${encodeURIComponent('p@ss:wörd%')}@`)}/api/v1/`,
    );
    expect(await remote.count()).toBe(0);
    await remote.close();
  });

  it('refuses what is no address or no token', async () => {
    await expect(connect('localhost:8080')).rejects.toMatchObject({ code: 'invalid-server' });
    await expect(connect('http://localhost', 'two words')).rejects.toMatchObject({ code: 'invalid-token' });
  });
});
