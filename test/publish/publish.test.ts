import { createHash, createHmac } from 'node:crypto';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { verifySip } from '../../src/packages/verify-sip.js';
import { bucketUrl } from '../../src/storage/s3/bucket.js';
import { partSizeFor } from '../../src/storage/s3/upload.js';
import { annals as command } from '../support/command.js';
import { archive, flipBit } from '../support/copies.js';
import { hash } from '../support/deliveries.js';
import { s3Error, s3Server } from '../support/destinations.js';
import { codes, refusalCodes } from '../support/problems.js';
import { installed } from '../support/programs.js';
import { filesIn, writeFiles } from '../support/scratch.js';

const A = 'data/objects/a.txt';

describe('to folders', () => {
  test('each copy is a sound SIP with one event, however often it is published', async () => {
    const { sip, publish, about, root } = await archive();
    const [folder, to] = [await sip(), [join(root, 'x/one'), join(root, 'two')]];
    const files = filesIn(folder);
    expect((await publish(folder, to)).copies).toEqual(
      to.map((location) => ({ location, verified: true, copied: files.length })),
    );
    expect(await publish(folder, to)).toMatchObject({
      published: true,
      copies: [{ copied: 0 }, { copied: 0 }],
      problems: [],
    });
    for (const copy of to) expect([filesIn(copy), (await verifySip(copy)).valid]).toEqual([files, true]);
    expect(await about('rep')).toMatchObject(
      to.map((location) => ({ normalized: { outcome: 'success' }, extra: { location } })),
    );
  });

  test('an interrupted copy is finished, and its draft cleared away', async () => {
    const { sip, publish, root } = await archive();
    const folder = await sip();
    const copy = writeFiles(join(root, 'copy'), { [A]: 'alpha', '.annals-publish/draft': 'be' });
    expect((await publish(folder, copy)).copies[0].copied).toBe(filesIn(folder).length - 1);
    expect(filesIn(copy)).toEqual(filesIn(folder));
  });

  test('a place with other content is left untouched, and the next is still served', async () => {
    const { sip, publish, about, root } = await archive();
    const taken = writeFiles(join(root, 'taken'), { [A]: 'other' });
    const summary = await publish(await sip(), [taken, join(taken, A, 'below'), join(root, 'free')]);
    expect([summary.published, codes(summary)]).toEqual([false, ['different-content', 'storage-fault']]);
    expect([filesIn(taken), readFileSync(join(taken, A), 'utf8')]).toEqual([[A], 'other']);
    expect(await about('rep')).toMatchObject([{ extra: { location: join(root, 'free') } }]);
  });

  test('an open or damaged SIP is refused, and so is a place inside the SIP', async () => {
    const { sip, publish, root } = await archive();
    const [copy, folder] = [join(root, 'copy'), await sip()];
    expect(await refusalCodes(publish(await sip(undefined, { seal: false }), copy))).toEqual(['sip-open']);
    expect(await refusalCodes(publish(folder, join(folder, 'copy')))).toEqual(['inside-source']);
    expect(await refusalCodes(publish(folder, 'ftp://127.0.0.1/x'))).toEqual(['invalid-location']);
    flipBit(join(folder, A));
    expect(await refusalCodes(publish(folder, copy))).toEqual(['altered-file']);
    expect(existsSync(copy)).toBe(false);
  });

  test('where the profile has no replication, the event is in the default collection', async () => {
    const { sip, publish, about, annals, root } = await archive('nb');
    const folder = await sip();
    expect(codes(await publish(folder, join(root, 'copy')))).toEqual(['stored-elsewhere']);
    await publish(folder, join(root, 'copy'));
    expect(await about('rep', annals.collection('default'))).toMatchObject([{ type: 'replication' }]);
  });
});

describe('to S3', () => {
  const TO = 's3://archive/2026/sip 1';
  const ODD = { "a+b & c's (é) 100%.txt": '1', 'what?#=;.txt': '2', 'line\nbreak/😀.txt': '3', empty: '' };

  test('odd names and a file in parts arrive whole, and fixity finds what happens to them', async () => {
    const [{ sip, publish, audit, about }, s3] = [await archive(), await s3Server()];
    const large = Buffer.alloc(17 * 2 ** 20, 'seven b');
    const folder = await sip({ ...ODD, large });
    expect(await publish(folder, `${TO}/`, s3.options)).toMatchObject({ published: true, problems: [] });
    for (const path of filesIn(folder))
      expect(hash('md5', await s3.get(`2026/sip 1/${path}`))).toBe(
        hash('md5', readFileSync(join(folder, path))),
      );
    const parts = s3.requests.filter(({ query }) => query.partNumber);
    expect(parts.map(({ body }) => body.length / 2 ** 20)).toEqual([8, 8, 1]);
    expect(await about('rep')).toMatchObject([{ extra: { location: TO } }]);
    expect(await audit('s3://archive', s3.options)).toMatchObject({ intact: true, match: 10, problems: [] });

    await s3.put('2026/sip 1/data/objects/empty', 'x');
    await s3.remove('2026/sip 1/data/objects/large');
    s3.intercept = ({ url }, reply) => url.endsWith('%3B.txt') && s3Error(reply, 403, 'AccessDenied');
    expect(await audit(TO, s3.options)).toMatchObject({ match: 7, mismatch: 1, missing: 1, unreadable: 1 });
    expect(new Set((await about('fix')).map(({ extra }) => extra.location))).toEqual(new Set([TO]));
  });

  test.runIf(installed('clamscan'))('flat SIPs can share a bucket', async () => {
    const [{ sip, publish, audit, about }, s3] = [await archive('razu'), await s3Server()];
    for (const dataset of ['1', '2'])
      await publish(await sip(undefined, { set: { creator: 'K1', dataset } }), 's3://archive', s3.options);
    expect((await about('rep')).map((event) => event.package)).toEqual([
      'NL-WbDRAZU-K1-1',
      'NL-WbDRAZU-K1-2',
    ]);
    expect(await audit('s3://archive/', s3.options)).toMatchObject({ intact: true, copies: 2, match: 8 });
  });

  test('every request is signed as Signature Version 4 says', async () => {
    const [{ sip, publish }, s3] = [await archive(), await s3Server()];
    s3.requests.length = 0;
    await publish(await sip(ODD), TO, {
      ...s3.options,
      env: { ...s3.options.env, AWS_SESSION_TOKEN: 'token' },
    });
    expect(s3.requests.length).toBeGreaterThan(20);
    for (const { method, url, headers, body } of s3.requests) {
      const [path, query = ''] = url.split('?');
      const [, scope, names, signature] = /Credential=key\/(\S+), SignedHeaders=(\S+), Signature=(\w+)/.exec(
        headers.authorization,
      );
      const lines = names.split(';').map((name) => `${name}:${headers[name]}\n`);
      const canonical = [
        method,
        path,
        query.split('&').sort().join('&'),
        lines.join(''),
        names,
        hash('sha256', body ?? ''),
      ];
      const text = [
        'AWS4-HMAC-SHA256',
        headers['x-amz-date'],
        scope,
        createHash('sha256').update(canonical.join('\n')).digest('hex'),
      ];
      const chain = [...scope.split('/'), text.join('\n')];
      const expected = chain.reduce(
        (key, part) => createHmac('sha256', key).update(part).digest(),
        'AWS4secret',
      );
      expect([signature, scope.slice(9), headers['x-amz-security-token']]).toEqual([
        expected.toString('hex'),
        'eu-west-1/s3/aws4_request',
        'token',
      ]);
    }
  });

  test('a refusal gives its cause and no event, and the next run sends only the rest', async () => {
    const [{ sip, publish, about }, s3] = [await archive(), await s3Server()];
    const folder = await sip();
    s3.intercept = ({ method, url }, reply) =>
      method === 'PUT' && url.endsWith('/a.txt') && s3Error(reply, 403, 'AccessDenied');
    expect((await publish(folder, TO, s3.options)).problems).toMatchObject([
      { code: 'destination-refused', file: TO, message: expect.stringContaining('403 (AccessDenied)') },
    ]);
    expect(await about('rep')).toEqual([]);
    expect(s3.requests.filter(({ method, url }) => method === 'PUT' && url.endsWith('bagit.txt'))).toEqual(
      [],
    );
    let busy = 1;
    s3.intercept = (_, reply) => busy-- > 0 && s3Error(reply, 503, 'SlowDown');
    expect((await publish(folder, TO, s3.options)).published).toBe(true);
    const puts = s3.requests.filter(({ method, url }) => method === 'PUT' && url.includes('sip'));
    expect(puts).toHaveLength(filesIn(folder).length + 1);
    expect(new Set(puts.map(({ headers }) => headers['if-none-match']))).toEqual(new Set(['*']));
  });

  test('a copy that reads back wrong gets no event, and is not overwritten', async () => {
    const [{ sip, publish, about }, s3] = [await archive(), await s3Server()];
    const folder = await sip();
    s3.intercept = (request) => {
      if (request.method === 'PUT' && request.url.endsWith('/a.txt')) request.body = Buffer.from('alphA');
    };
    expect(codes(await publish(folder, TO, s3.options))).toEqual(['copy-unverified']);
    expect(codes(await publish(folder, TO, s3.options))).toEqual(['different-content']);
    expect(await about('rep')).toEqual([]);
  });

  test('an upload that fails inside a 200 is aborted', async () => {
    const [{ sip, publish }, s3] = [await archive(), await s3Server()];
    s3.intercept = ({ method, query }, reply) =>
      method === 'POST' && query.uploadId && s3Error(reply, 200, 'InternalError');
    const options = { ...s3.options, sleep: async () => {} };
    const summary = await publish(await sip({ large: Buffer.alloc(9 * 2 ** 20) }), TO, options);
    expect(summary.problems[0].message).toContain('200 (InternalError)');
    expect(s3.requests.filter(({ method }) => method === 'DELETE')).toHaveLength(1);
  });

  test('a file that changes after the SIP was verified is not sent', async () => {
    const [{ sip, publish, root }, s3] = [await archive(), await s3Server()];
    for (const to of [TO, join(root, 'copy')]) {
      const folder = await sip();
      const onProgress = ({ task, done }) =>
        task.startsWith('Comparing') && done === 1 && flipBit(join(folder, A));
      expect(codes(await publish(folder, to, { ...s3.options, onProgress }))).toEqual(['altered-file']);
    }
    expect(s3.requests.filter(({ method, url }) => method === 'PUT' && url.endsWith('/a.txt'))).toEqual([]);
    expect(existsSync(join(root, 'copy', A))).toBe(false);
  });

  test('the command exits with 1 for no bucket, no credentials or no server', async () => {
    const [{ sip, db, about }, s3] = [await archive(), await s3Server()];
    const [folder, { endpoint, env }] = [await sip(), s3.options];
    const run = (to, changed = {}) =>
      command(
        ['sip', 'publish', folder, '--to', to, '--endpoint', endpoint, '--db', db, '--collection', 'main'],
        { env: { ...env, ...changed } },
      );
    const failed = (cause) => ({ status: 1, stderr: expect.stringContaining(cause) });
    expect(await run(TO)).toMatchObject({ status: 0, stdout: `${TO}: verified (12 files copied).\n` });
    expect(await run('s3://other')).toMatchObject(failed('NoSuchBucket'));
    expect(await run(TO, { AWS_SECRET_ACCESS_KEY: '' })).toMatchObject(failed('[missing-credentials]'));
    await s3.close();
    expect(await run('s3://archive/later')).toMatchObject(failed('ECONNREFUSED'));
    expect(await about('rep')).toHaveLength(1);
    rmSync(folder, { recursive: true });
    expect(await run(TO)).toMatchObject(failed('[not-a-sip]'));
  });

  test('addresses and part sizes keep to the limits of S3', () => {
    expect(bucketUrl('maps', 'eu-west-1', undefined).href).toBe('https://maps.s3.eu-west-1.amazonaws.com/');
    expect(bucketUrl('a.b', 'eu-west-1', undefined).href).toBe('https://s3.eu-west-1.amazonaws.com/a.b/');
    expect(bucketUrl('maps', 'x', 'http://127.0.0.1:9000/s3/').href).toBe('http://127.0.0.1:9000/s3/maps/');
    expect(Math.ceil((5 * 2 ** 40) / partSizeFor(5 * 2 ** 40))).toBe(10_000);
  });
});
