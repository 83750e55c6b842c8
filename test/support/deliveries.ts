import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { ingest } from '../../src/ingest/ingest.js';
import { open } from '../../src/service/local.js';
import { collect } from './formats.js';
import { scratchFolder, writeFiles } from './scratch.js';

export const RAZU = { profile: 'razu', set: { creator: 'K1', dataset: '5' } };
export const STEM = 'NL-WbDRAZU-K1-5';
/** Harmless, but the database from `virusDatabase` takes it for a virus. */
export const INFECTED = 'a file that the test database knows';

export const hash = (algorithm, content) => createHash(algorithm).update(content).digest('hex');

export function virusDatabase(folder) {
  return writeFiles(join(folder, 'virus-db'), {
    'test.hdb': `${hash('md5', INFECTED)}:${INFECTED.length}:Annals.Test\n`,
  });
}

/** A PNG of 2 by 1 grey pixels. */
export function png() {
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    const framed = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
    framed.writeUInt32BE(data.length);
    framed.writeUInt32BE(crc32(body), framed.length - 4);
    return framed;
  };
  return Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', Buffer.from('00000002000000010800000000', 'hex')),
    chunk('IDAT', deflateSync(Buffer.of(0, 10, 200))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
}

/** A delivery of these files, a place for its SIP, and a store. Outside tools are off unless a test turns them on. */
export async function ingestOf(files = { 'a.txt': 'alpha', 'sub/b.txt': 'beta' }) {
  const root = scratchFolder();
  const source = writeFiles(join(root, 'in'), files);
  const out = join(root, 'sip');
  const annals = await open(join(root, 'annals.db'));
  onTestFinished(() => annals.close());
  const run = (options = {}, from = source) => ingest(annals, from, { out, tools: false, ...options });
  const records = () => collect(annals.export());
  const events = async () => (await records()).filter(({ kind }) => kind === 'event');
  return {
    root,
    source,
    out,
    annals,
    run,
    records,
    events,
    /** Options for a real virus check. */
    scanning: { tools: true, virusDb: virusDatabase(root) },
    /** Writes a file beside the delivery, and returns its path. */
    beside: (name, content) => join(writeFiles(root, { [name]: content }), name),
    text: (path) => readFileSync(join(out, path), 'utf8'),
    /** The outcome and note of each stored event of a type. */
    findings: async (type) =>
      (await events())
        .filter((event) => event.type === type || event.normalized.type === type)
        .map(({ outcomes: [{ value, details }] }) => [value, details?.[0].text].filter(Boolean).join(': '))
        .sort(),
  };
}
