import type { ReadOptions } from '../../../formats/format.js';
import type { Source } from '../../../formats/source.js';
import { failure, isInputFault, quote, type Problem } from '../../../premis/problem.js';
import { checkZone } from '../../../premis/time/zones.js';
import { DryRun, isBatchName, newBatch, type Admitted } from '../../../store/index.js';
import { profileOf, type Scope } from '../../scope.js';
import { checkSource, noEvents } from '../files/check.js';
import { describeFile } from './file-digests.js';
import { ImportCounts } from './import-counts.js';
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
  /**
   * The name by which `undo` takes it back. Give several files the same to make them one import. Without a name, the
   * same bytes and options again continue an import that was not undone.
   */
  readonly batch?: string;
  /** For several files that are one import without a name: a digest of them all, by which a later run finds it. */
  readonly filesDigest?: string;
  readonly onProgress?: (progress: ImportProgress) => void;
}

/** The numbers count events, and `stored`, `duplicates` and `rejected` add up to `read`. */
export interface ImportSummary {
  readonly read: number;
  readonly stored: number;
  readonly duplicates: number;
  /** Those of the duplicates that repeat an earlier event of this file, if any do. */
  readonly repeated?: number;
  /** Those of the duplicates that a redaction keeps out, if any. The others were in the log. */
  readonly redacted?: number;
  /** With errors of their own, or in a file that was refused. */
  readonly rejected: number;
  /** Present if the import has any record in the log, new or not. */
  readonly batch?: string;
  readonly problems: readonly Problem[];
}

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
  const { store, collection, sender, serving } = scope;
  const { skipInvalid, dryRun, filesDigest, onProgress, batch: named, ...readOptions } = options;
  const name = named ?? newBatch(store.now());
  if (!isBatchName(name)) {
    const message = `${quote(name)} cannot name an import. Use up to 64 letters, digits and dashes.`;
    throw failure('usage', 'invalid-name', message, { field: 'batch' });
  }
  const { settings } = await store.collection(collection);
  const timezone = zoneFor(readOptions, settings.timezone);
  const profile = await profileOf(settings);
  const stage = new Stage();
  const trial = new DryRun();
  const counts = new ImportCounts(stage, source.name);
  let batch: string | undefined;
  try {
    let whole = true;
    try {
      await stage.add(checkSource(watched(source, onProgress), profile, { ...readOptions, timezone }));
      if (stage.read === 0) stage.problems.add([noEvents(source.name)]);
    } catch (thrown) {
      if (!isInputFault(thrown)) throw thrown;
      stage.problems.add(thrown.problems);
      whole = false;
    }
    let done = 0;
    const count = (admitted: Admitted) => {
      counts.add(admitted);
      onProgress?.({ phase: 'storing', done: (done += admitted.results.length), total: stage.size });
    };
    const accepted = whole && stage.size > 0 && (skipInvalid || !stage.problems.hasErrors);
    if (accepted && dryRun) {
      for await (const each of stage.submissions({ sender, timezone })) count(await trial.admit(scope, each));
    } else if (accepted) {
      const shared = { sender, timezone, batch: name, file: await describeFile(source, options) };
      const onBatchStored = (admitted: Admitted) => {
        if (admitted.results.some(({ status }) => status !== 'redacted'))
          batch = shared.batch = admitted.submission.batch ?? name;
        count(admitted);
      };
      const submissions = stage.submissions(shared);
      await store.append(collection, { submissions, size: stage.size, serving, onBatchStored });
    }
    const { stored, duplicates, repeated, redacted } = counts;
    return {
      read: stage.read,
      stored,
      duplicates,
      ...(repeated > 0 && { repeated }),
      ...(redacted > 0 && { redacted }),
      rejected: stage.read - stored - duplicates,
      ...(batch !== undefined && { batch }),
      problems: stage.problems.list(),
    };
  } finally {
    trial.close();
    await stage.close();
  }
}
