/** Checks that a SIP's files, manifest and log agree. */
import { join } from 'node:path';
import { problemsOf } from '../formats/format.js';
import { readSource } from '../formats/read.js';
import { fileSource } from '../formats/source.js';
import { identifierKey } from '../premis/identifiers.js';
import type { Event, PremisRecord } from '../premis/model.js';
import { outcomeOf, typeOf } from '../premis/normalize.js';
import { AnnalsError, error, failure, isError, messageOf, quote, type Problem } from '../premis/problem.js';
import type { ProblemCode } from '../premis/problem-codes.js';
import { commonCrosswalk } from '../premis/terms/crosswalk.js';
import {
  algorithmOfLength,
  algorithmsOf,
  checksumsOf,
  describeMismatch,
  type Checksums,
} from '../storage/algorithms.js';
import { printableName } from '../storage/file-names.js';
import { Hasher, inParallel } from '../storage/hashing.js';
import { isTagFile } from './bag/sip.js';
import { readSip } from './layouts.js';
import { entriesIn, hasWorkFolder, WORK_FOLDER, type Sip, type SipFile } from './sip.js';

export interface SipVerification {
  readonly valid: boolean;
  readonly sip: Sip;
  readonly events: number;
  readonly problems: readonly Problem[];
}

const RESTORE = 'Restore it from a copy.';

async function fileProblems({ folder, layout, files, unlisted }: Sip): Promise<Problem[]> {
  const problems: Problem[] = [];
  const report = (code: ProblemCode, message: string, path: string) =>
    problems.push(error(code, message, { file: printableName(path) }));
  const present = new Map(entriesIn(folder).map(({ name, kind }) => [name, kind]));
  const expected = new Set([...files.map(({ path }) => path), ...unlisted]);
  for (const [path, kind] of present) {
    if (kind === 'unreadable') report('unreadable-file', 'It cannot be read. Check its permissions.', path);
    else if (expected.has(path) && kind !== 'file')
      report('altered-file', `It is no longer a file. ${RESTORE}`, path);
    else if (expected.has(path) || kind === 'empty-folder') continue;
    else if (layout !== 'bag' || !isTagFile(path))
      report('extra-file', 'The manifest does not list this file. Remove it.', path);
    // The bag needs its tag files, so the fault is the tag manifest's. One that is missing is reported below.
    else if (unlisted.every((manifest) => present.has(manifest)))
      report('damaged-sip', 'No tag manifest lists this file. Restore the SIP from a copy.', path);
  }
  for (const path of expected)
    if (!present.has(path)) report('missing-file', `The file is missing. ${RESTORE}`, path);

  const hasher = new Hasher();
  const readable = files.filter(({ path }) => present.get(path) === 'file');
  try {
    await inParallel(readable, async ({ path, checksums }) => {
      try {
        const found = await hasher.hash(join(folder, path), algorithmsOf(checksums));
        const mismatch = describeMismatch(checksums, found.checksums);
        if (mismatch) report('altered-file', `The file has changed: ${mismatch}. ${RESTORE}`, path);
      } catch (thrown) {
        const message = `It cannot be read (${messageOf(thrown)}). Check its permissions and the disk.`;
        report('unreadable-file', message, path);
      }
    });
  } finally {
    await hasher.close();
  }
  return problems.sort((a, b) => (a.file ?? '').localeCompare(b.file ?? '', 'en'));
}

/** The notes of an event that succeeded and is of one of these types. Else empty. */
function noteOf(event: Event, ...types: string[]): string {
  const isOne = types.includes(typeOf(event, commonCrosswalk) ?? '');
  if (!isOne || outcomeOf(event, commonCrosswalk) !== 'success') return '';
  return event.outcomes?.flatMap(({ details = [] }) => details.map(({ text }) => text)).join(' ') ?? '';
}

const puidsIn = (text: string) => (text.match(/(x-)?fmt\/\d+/g) ?? []).sort().join(', ');

/** How the manifest's format or original name of a file differs from what an event about it says. */
function contradiction(event: Event, { path, format, originalName }: SipFile): string | undefined {
  const puids = puidsIn(noteOf(event, 'for'));
  if (puids && format !== undefined && puids !== puidsIn(format))
    return `the format should be ${puids} but is ${quote(format)}`;
  const renaming = noteOf(event, 'fil');
  const [start, end] = ['renamed ', ` to ${path}`];
  if (originalName === undefined || !renaming.startsWith(start) || !renaming.endsWith(end)) return undefined;
  const logged = renaming.slice(start.length, -end.length);
  return logged === originalName
    ? undefined
    : `the original name should be ${quote(logged)} but is ${quote(originalName)}`;
}

/** The digests in the note of a calculation or a check. Their lengths tell the algorithms. */
function digestsNoted(event: Event): Checksums {
  const values = noteOf(event, 'mes', 'fix').match(/\b[\da-f]{32,128}\b/gi) ?? [];
  return checksumsOf(values.map((value) => ({ algorithm: algorithmOfLength(value) ?? '', value })));
}

/** Compares the log with the manifest, a record at a time. */
class LogCheck {
  readonly problems: Problem[] = [];
  events = 0;
  readonly #sip: Sip;
  readonly #files: ReadonlyMap<string, SipFile | undefined>;
  readonly #named = new Set<SipFile | undefined>();
  readonly #digested = new Set<SipFile>();
  readonly #unknownIdentifiers = new Set<string>();
  readonly #numbers = new Set<number>();
  #describesFiles = false;
  #hasPackageEvents = false;

  constructor(sip: Sip) {
    this.#sip = sip;
    this.#files = new Map([
      ...sip.deselected.map(({ value }) => [identifierKey(value), undefined] as const),
      ...sip.files.flatMap((file) =>
        file.identifier ? [[identifierKey(file.identifier.value), file] as const] : [],
      ),
    ]);
  }

  #report(message: string, file = this.#sip.log): void {
    this.problems.push(error('log-mismatch', `${message} Restore the SIP from a copy.`, { file }));
  }

  /** `event` is one that is about this file alone. */
  #compare(identifier: string, checksums: Checksums, event?: Event): void {
    const key = identifierKey(identifier);
    const file = this.#files.get(key);
    if (!this.#files.has(key)) this.#unknownIdentifiers.add(identifier);
    this.#named.add(file);
    if (!file) return;
    const mismatch = describeMismatch(checksums, file.checksums) ?? (event && contradiction(event, file));
    if (mismatch) this.#report(`The manifest differs from the log: ${mismatch}.`, file.path);
    if (algorithmsOf(checksums).length > 0) this.#digested.add(file);
  }

  add(record: PremisRecord): void {
    if (record.kind === 'object') {
      this.#describesFiles = true;
      const [identifier] = record.identifiers ?? [];
      if (identifier) this.#compare(identifier.value, checksumsOf(record.digests ?? []));
    } else if (record.kind === 'event') {
      const { objects = [] } = record;
      this.events += 1;
      const [, number] = /(?:-e|^event)(\d{1,9})$/.exec(record.identifier?.value ?? '') ?? [];
      if (number) this.#numbers.add(Number(number));
      this.#hasPackageEvents ||= objects.length === 0;
      const single = objects.length === 1 ? record : undefined;
      for (const { value } of objects) this.#compare(value, single ? digestsNoted(single) : {}, single);
    }
  }

  end(): void {
    for (const identifier of this.#unknownIdentifiers)
      this.#report(`The log names ${quote(identifier)}, which the manifest lacks.`);
    // No manifest covers a flat SIP's log, but its events are numbered, so a gap shows a loss.
    const gap = [...this.#numbers].sort((a, b) => a - b).findIndex((number, at) => number > at + 1);
    if (gap >= 0) this.#report(`Event ${gap + 1} is missing from the log.`);
    // A log of events about the whole package need not name each file.
    const namesAll = this.#describesFiles || !this.#hasPackageEvents;
    for (const file of this.#sip.files) {
      if (file.role === 'log' || file.role === 'tag') continue;
      if (!file.identifier || (namesAll && !this.#named.has(file))) {
        this.#report('The manifest lists this file, but the log does not know it.', file.path);
      } else if (namesAll && file.role !== 'metadata' && !this.#digested.has(file)) {
        this.#report('The log has no digest of this file.', file.path);
      }
    }
  }
}

/** Reads every byte. It throws only where the folder cannot be read as a SIP at all. */
export async function verifySip(folder: string): Promise<SipVerification> {
  const sip = await readSip(folder);
  const problems = await fileProblems(sip);
  const check = new LogCheck(sip);
  if (!problems.some(({ code, file }) => code === 'missing-file' && file === sip.log)) {
    try {
      for await (const reading of readSource(fileSource(join(folder, sip.log), sip.log))) {
        if (reading.kind === 'record') check.add(reading.record);
        problems.push(...problemsOf(reading).filter(isError));
      }
      check.end();
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError)) throw thrown;
      problems.push(...thrown.problems);
    }
  }
  if (sip.sealed && hasWorkFolder(folder)) {
    const message = 'The seal was interrupted, and the store may lack its events. Run "annals sip seal".';
    problems.push(error('seal-interrupted', message, { file: folder }));
  }
  if (!sip.sealed && !hasWorkFolder(folder)) {
    const message = `The SIP is not sealed, and without its folder ${WORK_FOLDER} it never can be. Put that back, or ingest again.`;
    problems.push(error('damaged-sip', message, { file: folder }));
  }
  const all = [...problems, ...check.problems];
  return { valid: !all.some(isError), sip, events: check.events, problems: all };
}

/** Call it before sending a SIP elsewhere. It reads every byte, and throws unless the SIP is sealed and intact. */
export async function readIntactSip(folder: string): Promise<Sip> {
  if (!(await readSip(folder)).sealed) {
    const message = 'The SIP is not sealed, so it may still change. Run "annals sip seal" first.';
    throw failure('input', 'sip-open', message, { file: folder });
  }
  const { valid, sip, problems } = await verifySip(folder);
  if (valid) return sip;
  throw new AnnalsError('input', problems.filter(isError));
}
