/**
 * What an ingest has done so far, kept in a folder inside the SIP until the seal. A killed ingest resumes
 * from it, and the event log is written from it, so the same events come out however often that is done.
 */
import { appendFileSync, closeSync, fsyncSync, openSync } from 'node:fs';
import { mkdir, open, readFile, rm, truncate, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { isRunning } from '../formats/spill/temporary-files.js';
import { WORK_FOLDER } from '../packages/sip.js';
import type { FileFormat } from '../premis/model.js';
import { codeOf, failure } from '../premis/problem.js';
import type { IngestSettings, IngestStep } from '../profiles/ingest-settings.js';
import type { TemplateValues } from '../profiles/template.js';
import type { Software } from '../service/holdings/event-agents.js';
import { requireAlgorithm, type Algorithm } from '../storage/algorithms.js';
import type { HashResult } from '../storage/hashing.js';

/** What is fixed when an ingest begins. */
export interface IngestPlan {
  readonly version: 1;
  readonly profile: string;
  readonly settings: IngestSettings;
  /** Steps whose event type the profile does not allow. */
  readonly unrecorded: readonly IngestStep[];
  readonly values: TemplateValues;
  readonly source: string;
  /** Changes when a source file does. */
  readonly stamp: string;
  readonly started: string;
}

export interface HashedContent extends HashResult {
  readonly hashed: string;
}

/** A donor's file, or one derived from it. */
export interface IngestItem extends HashedContent {
  /** Counts from 1. */
  readonly number: number;
  readonly uuid: string;
  /** Exactly as received; see storage/file-names.ts. A derivative has its source's, with its own extension added. */
  readonly originalName: string;
  /** What `{path}` stands for in the layout. */
  readonly name: string;
  /** Its name in the work folder. */
  readonly staged: string;
  readonly derivedFrom?: number;
  readonly deselected?: boolean;
  readonly formats?: readonly FileFormat[];
  readonly mimeTypes?: readonly string[];
  /** Whether the content, and not just the name, showed the format. */
  readonly recognised?: boolean;
  readonly metadata?: HashedContent & { readonly uuid: string };
}

export type StepResult = 'success' | 'warning' | 'failure' | 'forced' | 'unchecked';

/** One step done to a file or to the package. events.ts makes PREMIS events of these. */
export interface StepOccurrence {
  readonly uuid: string;
  readonly step: IngestStep;
  readonly start: string;
  readonly end: string;
  readonly result: StepResult;
  readonly by: Software;
  /** An item's number. Without one it concerns the whole package. */
  readonly item?: number;
  /** The number of the derivative that it made. */
  readonly made?: number;
  /** What was done. Occurrences of a step that differ in this never share an event. */
  readonly detail?: string;
  /** What was found. */
  readonly note?: string;
  /** For the step's templates. */
  readonly values?: TemplateValues;
}

/** When the ingest passed each stage. `quarantined` holds the time when it may go on instead. */
export type StageMarks = Readonly<
  Partial<Record<'received' | 'quarantined' | 'examined' | 'built' | 'sealed', string>>
>;

/** Applied whole or not at all. Open SIPs hold these on disk, so no member can be renamed. */
export interface JournalLine {
  readonly plan?: IngestPlan;
  /** Each replaces any earlier one with its number. */
  readonly items?: readonly IngestItem[];
  readonly occurrences?: readonly StepOccurrence[];
  readonly marks?: StageMarks;
}

async function lock(path: string): Promise<void> {
  const own = `${process.pid} ${hostname()} ${performance.timeOrigin}`;
  try {
    return await writeFile(path, own, { flag: 'wx' });
  } catch (thrown) {
    if (codeOf(thrown) !== 'EEXIST') throw thrown;
  }
  // A process on another machine cannot be asked. It is taken to be a container that has ended.
  const holder = await readFile(path, 'utf8');
  const [pid, host] = holder.split(' ');
  // A container that starts again gives out the same process ids.
  const isEarlierSelf = Number(pid) === process.pid && holder !== own;
  if (host === hostname() && !isEarlierSelf && isRunning(Number(pid))) {
    const message = `Process ${pid} is working on this SIP. Wait for it, or remove this file if that is not so.`;
    throw failure('conflict', 'ingest-running', message, { file: path });
  }
  await writeFile(path, own);
}

/** Holds the SIP's lock. Close it in a `finally`. */
export class Journal {
  readonly folder: string;
  /** Where the copies wait, under plain numbered names that are safe to hand to any tool. */
  readonly staging: string;
  readonly occurrences: StepOccurrence[] = [];
  plan: IngestPlan | undefined;
  marks: StageMarks = {};
  readonly #items = new Map<number, IngestItem>();
  readonly #path: string;
  #file: number | undefined;

  private constructor(sip: string) {
    this.folder = join(sip, WORK_FOLDER);
    this.staging = join(this.folder, 'files');
    this.#path = join(this.folder, 'journal.jsonl');
  }

  static async open(sip: string): Promise<Journal> {
    const journal = new Journal(sip);
    await mkdir(sip, { recursive: true });
    await mkdir(journal.staging, { recursive: true, mode: 0o700 });
    await lock(join(journal.folder, 'lock'));
    journal.#file = openSync(journal.#path, 'a');
    await journal.#replay();
    return journal;
  }

  /** A kill can leave half a line. That, and anything after it, is done again. */
  async #replay(): Promise<void> {
    const file = await open(this.#path);
    const { size } = await file.stat();
    let validLength = 0;
    for await (const line of file.readLines()) {
      const end = validLength + Buffer.byteLength(line) + 1;
      try {
        if (end > size) break;
        this.#apply(JSON.parse(line) as JournalLine);
      } catch {
        break;
      }
      validLength = end;
    }
    await file.close();
    await truncate(this.#path, validLength);
  }

  #apply({ plan, items = [], occurrences = [], marks }: JournalLine): void {
    this.plan = plan ?? this.plan;
    for (const item of items) this.#items.set(item.number, item);
    for (const occurrence of occurrences) this.occurrences.push(occurrence);
    if (marks) this.marks = { ...this.marks, ...marks };
  }

  add(entry: JournalLine): void {
    if (this.#file === undefined) throw new Error('The journal is closed.');
    // Reading by lines would take these two characters for line ends.
    const line = JSON.stringify(entry).replace(
      /[\u2028\u2029]/g,
      (end) => `\\u${end.charCodeAt(0).toString(16)}`,
    );
    appendFileSync(this.#file, `${line}\n`);
    if (entry.marks) fsyncSync(this.#file);
    this.#apply(entry);
  }

  /** In the order of their numbers. */
  get items(): IngestItem[] {
    return [...this.#items.values()].sort((a, b) => a.number - b.number);
  }

  item(number: number | undefined): IngestItem | undefined {
    return number === undefined ? undefined : this.#items.get(number);
  }

  async close(): Promise<void> {
    if (this.#file === undefined) return;
    closeSync(this.#file);
    this.#file = undefined;
    await rm(join(this.folder, 'lock'), { force: true });
  }

  async remove(): Promise<void> {
    await rm(this.staging, { recursive: true, force: true });
    await this.close();
    await rm(this.folder, { recursive: true, force: true });
  }
}

export function algorithmsFor({ settings }: IngestPlan): Algorithm[] {
  return [...new Set(settings.digests.map(requireAlgorithm))];
}
