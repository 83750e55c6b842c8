import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { baseUrl } from '../../../src/http/access/base-url.js';
import { signIn, signOut } from '../../../src/http/access/session.js';
import { sendProblemDetails } from '../../../src/http/errors.js';
import { buildServer } from '../../../src/http/server.js';
import { createToken, revokeToken } from '../../../src/service/access/tokens.js';
import { createUser, removeUser, setPassword, setRole } from '../../../src/service/access/users.js';
import { configureCollection, createCollection } from '../../../src/service/admin/collections.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const PASSWORD = 'correct horse é';
const COUNT = '/api/v1/events/count';
const bearer = (token) => ({ authorization: `Bearer ${token}` });
const basic = (name, password) => ({
  authorization: `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`,
});

/** A server with a clock of its own, and routes that show what the guard decided. */
async function served(options = {}, db = undefined) {
  const clock = { time: Date.parse('2026-01-01T00:00:00Z') };
  const opened = await openScratch(db, { now: () => new Date(clock.time) });
  const app = await buildServer(opened.store, options);
  onTestFinished(() => app.close());
  const show = async (request) => ({ sender: request.scope.sender, base: baseUrl(request) });
  const open = { config: { access: 'open' } };
  app.post('/probe/trusted', { config: { access: 'write', trusted: true } }, show);
  // A real page turns a refusal into a redirect or into prose, which would hide its code.
  const page = { config: { access: 'write', page: true }, errorHandler: sendProblemDetails };
  app.post('/probe/page', page, show);
  app.get('/probe/open', open, show);
  app.post('/probe/in', open, (request, reply) => signIn(request, reply, ...request.body).then(() => ''));
  app.post('/probe/out', open, (request, reply) => signOut(request, reply).then(() => ''));
  const get = (url, headers = {}, remoteAddress = undefined) => app.inject({ url, headers, remoteAddress });
  const post = (url, headers = {}, remoteAddress = undefined) =>
    app.inject({ method: 'POST', url, headers, remoteAddress });
  const enter = (name, password, more = {}) =>
    app.inject({ method: 'POST', url: '/probe/in', payload: [name, password], ...more });
  const token = (name, rights = {}) => createToken(opened.store, { name, role: 'write', ...rights });
  const user = () => createUser(opened.store, { name: 'ada', password: PASSWORD, role: 'write' });
  return { ...opened, app, clock, get, post, enter, token, user };
}

async function verdict(asked) {
  const response = await asked;
  return response.statusCode < 400 ? response.statusCode : `${response.statusCode} ${response.json().code}`;
}

const cookieOf = (response) => ({ cookie: response.headers['set-cookie'].split(';')[0] });

describe('a service without credentials', () => {
  it('answers only direct requests from its own machine', async () => {
    const { get } = await served();
    for (const host of ['localhost:8080', '127.0.0.1', '[::1]:8080'])
      expect(await verdict(get(COUNT, { host, origin: `http://${host}` }))).toBe(200);
    for (const headers of [
      { host: 'annals.example.org' },
      { host: 'localhost.example.org' },
      { origin: 'https://example.org' },
      { origin: 'http://localhost:3000' },
      { origin: 'null' },
      { 'x-forwarded-for': '127.0.0.1' },
      { 'x-forwarded-host': 'localhost' },
      { forwarded: 'for=192.0.2.1' },
      { via: '1.1 proxy' },
    ])
      expect([headers, await verdict(get(COUNT, headers))]).toEqual([headers, '403 foreign-request']);
  });

  it('is not open when it listens beyond loopback', async () => {
    const { app, get } = await served();
    vi.spyOn(app, 'addresses').mockReturnValue([{ address: '192.0.2.1', family: 'IPv4', port: 80 }]);
    await app.listen({ host: '127.0.0.1', port: 0 });
    expect(await verdict(get(COUNT))).toBe('401 credentials-required');
  });
});

describe.each(ENGINES)('credentials in $engine', ({ emptyDatabase }) => {
  it('count at once on every instance, and the last to go does not reopen the service', async () => {
    const { db, get } = await served({}, await emptyDatabase());
    const { store: elsewhere } = await openScratch(db);
    expect(await verdict(get(COUNT))).toBe(200);
    const token = await createToken(elsewhere, { name: 'only', role: 'read' });
    expect(await verdict(get(COUNT))).toBe('401 credentials-required');
    expect(await verdict(get(COUNT, bearer(token)))).toBe(200);
    await revokeToken(elsewhere, 'only');
    expect(await verdict(get(COUNT, bearer(token)))).toBe('401 wrong-credentials');
    const restarted = await served({}, db);
    expect(await verdict(restarted.get(COUNT))).toBe('401 credentials-required');
  });

  it('keep a session across instances, until it is signed out', async () => {
    const { db, user, enter, post } = await served({}, await emptyDatabase());
    await user();
    const cookie = cookieOf(await enter('ada', PASSWORD));
    const other = await served({}, db);
    expect((await other.post('/probe/page', cookie)).json().sender).toBe('user:ada');
    expect((await other.post('/probe/out', cookie)).headers['set-cookie']).toContain('Max-Age=0');
    expect(await verdict(post('/probe/page', cookie))).toBe('401 credentials-required');
  });
});

describe('a token', () => {
  it('goes as Bearer or Basic, and each of many at once is told apart', async () => {
    const { post, token } = await served();
    const [one, two] = [await token('one'), await token('two')];
    const ways = [
      bearer(one),
      basic('anyone', two),
      basic(one, ''),
      { authorization: `bearer ${two}` },
      bearer('x'),
    ];
    const answers = await Promise.all(ways.map((headers) => post('/probe/page', headers)));
    expect(answers.map((answer) => answer.json().sender)).toEqual([
      'token:one',
      'token:two',
      'token:one',
      'token:two',
      undefined,
    ]);
  });

  it('expires', async () => {
    const { get, token, clock } = await served();
    const headers = bearer(await token('brief', { expires: '1h' }));
    clock.time += 3_599_999;
    expect(await verdict(get(COUNT, headers))).toBe(200);
    clock.time += 1;
    expect(await verdict(get(COUNT, headers))).toBe('401 expired-token');
  });

  it('is asked for with a challenge, except on a page', async () => {
    const { get, post, token } = await served();
    await token('any');
    for (const headers of [
      {},
      bearer('wrong'),
      { authorization: 'Digest x y' },
      { authorization: 'Basic %00' },
    ])
      expect((await get(COUNT, headers)).headers['www-authenticate']).toEqual([
        'Bearer realm="Annals"',
        'Basic realm="Annals", charset="UTF-8"',
      ]);
    expect((await post('/probe/page')).headers).not.toHaveProperty('www-authenticate');
  });

  it('is not held up by failures from its own address', async () => {
    const { get, token, clock } = await served();
    const valid = bearer(await token('valid'));
    for (let count = 0; count < 20; count += 1)
      expect(await verdict(get(COUNT, bearer('wrong')))).toBe('401 wrong-credentials');
    const limited = await get(COUNT, bearer('wrong'));
    expect([await verdict(limited), limited.headers['retry-after']]).toEqual(['429 too-many-attempts', '3']);
    expect(await verdict(get(COUNT, valid))).toBe(200);
    expect(await verdict(get(COUNT, bearer('wrong'), '192.0.2.9'))).toBe('401 wrong-credentials');
    clock.time += 3000;
    expect(await verdict(get(COUNT, bearer('wrong')))).toBe('401 wrong-credentials');
  });
});

describe('a caller without rights', () => {
  it('cannot tell a collection from none, unless it is public', async () => {
    const { get, token, scope } = await served();
    await createCollection({ ...scope, collection: 'secret' });
    for (const headers of [bearer(await token('narrow', { collections: ['default'] })), {}]) {
      const [real, none] = await Promise.all(
        ['secret', 'absent'].map((name) => get(`${COUNT}?collection=${name}`, headers)),
      );
      expect(real.statusCode).toBe(headers.authorization ? 403 : 401);
      expect(none.body).toBe(real.body.replaceAll('secret', 'absent'));
    }
    await configureCollection({ ...scope, collection: 'secret' }, { public: true });
    expect(await verdict(get(`${COUNT}?collection=secret`))).toBe(200);
    expect(await verdict(get(`${COUNT}?collection=secret&collection=default`))).toBe('400 invalid-parameter');
  });
});

describe('a user', () => {
  it('sends a password as Basic, however its accents are composed, until it is changed', async () => {
    const { post, user, store } = await served();
    await user();
    const headers = basic('ada', PASSWORD.normalize('NFD'));
    const answers = await Promise.all(Array.from({ length: 40 }, () => post('/probe/page', headers)));
    expect(new Set(answers.map((answer) => answer.json().sender))).toEqual(new Set(['user:ada']));
    await setPassword(store, 'ada', 'another password');
    expect(await verdict(post('/probe/page', headers))).toBe('401 wrong-credentials');
  });

  it('gets a cookie that scripts cannot read, and that is Secure over https', async () => {
    const { enter, user } = await served({ proxy: ['127.0.0.1'] });
    await user();
    const attributes = async (headers) =>
      (await enter('ada', PASSWORD, { headers })).headers['set-cookie'].split('; ').slice(1);
    expect(await attributes({})).toEqual(['Max-Age=43200', 'Path=/', 'HttpOnly', 'SameSite=Lax']);
    expect(await attributes({ 'x-forwarded-proto': 'https' })).toContain('Secure');
  });

  it.each([
    ['time passes', '401 credentials-required', ({ clock }) => (clock.time += 12 * 3_600_000)],
    [
      'the password changes',
      '401 credentials-required',
      ({ store }) => setPassword(store, 'ada', 'a new password'),
    ],
    [
      'the name goes to another',
      '401 credentials-required',
      ({ store, user }) => removeUser(store, 'ada').then(user),
    ],
    ['the role is lowered', '403 not-allowed', ({ store }) => setRole(store, 'ada', { role: 'read' })],
  ])('loses what a session gave when %s', async (_, refusal, change) => {
    const service = await served();
    await service.user();
    const cookie = cookieOf(await service.enter('ada', PASSWORD));
    expect(await verdict(service.post('/probe/page', cookie))).toBe(200);
    await change(service);
    expect(await verdict(service.post('/probe/page', cookie))).toBe(refusal);
  });

  it('has ten guesses, also when they come at once, while other addresses and tokens go on', async () => {
    const { enter, get, user, token, clock } = await served();
    await user();
    const guesses = await Promise.all(
      Array.from({ length: 12 }, (_, at) => verdict(enter('ada', `guess ${at}`))),
    );
    expect(guesses.sort()).toEqual([
      ...Array(10).fill('401 wrong-credentials'),
      ...Array(2).fill('429 too-many-attempts'),
    ]);
    expect(await verdict(enter('ada', PASSWORD, { remoteAddress: '192.0.2.9' }))).toBe(200);
    expect(await verdict(enter('ada', PASSWORD))).toBe('429 too-many-attempts');
    expect(await verdict(get(COUNT, basic('ada', await token('valid'))))).toBe(200);
    clock.time += 30_000;
    expect(await verdict(enter('ada', PASSWORD))).toBe(200);
  });
});

describe("another site's page", () => {
  it('cannot use what the browser adds by itself', async () => {
    const { enter, post, user, token } = await served({ baseUrl: 'https://annals.example.org/log' });
    await user();
    const cookie = cookieOf(await enter('ada', PASSWORD));
    const foreign = [
      { origin: 'https://annals.example.org.example.com' },
      { origin: 'https://annals.example' },
      { origin: 'null' },
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
    ];
    for (const site of foreign) {
      for (const credentials of [cookie, basic('ada', PASSWORD), {}])
        expect(await verdict(post('/probe/page', { ...credentials, ...site }))).toBe(
          '403 cross-site-request',
        );
      expect(await verdict(enter('ada', PASSWORD, { headers: site }))).toBe('403 cross-site-request');
    }
    for (const site of [{ origin: 'https://annals.example.org' }, { 'sec-fetch-site': 'same-origin' }, {}])
      expect(await verdict(post('/probe/page', { ...cookie, ...site }))).toBe(200);
    expect(await verdict(post('/probe/page', { ...bearer(await token('app')), ...foreign[0] }))).toBe(200);
  });
});

describe('addresses', () => {
  const options = { trust: ['192.0.2.0/25', '2001:db8::/32'], proxy: ['198.51.100.1'] };

  it('are trusted on the marked routes alone, and never for a browser', async () => {
    const { post, token } = await served(options);
    await token('any');
    const senderOf = async (address) => (await post('/probe/trusted', {}, address)).json().sender;
    expect(
      await Promise.all(['192.0.2.7', '::ffff:192.0.2.7', '2001:db8::7', '192.0.2.128'].map(senderOf)),
    ).toEqual(['trusted:192.0.2.7', 'trusted:192.0.2.7', 'trusted:2001:db8::7', undefined]);
    expect(await verdict(post('/probe/page', {}, '192.0.2.7'))).toBe('401 credentials-required');
    const rebound = { host: 'example.com', origin: 'http://example.com' };
    expect(await verdict(post('/probe/trusted', rebound, '192.0.2.7'))).toBe('401 credentials-required');
  });

  it('come from forwarding headers only through a configured proxy', async () => {
    const { post, token } = await served(options);
    await token('any');
    const status = async (peer, list) =>
      (await post('/probe/trusted', { 'x-forwarded-for': list }, peer)).statusCode;
    expect(await status('198.51.100.1', '192.0.2.7')).toBe(200);
    expect(await status('198.51.100.2', '192.0.2.7')).toBe(401);
    expect(await status('198.51.100.1', '192.0.2.7, 203.0.113.5')).toBe(401);
    expect(await status('198.51.100.1', '1:2:3:4:5:6:7:8:9')).toBe(401);
  });

  it('begin links: the base URL, or the proxy, or the Host', async () => {
    const headers = {
      host: 'inner:8080',
      'x-forwarded-host': 'outer.example.org',
      'x-forwarded-proto': 'https',
    };
    const [plain, based] = [await served(options), await served({ baseUrl: 'https://example.org/annals/' })];
    await Promise.all([plain.token('any'), based.token('any')]);
    const base = async ({ get }, ...more) => (await get('/probe/open', ...more)).json().base;
    expect(await base(plain, headers, '198.51.100.1')).toBe('https://outer.example.org');
    expect(await base(plain, headers, '198.51.100.2')).toBe('http://inner:8080');
    expect(await base(plain, { host: '"><b>' })).toBe('http://localhost:80');
    expect(await base(based, headers)).toBe('https://example.org/annals');
  });

  it.each([
    [{ trust: ['10.0.0.0/33'] }, 'invalid-range'],
    [{ proxy: ['proxy.example.org'] }, 'invalid-range'],
    [{ baseUrl: 'example.org' }, 'invalid-base-url'],
    [{ baseUrl: 'https://example.org/?a' }, 'invalid-base-url'],
  ])('are refused in %j', async (wrong, code) => {
    await expect(served(wrong)).rejects.toMatchObject({ kind: 'usage', code });
  });
});
