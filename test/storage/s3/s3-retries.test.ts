import { availableParallelism } from 'node:os';
import { describe, expect, test } from 'vitest';
import { publishSip } from '../../../src/publish/publish.js';
import { partSizeFor } from '../../../src/storage/s3/upload.js';
import { archive } from '../../support/copies.js';
import { proxyTo, s3Error, s3Server, serverThat, SIGN_IN_PAGE } from '../../support/destinations.js';
import { codes } from '../../support/problems.js';

const TO = 's3://archive/sip';
const MiB = 2 ** 20;
const LARGE = { large: Buffer.alloc(8 * MiB + 1, 'seven b') };
const isCompletion = ({ method, query }) => method === 'POST' && query.uploadId !== undefined;
const partsIn = (requests) => requests.flatMap(({ url }) => /partNumber=(\d+)/.exec(url)?.[1] ?? []);

/** An archive and a bucket, with a clock that only waiting moves. */
async function setUp() {
  const [made, s3] = [await archive(), await s3Server()];
  const clock = { now: 0, sleep: async (pause) => void (clock.now += pause) };
  const options = { ...s3.options, sleep: clock.sleep };
  const publish = async (files, changed = {}) =>
    made.publish(await made.sip(files), TO, { ...options, ...changed });
  return { ...made, s3, clock, options, publish };
}

describe('a transient error', () => {
  test('repeats only the part or the completion that met it', async () => {
    const { s3, publish } = await setUp();
    const ofPart = [
      [400, 'RequestTimeout'],
      [503, 'SlowDown'],
      [400, 'IncompleteBody'],
      [409, 'OperationAborted'],
    ];
    const ofCompletion = [
      [200, 'InternalError'],
      [200, 'SlowDown'],
      [409, 'ConditionalRequestConflict'],
      [200],
    ];
    s3.intercept = (request, reply) => {
      const fault = isCompletion(request)
        ? ofCompletion.pop()
        : request.query.partNumber === '2' && ofPart.pop();
      return fault && (fault[1] ? s3Error(reply, ...fault) : reply.send('<?xml version="1.0"?>\n  '));
    };
    expect(await publish(LARGE)).toMatchObject({ published: true, problems: [] });
    expect(partsIn(s3.requests)).toEqual(['1', '2', '2', '2', '2', '2']);
    expect(s3.requests.filter(isCompletion)).toHaveLength(5);
  });

  test('inside the 200 of a download is not taken for the object', async () => {
    const { s3, publish, audit, options } = await setUp();
    await publish();
    let faults = 2;
    s3.intercept = ({ method, url }, reply) =>
      method === 'GET' && url.endsWith('/a.txt') && faults-- > 0 && s3Error(reply, 200, 'InternalError');
    expect((await audit(TO, options)).problems).toEqual([]);
    expect(faults).toBe(-1);
  });

  test.each([
    [200, 'InternalError'],
    [400, 'RequestTimeout'],
    [409, 'ConditionalRequestConflict'],
    [503, 'SlowDown'],
  ])('%i %s is waited out for half a minute', async (status, code) => {
    const { s3, clock, publish } = await setUp();
    s3.intercept = ({ method, url }, reply) =>
      method === 'PUT' && url.endsWith('/a.txt') && clock.now <= 30_000 && s3Error(reply, status, code);
    expect(await publish()).toMatchObject({ published: true, problems: [] });
    expect(clock.now).toBeGreaterThan(30_000);
  });

  test('that lasts is not blamed on the credentials, and is waited for once, not for each file', async () => {
    const { s3, clock, publish, audit, options } = await setUp();
    await publish(Object.fromEntries([...'abcdefghijklmnopqrst'].map((name) => [name, name])));
    s3.intercept = ({ url }, reply) => url.includes('/data/') && s3Error(reply, 503, 'SlowDown');
    const { unreadable, problems } = await audit(TO, options);
    expect([unreadable, problems[0].message]).toEqual([
      41,
      expect.stringMatching(/SlowDown.*Try again later/),
    ]);
    expect(problems[0].message).not.toContain('credentials');
    // This clock adds up the pauses of the files that are read side by side. A tag file that is read in between
    // starts the wait anew, which at worst happens twice.
    expect(clock.now).toBeLessThan(3 * (availableParallelism() + 1) * 80_000);
  });

  test('is waited for as long as Retry-After asks', async () => {
    const { s3, clock, publish } = await setUp();
    s3.intercept = (_, reply) =>
      clock.now === 0 && !s3.asked && (s3.asked = s3Error(reply.header('retry-after', '7'), 503, 'SlowDown'));
    expect([(await publish()).published, clock.now]).toEqual([true, 7000]);
  });

  test('in the form of a server that restarts is waited out, but a wrong address is not', async () => {
    const { s3, clock, publish } = await setUp();
    const proxy = await proxyTo(s3.options.endpoint, ({ method }) => {
      if (method === 'PUT' && clock.now === 0) void proxy.close();
    });
    let restart;
    const sleep = async (pause) => (clock.now += pause) > 5000 && (await (restart ??= proxy.reopen()));
    expect((await publish(undefined, { endpoint: proxy.url, sleep })).published).toBe(true);
    expect(clock.now).toBeGreaterThan(5000);
    await proxy.close();
    clock.now = 0;
    expect([codes(await publish(undefined, { endpoint: proxy.url })), clock.now]).toEqual([
      ['destination-unreachable'],
      0,
    ]);
  });
});

describe('a lost reply', () => {
  test('to a request that took effect does no harm, and a broken download goes on', async () => {
    const { s3, publish, about } = await setUp();
    const seen = new Set();
    const proxy = await proxyTo(s3.options.endpoint, ({ method, url, headers }, { status }) => {
      if (status === 404 || headers.range || seen.has(method + url)) return undefined;
      seen.add(method + url);
      return method === 'GET' ? 'cut' : 'drop';
    });
    expect(await publish(LARGE, { endpoint: proxy.url })).toMatchObject({ published: true, problems: [] });
    expect(partsIn(s3.requests)).toEqual(['1', '1', '2', '2']);
    expect(s3.requests.map(({ headers }) => headers.range)).toContain(`bytes=${4 * MiB}-`);
    expect(await about('rep')).toHaveLength(1);
  });

  test('is got over where the server ignores Range, but not if the object has changed meanwhile', async () => {
    const { s3, publish, audit, options } = await setUp();
    await publish();
    let [reads, onCut] = [0, () => {}];
    s3.intercept = ({ headers }) => void delete headers.range;
    const proxy = await proxyTo(s3.options.endpoint, async ({ url }) =>
      url.endsWith('/a.txt') && (reads += 1) % 2 === 1 ? (await onCut(), 'cut') : undefined,
    );
    const run = () => audit(TO, { ...options, endpoint: proxy.url });
    expect([(await run()).intact, reads]).toEqual([true, 2]);
    onCut = () => s3.put('sip/data/objects/a.txt', `${reads}lpha`);
    expect(await run()).toMatchObject({ intact: false, unreadable: 1 });
  });
});

test.each([
  [409, 'ConditionalRequestConflict'],
  [404, 'NoSuchUpload'],
])('an upload that %i %s keeps from being completed is begun again', async (status, code) => {
  const { s3, publish } = await setUp();
  let first;
  s3.intercept = (request, reply) =>
    isCompletion(request) &&
    (first ??= request.query.uploadId) === request.query.uploadId &&
    s3Error(reply, status, code);
  expect((await publish(LARGE)).published).toBe(true);
  expect(partsIn(s3.requests)).toEqual(['1', '2', '1', '2']);
  expect(s3.requests.filter(({ method }) => method === 'DELETE')).toHaveLength(1);
});

test.each([
  [403, 'InvalidAccessKeyId', 'Check the credentials in the AWS_* variables.'],
  [400, 'ExpiredToken', 'Renew the credentials in the AWS_* variables.'],
  [301, 'PermanentRedirect', "Set AWS_REGION to the bucket's region."],
  [507, 'XMinioStorageFull', 'Free some space, or raise the quota.'],
  [400, 'InvalidArgument', "Check the endpoint, and look the error up in the server's manual."],
])('%i %s is not repeated, and has its own cure', async (status, code, cure) => {
  const { s3, clock, publish } = await setUp();
  s3.intercept = (_, reply) => s3Error(reply, status, code);
  const [{ message }] = (await publish()).problems;
  expect([message, clock.now]).toEqual([`${s3.options.endpoint} answered ${status} (${code}). ${cure}`, 0]);
});

describe("a proxy's sign-in page", () => {
  test.each([
    ['in a 200', [200, SIGN_IN_PAGE, { 'content-type': 'text/html', etag: '"1"' }]],
    ['behind a redirect', [302, '', { location: '/login' }]],
  ])('%s is neither an object nor a success', async (_, page) => {
    const { s3, publish, about } = await setUp();
    const gate = await serverThat(() => page);
    const onlyWrites = await proxyTo(s3.options.endpoint, ({ method }) =>
      method === 'PUT' ? page : undefined,
    );
    for (const { url } of [gate, onlyWrites]) {
      expect((await publish(undefined, { endpoint: url })).problems).toMatchObject([
        { code: 'destination-refused', message: expect.stringContaining('sign-in') },
      ]);
    }
    expect(await about('rep')).toEqual([]);
  });

  test('is not reported as damage, and an archived web page is not taken for one', async () => {
    const { s3, publish, audit, options } = await setUp();
    await publish({ 'a.html': SIGN_IN_PAGE, 'b.html': '<html>b</html>' });
    const html = { 'content-type': 'text/html' };
    const proxy = await proxyTo(s3.options.endpoint, ({ url }, { body, headers }) => {
      if (url.endsWith('/a.html')) return [200, body, { ...html, etag: headers.etag }];
      return url.endsWith('/b.html') ? [200, SIGN_IN_PAGE, html] : undefined;
    });
    expect(await audit(TO, { ...options, endpoint: proxy.url })).toMatchObject({
      match: 3,
      mismatch: 0,
      unreadable: 1,
    });
  });
});

describe('the limits of S3', () => {
  test('a key is counted in bytes, with its prefix, before any request', async () => {
    const { s3, sip, options, annals } = await setUp();
    const folder = await sip({ é: 'alpha' });
    const room = 1024 - Buffer.byteLength('/data/metadata/é.meta.json');
    const run = (prefix) => publishSip(annals, folder, { ...options, to: [`s3://archive/${prefix}`] });
    const prefix = 'é'.repeat(400) + 'x'.repeat(room - 800);
    s3.requests.length = 0;
    expect((await run(`${prefix}x`)).problems).toMatchObject([
      {
        code: 'key-too-long',
        file: expect.stringMatching(/é\.meta\.json$/),
        message: expect.stringContaining('1025 bytes'),
      },
    ]);
    expect(s3.requests).toEqual([]);
    expect((await run(prefix)).published).toBe(true);
  });

  test('a file of 8 MiB goes whole, and one byte more goes in two parts', async () => {
    const { s3, publish } = await setUp();
    expect((await publish({ ...LARGE, whole: LARGE.large.subarray(1) })).published).toBe(true);
    const sizes = (name) =>
      s3.requests
        .filter(({ method, url }) => method === 'PUT' && url.includes(`/objects/${name}`))
        .map(({ body }) => body.length);
    expect([sizes('whole'), sizes('large?partNumber')]).toEqual([[8 * MiB], [8 * MiB, 1]]);
  });

  test('parts grow once there would be over 10,000', () => {
    expect([0, 1].map((more) => partSizeFor(10_000 * 8 * MiB + more))).toEqual([8 * MiB, 8 * MiB + 1]);
  });
});
