/** From PATH arguments and the flags that go with them, to what readers take. */
import { Option } from 'commander';
import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { sep } from 'node:path';
import type { ReadOptions } from '../../formats/format.js';
import { fileSource, type Source } from '../../formats/source.js';
import { Spool } from '../../formats/spill/spool.js';
import { formatNamed } from '../../formats/table.js';
import { wholeText } from '../../formats/text.js';
import { compact } from '../../premis/model.js';
import { failure, quote } from '../../premis/problem.js';
import { parseMoment } from '../../premis/time/dates.js';
import { checkZone } from '../../premis/time/zones.js';
import type { Command } from '../command.js';
import { repeated } from './flags.js';

export interface InputFile extends Source {
  /** In bytes; absent for a file that cannot be read, which says why when it is opened. */
  readonly size?: number;
  /** It was found in a folder, so it may never have been meant as input. */
  readonly inFolder: boolean;
}

/** Hidden files, Office's lock files, and what Windows and macOS leave in folders. */
const CLUTTER = /^(\.|~\$|(thumbs\.db|desktop\.ini|__MACOSX)$)/i;

const statOf = (path: string | Buffer) => stat(path).catch(() => undefined);

/** Paths are bytes here, since the names in an old archive need not be UTF-8. */
async function* filesIn(folder: Buffer, ancestors: readonly string[] = []): AsyncGenerator<InputFile> {
  let names: Buffer[];
  let real: string;
  try {
    real = await realpath(folder, 'latin1');
    names = await readdir(folder, 'buffer');
  } catch {
    yield { ...fileSource(folder), inFolder: true };
    return;
  }
  if (ancestors.includes(real)) return;
  const prefix = folder.toString().endsWith(sep) ? folder : Buffer.concat([folder, Buffer.from(sep)]);
  for (const name of names.sort((a, b) => a.compare(b))) {
    if (CLUTTER.test(name.toString())) continue;
    const path = Buffer.concat([prefix, name]);
    const found = await statOf(path);
    if (found?.isDirectory()) yield* filesIn(path, [...ancestors, real]);
    else if (found?.isFile() ?? true) yield { ...fileSource(path), size: found?.size, inFolder: true };
  }
}

async function* spooled(
  stream: AsyncIterable<Uint8Array>,
  name: string,
  kept?: Spool[],
): AsyncGenerator<InputFile> {
  const spool = await Spool.of(stream, name);
  kept?.push(spool);
  try {
    yield { name, size: spool.size, inFolder: false, open: () => spool.open() };
  } finally {
    if (!kept) await spool.close();
  }
}

/**
 * Files, the files below folders in sorted order, and `-` for standard input. Readers undo gzip themselves.
 * An input can be read, any number of times, until the next is asked for. With `kept`, the caller gets the copies of
 * pipes to close.
 */
export async function* inputsAt(paths: readonly string[], kept?: Spool[]): AsyncGenerator<InputFile> {
  for (const path of paths) {
    const found = path === '-' ? undefined : await statOf(path);
    if (path === '-' || path === '/dev/stdin') yield* spooled(process.stdin, 'standard input', kept);
    else if (!found || found.isFile()) yield { ...fileSource(path), size: found?.size, inFolder: false };
    else if (found.isDirectory()) yield* filesIn(Buffer.from(path));
    else yield* spooled(createReadStream(path), path, kept);
  }
}

/** As `inputsAt`, for work that needs them all at once. */
export async function withInputs<T>(
  paths: readonly string[],
  work: (inputs: InputFile[]) => Promise<T>,
): Promise<T> {
  const spools: Spool[] = [];
  try {
    const inputs = [];
    for await (const input of inputsAt(paths, spools)) inputs.push(input);
    return await work(inputs);
  } finally {
    for (const spool of spools) await spool.close();
  }
}

/** What `addReadFlags` puts among a command's options. */
export interface ReadFlags extends Omit<ReadOptions, 'map' | 'contexts'> {
  readonly map?: readonly string[];
  readonly context?: readonly string[];
}

export function addReadFlags(command: Command): Command {
  return command
    .option('--from <format>', 'the format of the input (default: by its content)')
    .option('--package <id>', 'the package of every record, in place of any that the input names')
    .option('--timezone <zone>', 'the zone of times that have none, such as Europe/Oslo')
    .option('--encoding <name>', 'the encoding of text that does not mark its own')
    .option('--map <header=member>', 'spreadsheets: the member that a column holds (repeatable)', repeated)
    .addOption(
      new Option(
        '--date-order <order>',
        'spreadsheets: whether 01/02/2024 has the day or the month first',
      ).choices(['dmy', 'mdy']),
    )
    .option('--context <[url=]file>', 'JSON-LD: a local copy of a remote context (repeatable)', repeated)
    .option('--date <date>', 'tool reports: when the tool ran, if the report does not say');
}

function columnOf(flag: string): [string, string] {
  const [, header, member] = /^(.+)=([^=]*)$/s.exec(flag) ?? [];
  if (header !== undefined && member !== undefined) return [header.trim(), member.trim()];
  throw failure(
    'usage',
    'invalid-option',
    `--map ${quote(flag)} is not HEADER=MEMBER. Write it like --map "Checked on=dateTime".`,
  );
}

async function contextOf(flag: string): Promise<[string, string]> {
  const [, address = '*', path = flag] = /^([a-z][a-z\d+.-]+:.+)=([^=]+)$/i.exec(flag) ?? [];
  return [address, await wholeText(fileSource(path))];
}

/** Checks the flags, so that wrong usage is refused before any input is read. */
export async function parseReadFlags(flags: ReadFlags): Promise<ReadOptions> {
  if (flags.date !== undefined && !parseMoment(flags.date)) {
    throw failure(
      'usage',
      'invalid-option',
      `--date ${quote(flags.date)} is not a date. Write it like 2024-03-01T14:30:00Z.`,
    );
  }
  if (flags.package?.trim() === '')
    throw failure('usage', 'invalid-option', '--package is empty. Give an identifier, or leave it out.');
  return compact({
    from: flags.from === undefined ? undefined : formatNamed(flags.from).name,
    package: flags.package?.trim(),
    timezone: flags.timezone === undefined ? undefined : checkZone(flags.timezone),
    encoding: flags.encoding,
    map: flags.map && Object.fromEntries(flags.map.map(columnOf)),
    dateOrder: flags.dateOrder,
    contexts: flags.context && Object.fromEntries(await Promise.all(flags.context.map(contextOf))),
    date: flags.date,
  });
}
