import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { LIMITS } from '../../../src/premis/limits.js';
import { readAll } from '../../support/formats.js';
import { serveScratch } from '../../support/server.js';

const UUID = '0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f1';
const EVENT = {
  identifier: { type: 'UUID', value: UUID },
  type: 'fixity check',
  outcome: 'Pass',
  object: 'ark:/99999/x1',
};

async function api(example = false) {
  const { url, annals } = await serveScratch();
  if (example) await annals.import('examples/letters.xml');
  async function call(method, path, content = undefined, headers = {}) {
    const body = typeof content === 'object' && !Buffer.isBuffer(content) ? JSON.stringify(content) : content;
    const response = await fetch(`${url}/api/v1${path}`, { method, body, headers });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: /\bjson;/.test(response.headers.get('content-type')) ? JSON.parse(text) : text,
    };
  }
  return { url, annals, call, get: async (path) => (await call('GET', path)).body };
}

test('a new event is 201, its retry 200, and another with its UUID 409', async () => {
  const { call, get } = await api();
  const first = await call('POST', '/events', EVENT);
  expect([first.status, first.headers.get('location')]).toEqual([201, `/api/v1/events/${UUID}`]);
  expect(first.body).toMatchObject({ events: [{ id: UUID, status: 'stored', sequence: 1 }], problems: [] });
  expect((await call('POST', '/events', EVENT)).status).toBe(200);
  const other = await call('POST', '/events', { ...EVENT, type: 'deletion' });
  expect([other.status, other.body.code]).toEqual([409, 'identifier-taken']);
  expect((await get(`/events/${UUID}`)).normalized).toMatchObject({ type: 'fix', outcome: 'success' });
});

test('an event needs only a type', async () => {
  const { call } = await api();
  expect((await call('POST', '/events', { type: 'creation' })).body.problems).toEqual([]);
});

test('a list with faults stores nothing, and every fault is a problem detail', async () => {
  const { call, get } = await api();
  const { status, headers, body } = await call('POST', '/events', [
    EVENT,
    { outcome: 'ok' },
    { type: 'fix', colour: 'red' },
  ]);
  expect([status, headers.get('content-type')]).toEqual([400, 'application/problem+json; charset=utf-8']);
  expect(body.problems.map(({ field }) => field)).toEqual(['type', 'colour']);
  expect(await get('/events/count')).toEqual({ count: 0 });
});

test('more events than one batch holds are still all or nothing', async () => {
  const { call, get } = await api();
  const many = Array.from({ length: 4500 }, (_, at) => ({
    type: 'fix',
    detail: `check ${at} ${'.'.repeat(300)}`,
  }));
  expect((await call('POST', '/events', [...many, { colour: 'red' }])).status).toBe(400);
  expect((await call('POST', '/events', gzipSync(JSON.stringify(many)))).body.events).toHaveLength(4500);
  expect(await get('/events/count')).toEqual({ count: 4500 });
});

test.each(['', '{"type":', '<event', '[]', 'null', '\0\0\0\0'])('the body %j gets a 400', async (body) => {
  const { call } = await api();
  expect((await call('POST', '/events', body)).status).toBe(400);
});

test('a request that announces too large a body is refused before it is sent', async () => {
  const { url } = await api();
  const status = await new Promise((resolve, reject) => {
    const sent = request(`${url}/api/v1/events`, {
      method: 'POST',
      headers: { 'content-length': LIMITS.requestSize + 1 },
    });
    sent
      .on('response', ({ statusCode }) => resolve(statusCode))
      .on('error', reject)
      .write('[');
  });
  expect(status).toBe(413);
});

test('a client that goes on sending too large a body still hears why it is refused', async () => {
  const { url } = await api();
  const socket = connect(Number(new URL(url).port), '127.0.0.1')
    .pause()
    .on('error', () => {});
  socket.write(
    `POST /api/v1/events HTTP/1.1\r\nhost: 127.0.0.1\r\ncontent-length: ${LIMITS.requestSize + 1}\r\n\r\n`,
  );
  expect(await new Promise((sent) => socket.write(Buffer.alloc(30_000_000), sent))).toBeFalsy();
  const [answer] = await once(socket.resume(), 'data');
  socket.destroy();
  expect(String(answer)).toMatch(/^HTTP\/1.1 413 /);
});

test('filters combine, and pages follow one another', async () => {
  const { get } = await api(true);
  expect(await get('/events/count?type=fix&outcome=failure&until=2026-04')).toEqual({ count: 1 });
  expect(await get('/events/count?type=fix&type=migration&since=2026-04-07T10:00:00+02:00')).toEqual({
    count: 3,
  });
  const first = await get('/events?type=fix&limit=3');
  const second = await get(`/events?type=fix&limit=3&cursor=${first.next}`);
  expect([first.events.length, second.events.map(({ type }) => type), second.next]).toEqual([
    3,
    ['integrityCheck', 'integrityCheck'],
    null,
  ]);
  expect((await get('/stats?type=fix')).outcomes).toEqual([
    { value: 'success', label: 'success', count: 3 },
    { value: 'failure', label: 'failure', count: 2 },
  ]);
  expect((await get('/history?object=ark:/99999/letter1jp2')).events.map(({ type }) => type)).toEqual([
    'ingestion',
    'virus check',
    'migration',
    'fixity check',
  ]);
});

test.each([
  ['/events?typ=fix', 400, 'unknown-parameter'],
  ['/events?since=March', 400, 'invalid-filter'],
  ['/events?limit=0', 400, 'invalid-parameter'],
  ['/export?since=March&format=csv', 400, 'invalid-filter'],
  ['/history', 400, 'invalid-filter'],
  ['/events?collection=none', 404, 'unknown-collection'],
  ['/events/nothing', 404, 'not-found'],
  ['/events/%E0%A4%A', 400, 'bad-request'],
])('GET %s is %i', async (path, status, code) => {
  const { get } = await api();
  expect(await get(path)).toMatchObject({ status, code });
});

test('events come in the format that is asked for, and an export can be posted back', async () => {
  const { call } = await api(true);
  const page = await call('GET', '/events?limit=2', undefined, { accept: 'text/csv;q=0.5, text/turtle' });
  expect(page.headers.get('content-type')).toBe('text/turtle; charset=utf-8');
  expect(page.headers.get('link')).toMatch(/^<\?limit=2&cursor=[\w-]+>; rel="next"$/);
  expect((await readAll(page.text)).events).toHaveLength(2);
  expect((await call('GET', '/events', undefined, { accept: 'image/png' })).status).toBe(406);
  const { text } = await call('GET', '/export?format=mets');
  const again = await call('POST', '/events', text, { 'content-type': 'application/xml' });
  expect([again.status, again.body.events.length]).toEqual([200, 13]);
});

test('an event is amended and retracted, and its versions remain', async () => {
  const { call, get } = await api();
  await call('POST', '/events', EVENT);
  const amended = await call('PUT', `/events/${UUID}?reason=misread`, {
    ...(await get(`/events/${UUID}`)),
    outcomes: [{ value: 'fail' }],
  });
  expect(amended.body).toMatchObject({ id: UUID, sequence: 2, normalized: { outcome: 'failure' } });
  expect((await call('DELETE', `/events/${UUID}`)).status).toBe(204);
  expect(await get(`/events/${UUID}`)).toMatchObject({ status: 404, code: 'retracted' });
  expect(
    (await get(`/events/${UUID}/versions`)).versions.map(({ action, reason }) => [action, reason]),
  ).toEqual([
    ['record', undefined],
    ['amend', 'misread'],
    ['retract', undefined],
  ]);
});

test('agents are registered once, and found by an identifier that is a URL', async () => {
  const { call, get } = await api();
  const agent = { identifiers: [{ type: 'URI', value: 'https://example.org/a/1' }], names: ['Scanner'] };
  expect([
    (await call('POST', '/agents', agent)).status,
    (await call('POST', '/agents', agent)).status,
  ]).toEqual([201, 200]);
  const path = `/agents/${encodeURIComponent('https://example.org/a/1')}`;
  expect((await call('PUT', path, { ...agent, version: '2' })).body.version).toBe('2');
  expect((await get('/agents')).agents).toMatchObject([{ names: ['Scanner'], version: '2' }]);
  await call('DELETE', path);
  expect(await get('/agents')).toEqual({ agents: [], next: null });
});

test('validation stores nothing, and takes no path for a profile', async () => {
  const { call, get } = await api();
  expect(
    (await call('POST', '/validate?profile=premis-strict', { ...EVENT, type: 'weeding' })).body.valid,
  ).toBe(false);
  expect((await call('POST', '/validate?profile=profiles/bl.yaml', EVENT)).status).toBe(400);
  expect(await get('/events/count')).toEqual({ count: 0 });
});

test('OpenAPI describes the routes and their parameters', async () => {
  const { url } = await api();
  const { paths, components } = await (await fetch(`${url}/docs/json`)).json();
  expect(paths['/api/v1/events'].get.parameters.map(({ name }) => name)).toContain('recorded-since');
  expect(paths['/api/v1/events'].post.requestBody.content['application/json'].schema).toEqual({
    $ref: '#/components/schemas/Event',
  });
  expect(components.schemas.Event.properties.type).toEqual({ type: 'string' });
  const page = await fetch(`${url}/docs`);
  // No other host is allowed, and plain HTTP is not upgraded.
  expect([page.status, page.headers.get('content-security-policy')]).toEqual([
    200,
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'self'; frame-ancestors 'self'",
  ]);
});

test("a body is decoded by its media type's charset", async () => {
  const { call, get } = await api();
  const body = Buffer.from('type,detail\ncapture,\xc4\xe0', 'latin1');
  await call('POST', '/events', body, { 'content-type': 'text/csv; charset=windows-1251' });
  expect((await get('/events')).events[0].details).toEqual([{ text: 'Да' }]);
});

const AMBIGUOUS = 'type,date\nfix,05/03/2024\n';

test.each([
  ['/events', AMBIGUOUS, 'Add ?date-order=dmy or ?date-order=mdy.'],
  ['/imports', AMBIGUOUS, 'Add ?date-order=dmy or ?date-order=mdy.'],
  ['/validate', 'no format at all', 'name its format with ?format=.'],
  ['/events', Buffer.from('type,date\nprøve,2024\n', 'latin1'), 'use ?encoding=.'],
  [
    '/events',
    'type,date,a --map b\nfix,2024,x\n',
    'The column "a --map b" matches no member, and is kept in "extra". To use it, add ?map=a%20--map%20b=MEMBER.',
  ],
  [
    '/events',
    '{"@context": "https://example.org/c", "@id": "urn:x:1"}',
    'Give its address, a space and its JSON as ?context=.',
  ],
])('POST %s advises URL parameters and no flags (%#)', async (path, content, advice) => {
  const { body } = await (await api()).call('POST', path, content);
  expect(body.problems[0].message.slice(-advice.length)).toBe(advice);
  expect(body.detail ?? '').not.toContain('--');
});

test("Annals' own client is advised as a local store would advise it", async () => {
  const { call } = await api();
  const { body } = await call('POST', '/events', AMBIGUOUS, { 'user-agent': 'annals/1.0.0' });
  expect(body.detail).toContain('Add --date-order dmy or --date-order mdy.');
});
