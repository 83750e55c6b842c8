/** Scans through a running clamd. Files are streamed to it, so it needs no access to them. */
import { createReadStream } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { parseResultLine, type ResultLine } from '../../formats/clamscan/result-line.js';
import { failure, messageOf, quote } from '../../premis/problem.js';
import { inParallel } from '../../storage/hashing.js';
import { parseClamVersion, type VirusScanner } from './scanner.js';

type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const SILENCE = 15 * 60_000;

/** `address` is a socket's path, or `host:port`. */
function sendCommand(address: string, request: Chunks): Promise<string> {
  const [, host, port] = /^\[?([^/]+?)\]?:(\d+)$/.exec(address) ?? [];
  const socket = host ? connect(Number(port), host) : connect({ path: address });
  const input = Readable.from(request);
  return new Promise((resolve, reject) => {
    let reply = '';
    let fault: Error = new Error('it closed the connection');
    input.on('error', (thrown) => socket.destroy(thrown)).pipe(socket, { end: false });
    socket.setTimeout(SILENCE, () => socket.destroy(new Error('it gave no answer')));
    socket.setEncoding('utf8').on('data', (text: string) => {
      reply += text;
      if (reply.includes('\0')) socket.destroy();
    });
    socket.on('error', (thrown) => (fault = thrown));
    socket.on('close', () => {
      input.destroy();
      if (reply === '') reject(fault);
      else resolve(reply.split('\0', 1).join(''));
    });
  });
}

async function* instream(content: Chunks): AsyncGenerator<Buffer> {
  yield Buffer.from('zINSTREAM\0');
  for await (const chunk of content) {
    const length = Buffer.alloc(4);
    length.writeUInt32BE(chunk.length);
    yield Buffer.concat([length, chunk]);
  }
  yield Buffer.alloc(4);
}

/** A zip file of one entry that is marked as encrypted. */
function encryptedSample(): Buffer {
  // Version, the flag, no compression, no time, no CRC, both sizes, a name of one byte, and no extra field.
  const entry = `1400 0100 0000 00000000 00000000 20000000 14000000 0100 0000`;
  const local = `504b0304 ${entry} 61 ${'01'.repeat(32)}`;
  const directory = `504b0102 1400 ${entry} ${'00'.repeat(14)} 61`;
  const end = '504b0506 00000000 0100 0100 2f000000 3f000000 0000';
  return Buffer.from(`${local}${directory}${end}`.replaceAll(' ', ''), 'hex');
}

/** Nested deeper than clamd can be set to unpack. */
function nestedSample(): Buffer {
  let sample = Buffer.from('A sample from Annals.');
  for (let depth = 0; depth < 110; depth += 1) sample = gzipSync(sample);
  return sample;
}

/** clamd does not tell its settings. Without these it calls a file that it skipped `OK`, so samples find them out. */
const ALERTS = { AlertExceedsMax: nestedSample, AlertEncrypted: encryptedSample };

export async function findClamd(address: string): Promise<VirusScanner | { cause: string }> {
  const version = () => sendCommand(address, [Buffer.from('zVERSION\0')]);
  const lacking: string[] = [];
  let greeting: string;
  try {
    greeting = await version();
    for (const [setting, sample] of parseClamVersion(greeting) ? Object.entries(ALERTS) : []) {
      if (!(await sendCommand(address, instream([sample()]))).endsWith('FOUND'))
        lacking.push(`"${setting} yes"`);
    }
  } catch (thrown) {
    return { cause: `clamd does not answer at ${quote(address)} (${messageOf(thrown)})` };
  }
  const { software, database } = parseClamVersion(greeting) ?? {};
  if (!software) return { cause: `what answers at ${quote(address)} is not clamd` };
  if (lacking.length > 0) {
    return {
      cause: `clamd calls files clean that it has skipped, until clamd.conf has ${lacking.join(' and ')}`,
    };
  }

  async function scanOne(folder: string, path: string): Promise<ResultLine> {
    try {
      const reply = await sendCommand(address, instream(createReadStream(join(folder, path))));
      return { ...(parseResultLine(reply, 'stream') ?? { status: 'error', detail: reply }), path };
    } catch (thrown) {
      // Past StreamMaxLength it hangs up in the middle of a write. If it still answers, the file was the cause.
      await version().catch(() => {
        const message = `clamd no longer answers (${messageOf(thrown)}). Start it, and run the ingest again.`;
        throw failure('unavailable', 'tool-unavailable', message);
      });
      return { path, status: 'not-scanned', detail: 'clamd broke off, as it does past its StreamMaxLength' };
    }
  }
  return {
    software,
    basis: `clamd${database}`,
    batch: 32,
    async scan(folder, names) {
      const results: ResultLine[] = [];
      await inParallel(names, async (name) => void results.push(await scanOne(folder, name)));
      return results;
    },
  };
}
