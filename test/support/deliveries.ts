import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { onTestFinished } from 'vitest';
import { ingest } from '../../src/ingest/ingest.js';
import { open } from '../../src/service/local.js';
import { collect } from './formats.js';
import { scratchFolder } from './scratch.js';

export const RAZU = { profile: 'razu', set: { creator: 'K1', dataset: '5' } };
export const STEM = 'NL-WbDRAZU-K1-5';
/** Harmless, but the database from `virusDatabase` takes it for a virus. */
export const INFECTED = 'a file that the test database knows';

export const hash = (algorithm, content) => createHash(algorithm).update(content).digest('hex');

export function writeFiles(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .sort();
}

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

/** A zip file of stored entries, each `{name, content}` with optional `mode`, `flags`, `crc` and `system`. */
export function zipOf(entries) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const { name, content = '', mode = 0o100644, flags = 0, system = 3, ...given } of entries) {
    const [raw, data] = [Buffer.from(name), Buffer.from(content)];
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    shared.writeUInt16LE(flags, 2);
    shared.writeUInt32LE(given.crc ?? crc32(data), 10);
    shared.writeUInt32LE(data.length, 14);
    // An encrypted entry starts with twelve bytes that are not its content.
    shared.writeUInt32LE(data.length - (flags & 1 ? 12 : 0), 18);
    shared.writeUInt16LE(raw.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt16LE(mode, 8);
    place.writeUInt32LE(offset, 10);
    bodies.push(Buffer.from('PK\x03\x04'), shared, raw, data);
    directory.push(Buffer.from('PK\x01\x02'), Buffer.of(20, system), shared, place, raw);
    offset += 30 + raw.length + data.length;
  }
  const end = Buffer.alloc(22);
  end.write('PK\x05\x06');
  end.writeUInt16LE(entries.length, 8);
  end.writeUInt16LE(entries.length, 10);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...bodies, ...directory, end]);
}

export const ENCRYPTED_ZIP = zipOf([{ name: 'secret.txt', content: 'x'.repeat(40), flags: 1 }]);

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

/** The problems that a call is refused with. */
export async function refusal(call) {
  const thrown = await call.then(
    () => new Error('It was not refused.'),
    (reason) => reason,
  );
  if (!thrown.problems) throw thrown;
  return thrown.problems;
}

export const codesOf = async (call) => (await refusal(call)).map(({ code }) => code);
