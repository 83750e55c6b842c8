/** Reads a backup's lines, and makes sure first that they are all there. */
import { createHash } from 'node:crypto';
import { isObject } from '../../formats/json/values.js';
import { uncompressed, type Source } from '../../formats/source.js';
import { splitLines, textOf, type Text } from '../../formats/text.js';
import { failure, type AnnalsError } from '../../premis/problem.js';
import { STORE_FORMAT } from '../format.js';
import { BACKUP_VERSION, isBackup } from './backup-format.js';

export type Members = Readonly<Record<string, unknown>>;

export interface Backup {
  readonly name: string;
  readonly text: Text;
}

export class BackupLines {
  readonly #lines: AsyncIterator<string>;
  readonly #file: string;
  #number = 0;

  constructor(lines: AsyncIterator<string>, file: string) {
    this.#lines = lines;
    this.#file = file;
  }

  damaged(cause: string): AnnalsError {
    const message = `The backup is damaged: ${cause} Nothing was restored. Use another copy.`;
    return failure('input', 'damaged-backup', message, { file: this.#file, line: this.#number });
  }

  /** The next line that is not blank, if there is one. */
  async next(): Promise<string | undefined> {
    for (let next = await this.#lines.next(); !next.done; next = await this.#lines.next()) {
      this.#number += 1;
      const text = next.value.trim();
      if (text !== '') return text;
    }
    return undefined;
  }

  async text(): Promise<string> {
    const text = await this.next();
    if (text === undefined) throw this.damaged('it is cut short.');
    return text;
  }

  parse(text: string): Members {
    try {
      const value: unknown = JSON.parse(text);
      if (isObject(value)) return value;
    } catch {
      // The error below says all that there is to say.
    }
    throw this.damaged('this line is cut short, or is no JSON object.');
  }

  async members(): Promise<Members> {
    return this.parse(await this.text());
  }
}

export async function readBackup<T>(
  { name, text }: Backup,
  work: (lines: BackupLines) => Promise<T>,
): Promise<T> {
  const lines = splitLines(text.open());
  try {
    return await work(new BackupLines(lines, name));
  } finally {
    await lines.return(undefined);
  }
}

async function checkWhole(lines: BackupLines): Promise<void> {
  let text = await lines.text();
  const { version, format } = lines.parse(text);
  if (Number(version) > BACKUP_VERSION || Number(format) > STORE_FORMAT) {
    throw failure('input', 'newer-backup', 'A newer version of Annals wrote this backup. Upgrade Annals.');
  }
  const digest = createHash('sha256');
  for (; !text.startsWith('{"end":'); text = await lines.text()) digest.update(`${text}\n`);
  if (lines.parse(text).sha256 !== digest.digest('hex')) throw lines.damaged('its checksum does not match.');
  if ((await lines.next()) !== undefined) throw lines.damaged('it goes on after its end marker.');
}

/** A backup, plain or compressed, that has been read to its end. Throws for a file that is none, or is not whole. */
export async function openBackup(source: Source): Promise<Backup> {
  if (!(await isBackup(source))) {
    const message =
      'This is not a file as "annals backup" wrote it. For a file of events, use "annals import".';
    throw failure('input', 'not-a-backup', message, { file: source.name });
  }
  const backup = { name: source.name, text: await textOf(await uncompressed(source), 'utf-8') };
  await readBackup(backup, checkWhole);
  return backup;
}
