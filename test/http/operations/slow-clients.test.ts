import { connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { createUser } from '../../../src/service/access/users.js';
import { configureCollection } from '../../../src/service/admin/collections.js';
import { serveScratch } from '../../support/server.js';
import { holdLock } from '../../support/stores.js';

const SOON = { timeout: 10_000, interval: 10 };
const ROOMY = { requests: 100, receivedBytes: 2 ** 30, unreadBytes: 2 ** 30, readTimeout: 600_000 };
const IMPATIENT = { checkInterval: 10, sendTimeout: 200, bytesPerSecond: 1000 };
const FORM = 'Content-Type: application/x-www-form-urlencoded';
const MULTIPART = 'Content-Type: multipart/form-data; boundary=b';
const FILE_START = '--b\r\nContent-Disposition: form-data; name="files"; filename="a.json"\r\n\r\n';

const eventOf = (size, type = 'fix') => JSON.stringify({ type, detail: 'x'.repeat(size) });

async function serve(options = {}) {
  const served = await serveScratch(options);
  const { url, store, app } = served;
  const { port, host } = new URL(url);
  const [token, other] = [
    await createToken(store, { name: 'desk', role: 'admin' }),
    await createToken(store, { name: 'other', role: 'admin' }),
  ];
  const headers = { authorization: `Bearer ${token}` };
  const accepted = new Map();
  app.server.on('connection', (socket) => accepted.set(socket.remotePort, socket));

  function open(text) {
    const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
    const client = {
      socket,
      answer: '',
      status: () => Number(client.answer.slice(9, 12)),
      peer: () => accepted.get(client.port),
    };
    socket.on('connect', () => (client.port = socket.localPort));
    socket.on('data', (data) => (client.answer += data.toString('latin1'))).write(text);
    onTestFinished(() => void socket.destroy());
    return client;
  }
  const head = (line, ...fields) => [`${line} HTTP/1.1`, `Host: ${host}`, ...fields, '', ''].join('\r\n');
  async function inHand() {
    const text = await (await fetch(`${url}/metrics`, { headers })).text();
    return Number(/^annals_http_requests_in_flight (\d+)/m.exec(text)[1]);
  }
  const bearer = `Authorization: Bearer ${other}`;
  return {
    ...served,
    open,
    head,
    bearer,
    ownBearer: `Authorization: Bearer ${token}`,
    upload: (length, sent = '', as = bearer) =>
      open(head('POST /api/v1/events', as, `Content-Length: ${length}`) + sent),
    post: async (body) => (await fetch(`${url}/api/v1/events`, { method: 'POST', headers, body })).status,
    inHand: (count) => expect.poll(inHand, SOON).toBe(count),
    headers,
  };
}

const closed = (client) => expect.poll(() => client.peer()?.destroyed, SOON).toBe(true);
const answered = (client, status) => expect.poll(client.status, SOON).toBe(status);
const times = (count, make) => Array.from({ length: count }, make);

describe('a silent sender', () => {
  test('holds nothing of the size that it declares', async () => {
    const { upload, post, inHand } = await serve();
    upload(70_000_000, '{');
    await inHand(1);
    expect(await post(eventOf(40_000))).toBe(201);
  });

  test('shuts out neither a token nor a password, with or without credentials of its own', async () => {
    const { url, store, open, head, upload, post, inHand } = await serve({
      capacity: { requests: 8, bytes: 100_000 },
    });
    await createUser(store, { name: 'ada', password: 'a long password', role: 'read' });
    for (let count = 2; count <= 20; count += 2) {
      open(head('POST /sign-in', FORM, 'Content-Length: 90000'));
      upload(50);
      await inHand(count);
    }
    expect(await post(eventOf(40_000))).toBe(201);
    const body = new URLSearchParams({ name: 'ada', password: 'a long password' });
    expect((await fetch(`${url}/sign-in`, { method: 'POST', body, redirect: 'manual' })).status).toBe(303);
  });

  test('takes no place among the uploads that wait to be confirmed', async () => {
    const { url, open, head, bearer, headers, inHand } = await serve();
    times(20, () => open(head('POST /import', bearer, MULTIPART, 'Content-Length: 900') + FILE_START));
    await inHand(20);
    const body = new FormData();
    body.append('files', new Blob([eventOf(1)]), 'a.json');
    expect((await fetch(`${url}/import`, { method: 'POST', headers, body, redirect: 'manual' })).status).toBe(
      303,
    );
  });

  test('is timed out on every kind of route, and nothing is stored', async () => {
    const { open, head, bearer, inHand, annals } = await serve({ clientLimits: IMPATIENT });
    const routes = [
      ['POST /api/v1/events', 408, bearer],
      ['POST /api/v1/imports', 408, bearer],
      ['POST /api/v1/validate', 408, bearer],
      ['PUT /api/v1/agents/a', 408, bearer],
      ['POST /APP/event/', 408, bearer],
      ['POST /v1/contracts/default/submissions/1/events', 408, bearer],
      ['POST /record', 408, bearer, FORM],
      ['POST /sign-in', 408, FORM],
      ['POST /import', 400, bearer, MULTIPART],
      ['POST /api/v1/events', 401, 'Authorization: Bearer wrong'],
      ['POST /api/v1/events', 401],
      ['POST /api/v1/%zz', 400],
      ['GET /healthz', 200],
    ];
    const clients = routes.flatMap(([line, status, ...fields]) => {
      const sent = fields.includes(MULTIPART) ? `${FILE_START}{"type":"a"}` : '{"type":"a"}';
      return [
        ['Content-Length: 500', sent],
        ['Content-Length: 900000', ''],
        ['Transfer-Encoding: chunked', `${sent.length.toString(16)}\r\n${sent}\r\n`],
      ].map(([framing, body]) => ({ line, status, client: open(head(line, ...fields, framing) + body) }));
    });
    for (const { client } of clients) await closed(client);
    await expect
      .poll(() => clients.map(({ line, client }) => [line, client.status()]), SOON)
      .toEqual(clients.map(({ line, status }) => [line, status]));
    expect(clients[0].client.answer).toContain('"code":"request-timeout"');
    await inHand(0);
    expect(await annals.count()).toBe(0);
  });

  test('is timed out before and within its headers, but may rest between requests', async () => {
    const { open, head } = await serve({ clientLimits: IMPATIENT });
    const [resting, second] = times(2, () => open(head('GET /healthz')));
    for (const client of [resting, second]) await answered(client, 200);
    second.socket.write('GET /hea');
    for (const client of [open(''), open('POST /sign-in HTTP/1.1\r\nHo'), second]) await closed(client);
    await closed(open(''));
    expect(resting.peer().destroyed).toBe(false);
  });
});

describe('a slow sender', () => {
  test('is timed out if it only trickles, however much it sent before', async () => {
    const { open, upload } = await serve({ clientLimits: IMPATIENT });
    const clients = [upload(900_000, ' '.repeat(500_000)), open('GET / HTTP/1.1\r\nX: ')];
    const timer = setInterval(() => clients.forEach(({ socket }) => socket.write('x')), 20);
    onTestFinished(() => clearInterval(timer));
    for (const client of clients) await closed(client);
  });

  test('succeeds if it keeps sending, for longer than the timeout and through a stall of the server', async () => {
    const { upload } = await serve({ clientLimits: IMPATIENT });
    const body = eventOf(3000);
    const client = upload(body.length);
    for (let at = 0; at < body.length; at += 100) {
      if (at === 1000) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
      await setTimeout(20);
      client.socket.write(body.slice(at, at + 100));
    }
    await answered(client, 201);
  });

  test('is not timed out while the server does not read', async () => {
    const { app, open, upload } = await serve({ clientLimits: IMPATIENT });
    const { authenticator } = app.access;
    const callerOfToken = authenticator.callerOfToken.bind(authenticator);
    authenticator.callerOfToken = async (...given) => {
      await closed(open(''));
      await closed(open(''));
      return callerOfToken(...given);
    };
    const body = eventOf(500_000);
    await answered(upload(body.length, body), 201);
  });

  test('waits for its turn behind uploads that overtook it, and all of them end', async () => {
    const { store, upload, inHand, annals, post } = await serve({
      capacity: { requests: 100, bytes: 100_000 },
    });
    const release = await holdLock(store);
    onTestFinished(release);
    const bodies = ['a', 'b', 'c'].map((type) => eventOf(300_000, type));
    const clients = bodies.map((body) => upload(body.length, body.slice(0, -1)));
    await inHand(3);
    await expect.poll(() => clients.every((client) => client.peer().bytesRead > 300_000), SOON).toBe(true);
    for (const { socket } of clients) socket.write('}');
    await expect
      .poll(async () => {
        const probe = upload(40_000);
        await setTimeout(50);
        probe.socket.destroy();
        return probe.status();
      }, SOON)
      .toBe(429);
    await release();
    for (const client of clients) await answered(client, 201);
    expect(await annals.count()).toBe(3);
    expect(await post(eventOf(300_000))).toBe(201);
  });
});

describe('beyond what waiting clients may hold together', () => {
  test('the caller with most requests loses some, and no other caller does', async () => {
    const limits = { ...ROOMY, requests: 3 };
    const { open, head, upload, ownBearer, inHand } = await serve({
      clientLimits: { checkInterval: 10, anonymous: limits, withCredentials: limits },
    });
    const honest = upload(12, '{"type":', ownBearer);
    await inHand(1);
    const crowds = [
      times(6, () => upload(50)),
      times(6, () => open(head('POST /sign-in', FORM, 'Content-Length: 50'))),
    ];
    const refused = () => crowds.map((crowd) => crowd.filter((client) => client.status() === 429).length);
    await expect.poll(refused, SOON).toEqual([4, 3]);
    honest.socket.write('"a"}');
    await answered(honest, 201);
  });

  test('one of two partly received bodies is refused, and the other ends', async () => {
    const { upload } = await serve({
      clientLimits: { checkInterval: 10, withCredentials: { ...ROOMY, receivedBytes: 500_000 } },
    });
    const body = eventOf(400_000);
    const clients = times(2, () => upload(body.length, body.slice(0, -1)));
    await expect.poll(() => clients.map((client) => client.status()).sort(), SOON).toEqual([0, 429]);
    const left = clients.find((client) => client.status() === 0);
    left.socket.write('}');
    await answered(left, 201);
  });
});

describe('a client that does not read its answer', () => {
  /** The answer is larger than the system's buffers. */
  async function serveLarge(options) {
    const served = await serve(options);
    const { annals, store, open, head } = served;
    await configureCollection({ store, collection: 'default' }, { public: true });
    const { events } = await annals.record({ type: 'fix', detail: '-'.repeat(12_000_000) });
    async function ask({ path = `/events/${events[0].id}`, as } = {}) {
      const client = open(head(`GET /api/v1${path}`, ...(as ? [as] : [])));
      client.socket.pause();
      await expect.poll(() => client.peer()?.bytesWritten, SOON).toBeGreaterThan(0);
      return client;
    }
    return { ...served, ask };
  }

  test('takes no place from others, and is dropped when too much lies unread', async () => {
    const { ask, bearer, post } = await serveLarge({
      capacity: { requests: 2, bytes: 100_000 },
      clientLimits: { checkInterval: 10, withCredentials: { ...ROOMY, unreadBytes: 30_000_000 } },
    });
    const clients = [await ask({ as: bearer }), await ask({ as: bearer })];
    expect(await post(eventOf(1))).toBe(201);
    clients.push(await ask({ as: bearer }));
    await closed(clients[0]);
    expect(clients.map((client) => client.peer().destroyed)).toEqual([true, false, false]);
  });

  test('gives its place back if it leaves in the middle of a download', async () => {
    const { ask, inHand } = await serveLarge();
    const client = await ask({ path: '/export?format=jsonl' });
    await inHand(1);
    client.socket.destroy();
    await inHand(0);
  });

  test('is timed out, unlike one that reads slowly', async () => {
    const { ask, inHand } = await serveLarge({
      clientLimits: { checkInterval: 10, anonymous: { ...ROOMY, readTimeout: 700 } },
    });
    const [idle, download, slow] = [await ask(), await ask({ path: '/export?format=jsonl' }), await ask()];
    slow.socket
      .on('data', () => {
        slow.socket.pause();
        void setTimeout(8).then(() => slow.socket.resume());
      })
      .resume();
    await closed(idle);
    await closed(download);
    await expect.poll(() => slow.answer.length, SOON).toBeGreaterThan(12_000_000);
    await inHand(0);
  });
});
