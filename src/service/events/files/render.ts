/** The way out: `records -> writer -> text`. */
import { writeRecords } from '../../../formats/write.js';
import type { OutputRecord, StoredRecord } from '../../../premis/model.js';
import type { Problem } from '../../../premis/problem.js';
import type { Profile } from '../../../profiles/profile.js';
import type { EventPage } from '../../../store/index.js';

export interface RenderOptions {
  readonly to: string;
  /** Restates the events in this profile's terms. */
  readonly profile?: Profile;
  /** Hears of each value that the format or the profile cannot hold. */
  readonly warn?: (problem: Problem) => void;
}

/** In these formats a list of events is just that. The others make a document, which describes what it links to. */
export function needsDescriptions(format: string): boolean {
  return !['json', 'jsonl', 'csv'].includes(format);
}

type Page = Omit<EventPage, 'next'>;

/** The pages' records, with each agent and object once. */
export async function* recordsIn(pages: AsyncIterable<Page> | Iterable<Page>): AsyncGenerator<StoredRecord> {
  const given = new Set<number>();
  for await (const { agents = [], objects = [], events } of pages) {
    for (const record of [...agents, ...objects]) {
      if (!given.has(record.sequence)) yield record;
      given.add(record.sequence);
    }
    yield* events;
  }
}

export async function* render(
  records: AsyncIterable<OutputRecord>,
  { to, profile, warn = () => {} }: RenderOptions,
): AsyncGenerator<string> {
  const restated =
    profile && (await import('../../../profiles/restate.js')).restate(records, profile, { warn });
  yield* writeRecords(restated ?? records, to, { warn });
}
