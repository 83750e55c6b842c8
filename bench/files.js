/** Identifying and ingesting. */
import { randomBytes } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { figure, share } from './figures.js';
import { annals, timed } from './processes.js';

const PRONOM = join(import.meta.dirname, '../../shared/pronom');
const ROUNDS = 50;
const FILES = 5;

export async function identify() {
  if (!existsSync(PRONOM))
    return console.error('identify is left out: it needs the signatures and files in ../shared/pronom.');
  const folder = join(PRONOM, 'files');
  const { seconds } = await annals(
    'identify',
    '--signatures',
    PRONOM,
    '--json',
    ...Array(ROUNDS).fill(folder),
  );
  const count = readdirSync(folder).length * ROUNDS;
  figure('`identify`, start-up included', count / seconds, 'files/s', `${count} files`);
}

/** A kilobyte in each file for each event asked for, which by default makes 5 GB. */
export async function ingest({ events, path }) {
  const [source, copy] = [path('source'), path('copy')];
  const block = randomBytes(1e6);
  const names = Array.from({ length: FILES }, (_, at) => `${at}.bin`);
  mkdirSync(source);
  for (const name of names)
    for (let at = 0; at < events / 1000; at += 1) appendFileSync(join(source, name), block);
  const within = (folder) => names.map((name) => join(folder, name));
  await timed('sync', []);
  let floor = 0;
  for (const [program, ...args] of [
    ['cp', '-r', source, copy],
    ['md5sum', ...within(source)],
    ['sha256sum', ...within(source)],
    ['sha256sum', ...within(copy)],
  ]) {
    floor += (await timed(program, args)).seconds;
  }
  rmSync(copy, { recursive: true });
  const { seconds } = await annals(
    'ingest',
    source,
    '--out',
    path('sip'),
    '--no-tools',
    '--db',
    path('annals.db'),
  );
  const megabytes = (FILES * events) / 1000;
  figure(
    `ingest of ${megabytes / 1000} GB`,
    megabytes / seconds,
    'MB/s',
    share(megabytes / seconds, megabytes / floor, '`cp`, `md5sum` and two `sha256sum`'),
  );
}
