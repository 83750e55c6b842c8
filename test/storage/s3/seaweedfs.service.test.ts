import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Bucket } from '../../../src/storage/s3/bucket.js';
import { archive } from '../../support/copies.js';
import { freePorts, startDaemon } from '../../support/daemon.js';
import { proxyTo } from '../../support/destinations.js';
import { codes } from '../../support/problems.js';
import { installed } from '../../support/programs.js';
import { folderWith } from '../../support/scratch.js';

const weed = installed('weed');
const MiB = 2 ** 20;
const env = { AWS_ACCESS_KEY_ID: 'key', AWS_SECRET_ACCESS_KEY: 'secret', AWS_EC2_METADATA_DISABLED: 'true' };
const sleep = async () => {};

describe.runIf(weed)('SeaweedFS', () => {
  let options, bucket;

  beforeAll(async () => {
    const names = ['master', 'volume', 'filer', 's3'].flatMap((part) => [
      `${part}.port`,
      `${part}.port.grpc`,
    ]);
    const ports = await freePorts(names.length);
    options = { env, endpoint: `http://127.0.0.1:${ports[names.indexOf('s3.port')]}` };
    bucket = await Bucket.open('archive', { ...options, sleep });
    const credentials = [{ accessKey: 'key', secretKey: 'secret' }];
    return startDaemon(
      weed,
      (folder) => ({
        files: {
          's3.json': JSON.stringify({ identities: [{ name: 'annals', credentials, actions: ['Admin'] }] }),
        },
        args: [
          ...[
            'server',
            '-ip=127.0.0.1',
            '-ip.bind=127.0.0.1',
            '-s3.ip.bind=127.0.0.1',
            '-master.telemetry=false',
          ],
          ...[`-dir=${folder}`, '-master.peers=none', '-master.volumeSizeLimitMB=64', '-volume.max=100'],
          ...['-s3', '-s3.config=s3.json', '-s3.port.iceberg=0', '-volume.minFreeSpace=0'],
          ...['filer', 's3'].map((part) => `-${part}.localSocket=${folder}/${part}.sock`),
          ...names.map((name, at) => `-${name}=${ports[at]}`),
        ],
      }),
      async () => {
        await bucket.requestOnce({ method: 'PUT' }, 'BucketAlreadyExists', 'BucketAlreadyOwnedByYou');
        return bucket.requestOnce({ method: 'PUT', key: 'ready', body: Buffer.from('ready') });
      },
    );
  });

  test('odd names and files on both sides of the part size arrive whole, and fixity finds damage', async () => {
    const { sip, publish, audit } = await archive();
    const sizes = [0, 8 * MiB, 8 * MiB + 1, 16 * MiB];
    const folder = await sip({
      ...Object.fromEntries(sizes.map((size) => [`${size}.bin`, Buffer.alloc(size, 'seven b')])),
      "a+b & c's (é) 100%.txt": '1',
      'what?#=;/😀.html': '<html>An archived page</html>',
    });
    const to = 's3://archive/2026/sip 1';
    expect(await publish(folder, to, options)).toMatchObject({ published: true, problems: [] });
    expect((await publish(folder, to, options)).copies).toEqual([
      { location: to, verified: true, copied: 0 },
    ]);
    expect(await audit('s3://archive/2026', options)).toMatchObject({
      intact: true,
      match: 12,
      problems: [],
    });

    await bucket.request({ method: 'PUT', key: '2026/sip 1/data/objects/0.bin', body: Buffer.from('x') });
    await bucket.request({ method: 'DELETE', key: `2026/sip 1/data/objects/${16 * MiB}.bin` });
    expect(await audit(to, options)).toMatchObject({ intact: false, match: 10, mismatch: 1, missing: 1 });
    expect(codes(await publish(folder, to, options))).toEqual(['different-content']);
  });

  test('every request may take effect and lose its reply, and every download may break off', async () => {
    const { sip, publish, audit } = await archive();
    const seen = new Set();
    const proxy = await proxyTo(options.endpoint, ({ method, url, headers }, { status }) => {
      if (status === 404 || headers.range || seen.has(method + url)) return undefined;
      seen.add(method + url);
      return method === 'GET' ? 'cut' : 'drop';
    });
    const folder = await sip({ small: 'alpha', large: Buffer.alloc(9 * MiB, 'seven b') });
    const summary = await publish(folder, 's3://archive/lossy', { env, sleep, endpoint: proxy.url });
    expect(summary).toMatchObject({ published: true, problems: [] });
    const parts = proxy.requests.flatMap(({ url }) => /partNumber=(\d+)/.exec(url)?.[1] ?? []);
    expect(parts).toEqual(['1', '1', '2', '2']);
    expect(proxy.requests.map(({ headers }) => headers.range)).toContain(`bytes=${4.5 * MiB}-`);
    expect(await audit('s3://archive/lossy', options)).toMatchObject({ intact: true, match: 4 });
  });

  test('a profile signs in, and a wrong secret is named as the cause', async () => {
    const { sip, publish } = await archive();
    const home = folderWith({
      '.aws/credentials': ['default', 'wrong']
        .map(
          (name) =>
            `[${name}]\naws_access_key_id=key\naws_secret_access_key=${name === 'wrong' ? 'x' : 'secret'}\n`,
        )
        .join(''),
    });
    const run = async (AWS_PROFILE) =>
      publish(await sip(), 's3://archive/profile', {
        ...options,
        env: { AWS_PROFILE, AWS_SHARED_CREDENTIALS_FILE: join(home, '.aws/credentials') },
      });
    expect((await run('wrong')).problems[0].message).toMatch(
      /403 \(SignatureDoesNotMatch.*Check the credentials in the AWS profile "wrong"/,
    );
    expect((await run()).published).toBe(true);
  });

  test('a key of 1,024 bytes is taken, and one of 1,025 is not sent', async () => {
    const { sip, publish } = await archive();
    const folder = await sip({ a: 'alpha' });
    const prefix = (bytes) =>
      `${'é'.repeat(100)}/`.repeat(4) + 'x'.repeat(bytes - 804 - '/data/metadata/a.meta.json'.length);
    expect(await publish(folder, `s3://archive/${prefix(1024)}`, options)).toMatchObject({ problems: [] });
    expect(codes(await publish(folder, `s3://archive/${prefix(1025)}`, options))).toEqual(['key-too-long']);
  });
});
