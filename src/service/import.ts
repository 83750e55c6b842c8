import type { ReadOptions } from '../formats/format.js';
import type { Source } from '../formats/source.js';
import { failure, isInputFault, quote, type Problem } from '../premis/problem.js';
import { checkZone } from '../premis/zones.js';
import { Admission, type Submission, type Verdict } from '../store/admission.js';
import { appendInTurns, type Told } from '../store/bulk.js';
import { LogWriter } from '../store/log-writer.js';
import { checkSource, noEvents } from './check.js';
import { isBatchName, newBatch } from './batch-names.js';
import { profileOf, type Scope } from './scope.js';
import { ScratchTable } from './scratch-table.js';
import { Stage } from './staging.js';

export interface ImportProgress {
  /** A file is read and checked whole, and then stored. */
  readonly phase: 'reading' | 'storing';
  /** Bytes while reading, and records while storing. */
  readonly done: number;
  /** Known only while storing. */
  readonly total?: number;
}

export interface ImportOptions extends ReadOptions {
  /** Store a file's good records even though others have errors. */
  readonly skipInvalid?: boolean;
  /** Count what would be stored, and store nothing. */
  readonly dryRun?: boolean;
  /** The name by which `undo` takes it back. Give several files the same to make them one import. */
  readonly batch?: string;
  readonly onProgress?: (progress: ImportProgress) => void;
}

/** The numbers count events, and the last three add up to the first. */
export interface ImportSummary {
  readonly read: number;
  readonly stored: number;
  readonly duplicates: number;
  /** With errors of their own, or in a file that was refused. */
  readonly rejected: number;
  /** Present if anything was stored. */
  readonly batch?: string;
  readonly problems: readonly Problem[];
}

/** From this many records on, an import is a bulk load. */
const BULK = 10_000;

function watched(source: Source, onProgress: ImportOptions['onProgress']): Source {
  if (!onProgress) return source;
  return {
    name: source.name,
    async *open() {
      let done = 0;
      for await (const chunk of source.open()) {
        onProgress({ phase: 'reading', done: (done += chunk.length) });
        yield chunk;
      }
    },
  };
}

/** What `submit` would say. `seen` stands in for the batches that a real import would have stored by now. */
function rehearse(
  { store, collection }: Scope,
  submission: Submission,
  seen: ScratchTable,
): Promise<Verdict[]> {
  return store.read(collection, async (view) => {
    const admission = await Admission.prepare(new LogWriter(view.session, view.collection, store.now()), [
      submission,
    ]);
    const verdicts = admission.admit(submission);
    return submission.drafts.flatMap(({ fingerprint }, at): Verdict | [] => {
      if (seen.get(fingerprint) !== undefined) return { id: fingerprint, status: 'duplicate' };
      seen.set(fingerprint, '');
      return verdicts[at] ?? [];
    });
  });
}

/** The zone that a reader may need: the one asked for, or else the collection's if it has chosen one. */
export function zoneFor(options: ReadOptions, collectionZone: string): string | undefined {
  if (options.timezone !== undefined) return checkZone(options.timezone);
  return collectionZone === 'UTC' ? undefined : collectionZone;
}

/**
 * Reads and checks a whole file, then appends it in short batches, so that other writers are never held up for long.
 * A fault of the file is in the summary; only one of the store or of usage is thrown.
 */
export async function importSource(
  scope: Scope,
  source: Source,
  options: ImportOptions = {},
): Promise<ImportSummary> {
  const { skipInvalid, dryRun, batch = newBatch(scope.store.now()), onProgress, ...readOptions } = options;
  if (!isBatchName(batch))
    throw failure(
      'usage',
      'invalid-name',
      `${quote(batch)} cannot name an import. Use up to 64 letters, digits and dashes.`,
      { field: 'batch' },
    );
  const { settings } = await scope.store.collection(scope.collection);
  const timezone = zoneFor(readOptions, settings.timezone);
  const profile = await profileOf(settings);
  const stage = new Stage();
  const seen = new ScratchTable();
  const counts = { stored: 0, duplicates: 0 };
  let appended = false;
  try {
    let whole = true;
    try {
      await stage.take(checkSource(watched(source, onProgress), profile, { ...readOptions, timezone }));
      if (stage.read === 0) stage.problems.add([noEvents(source.name)]);
    } catch (thrown) {
      if (!isInputFault(thrown)) throw thrown;
      stage.problems.add(thrown.problems);
      whole = false;
    }
    let done = 0;
    const told: Told = (submission, verdicts) => {
      stage.note(submission, verdicts, source.name, (kind, { status }) => {
        appended ||= status === 'stored' && !dryRun;
        if (kind === 'event') counts[status === 'stored' ? 'stored' : 'duplicates'] += 1;
      });
      onProgress?.({ phase: 'storing', done: (done += verdicts.length), total: stage.size });
    };
    if (whole && (skipInvalid || !stage.problems.hasErrors)) {
      const submissions = stage.submissions({ sender: scope.sender, batch, timezone });
      const append = () => appendInTurns(scope.store, scope.collection, submissions, told, scope.serving);
      if (dryRun) for await (const each of submissions) told(each, await rehearse(scope, each, seen));
      else if (stage.size < BULK || scope.serving) await append();
      else await scope.store.engine.inBulk(append);
    }
    const rejected = stage.read - counts.stored - counts.duplicates;
    return {
      read: stage.read,
      ...counts,
      rejected,
      ...(appended ? { batch } : {}),
      problems: stage.problems.list(),
    };
  } finally {
    seen.close();
    await stage.close();
  }
}
