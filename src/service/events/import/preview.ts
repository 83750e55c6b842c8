import type { ReadOptions } from '../../../formats/format.js';
import type { Source } from '../../../formats/source.js';
import type { OutputEvent } from '../../../premis/model.js';
import { normalize } from '../../../premis/normalize.js';
import { isError } from '../../../premis/problem.js';
import { checkSource } from '../files/check.js';
import { importSource, zoneFor, type ImportSummary } from './import.js';
import { profileOf, type Scope } from '../../scope.js';

export interface Preview extends ImportSummary {
  /** The first of its sound events, as they would be understood. */
  readonly sample: readonly OutputEvent[];
}

const SAMPLE_SIZE = 5;

/** What importing a file's sound events would do. Nothing is stored. */
export async function previewSource(scope: Scope, source: Source, options: ReadOptions): Promise<Preview> {
  const summary = await importSource(scope, source, { ...options, dryRun: true, skipInvalid: true });
  const { settings, crosswalk } = await scope.store.collection(scope.collection);
  const timezone = zoneFor(options, settings.timezone);
  const wanted = Math.min(summary.stored > 0 ? summary.stored + summary.duplicates : 0, SAMPLE_SIZE);
  const sample: OutputEvent[] = [];
  if (wanted === 0) return { ...summary, sample };

  for await (const reading of checkSource(source, await profileOf(settings), { ...options, timezone })) {
    if (reading.kind !== 'record' || reading.record.kind !== 'event' || reading.problems?.some(isError))
      continue;
    const { record } = reading;
    // An event may have a million links, and a sample is kept in memory.
    const links = { agents: record.agents?.slice(0, 100), objects: record.objects?.slice(0, 100) };
    sample.push({ ...record, ...links, normalized: normalize(record, crosswalk, timezone ?? 'UTC') });
    if (sample.length === wanted) break;
  }
  return { ...summary, sample };
}
