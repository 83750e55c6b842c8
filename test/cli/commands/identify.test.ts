import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { annals } from '../../support/command.js';
import { folderWith } from '../../support/scratch.js';
import { atStart, binaryFile, containerFile, part } from '../../support/signatures.js';

const formats = [{ puid: 'fmt/1', signature: atStart(part("'%PDF'")), extensions: ['pdf'] }];
const pair = { 'binary.xml': binaryFile(formats), 'container.xml': containerFile([]) };
const lines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('identify', () => {
  test('gives a line for each file below a folder, and goes on after one that is missing', async () => {
    const cwd = folderWith({});
    mkdirSync(join(cwd, 'in'));
    writeFileSync(join(cwd, 'in/.hidden'), '?');
    writeFileSync(Buffer.concat([Buffer.from(cwd), Buffer.from('/in/\xe9.pdf', 'latin1')]), '%PDF');
    symlinkSync('..', join(cwd, 'in/link'));
    const args = ['identify', 'missing', 'in', '--signatures', folderWith(pair), '--json'];
    const { status, stdout, stderr } = await annals(args, { cwd });
    expect(lines(stdout)).toMatchObject([
      { path: 'missing', puids: [], problems: [{ code: 'unreadable-file' }] },
      { path: 'in/.hidden', puids: [], method: 'none' },
      { path: 'in/\ufffd.pdf', pathBase64: 'aW4v6S5wZGY=', puids: ['fmt/1'], method: 'signature' },
    ]);
    expect(stderr.match(/\[[a-z-]+\]$/gm)).toEqual(['[unreadable-file]', '[not-a-file]']);
    expect(status).toBe(1);
  });

  test('without signatures gives MIME types, and says once how to get them', async () => {
    const cwd = folderWith({ a: '%PDF-1.4\n', b: '\0' });
    const { status, stdout, stderr } = await annals(['identify', 'a', 'b'], { cwd });
    expect([status, stdout]).toEqual([0, 'a\tunknown\tapplication/pdf\tmime-type\nb\tunknown\t\tnone\n']);
    expect(stderr.match(/annals signatures update/g)).toHaveLength(1);
  });

  test('refuses a named folder without signatures', async () => {
    const { status, stdout, stderr } = await annals(['identify', 'a', '--signatures', '.'], {
      cwd: folderWith({ a: '' }),
    });
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toContain('[no-signatures]');
  });
});

describe('signatures add', () => {
  test('installs what identify then uses, and the newest version stays in use', async () => {
    const cwd = folderWith({ ...pair, 'a.txt': '%PDF', old: binaryFile(formats, 6) });
    expect((await annals(['signatures', 'add', '.'], { cwd })).status).toBe(0);
    const older = await annals(['signatures', 'add', 'old', '--json'], { cwd });
    expect(older.stderr).toContain('[older-signatures]');
    expect(JSON.parse(older.stdout)).toEqual({
      binary: { version: '7', path: 'annals-data/signatures/DROID_SignatureFile_V7.xml', formats: 1 },
      container: { version: '3', path: 'annals-data/signatures/container-signature-v3.xml', signatures: 0 },
    });
    expect(await annals(['identify', 'a.txt'], { cwd })).toEqual({
      status: 0,
      stdout: 'a.txt\tfmt/1\tFormat fmt/1\tsignature, extension mismatch\n',
      stderr: '',
    });
  });

  test('installs nothing when one file is cut short', async () => {
    const cwd = folderWith({ ...pair, 'cut.xml': pair['binary.xml'].slice(0, -30) });
    const { status, stderr } = await annals(['signatures', 'add', 'container.xml', 'cut.xml'], { cwd });
    expect(stderr).toMatch(/^cut\.xml: error: .*\[bad-signature-file\]/);
    expect([status, existsSync(join(cwd, 'annals-data'))]).toEqual([1, false]);
    expect((await annals(['signatures', 'show'], { cwd })).stderr).toContain('[no-signatures]');
  });
});

describe('signatures update', () => {
  const releases = (location) =>
    JSON.stringify({
      latest_signature: { location: '/binary.xml' },
      latest_container_signature: { location },
    });

  async function update(files) {
    const server = createServer(({ url }, response) => {
      const body = files[url.slice(1)];
      if (body?.location) response.writeHead(302, body).end();
      else response.writeHead(body ? 200 : 404).end(body);
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const folder = folderWith({});
    const url = `http://127.0.0.1:${server.address().port}/signatures.json`;
    const result = await annals(['signatures', 'update', '--url', url], {
      env: { ANNALS_SIGNATURES: folder },
    });
    return { ...result, installed: readdirSync(folder) };
  }

  test('installs the two files that the list of releases names', async () => {
    expect(await update({ ...pair, 'signatures.json': releases('container.xml') })).toMatchObject({
      status: 0,
      installed: ['DROID_SignatureFile_V7.xml', 'container-signature-v3.xml'],
    });
  });

  test('follows a redirect, but not round in a circle', async () => {
    const moved = { ...pair, 'signatures.json': { location: '/list' } };
    expect((await update({ ...moved, list: releases('container.xml') })).installed).toHaveLength(2);
    expect(await update({ ...moved, list: { location: '/signatures.json' } })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the server answered 302'),
      installed: [],
    });
  });

  test.each([
    ['the server answered 404', releases('/gone.xml')],
    ['the answer is not JSON', '<html/>'],
    ['no location for latest_container_signature', releases(undefined)],
    ['points to another server', releases('data:,x')],
    ['not a DROID signature file', releases('/page')],
  ])('installs nothing and says: %s', async (cause, list) => {
    const result = await update({ ...pair, page: '<html/>', 'signatures.json': list });
    expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(cause), installed: [] });
  });
});
