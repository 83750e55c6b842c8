/** How `query`, `history` and `export` print events. */
import { outcomeLabel, timeLabel, typeLabel } from '../premis/labels.js';
import { isPackageWide, type Link, type OutputRecord, type StoredEvent } from '../premis/model.js';
import type { Problem } from '../premis/problem.js';
import { WarningTally } from '../profiles/warning-tally.js';
import type { EventPage, QueryOptions } from '../service/query.js';
import type { RenderOptions } from '../service/render.js';
import { print, printProblems } from './output.js';
import { Table, type Column } from './table.js';

const PAGE = 1000;

function firstOf(links: readonly Link[] = []): string {
  return `${links[0]?.value ?? ''}${links.length > 1 ? ` +${links.length - 1}` : ''}`;
}

export const COLUMNS = {
  time: { title: 'time', cell: timeLabel, most: 30 },
  type: { title: 'type', cell: typeLabel, most: 36 },
  outcome: { title: 'outcome', cell: outcomeLabel, most: 24 },
  object: {
    title: 'object',
    cell: (event) => (isPackageWide(event) ? `(all of ${event.package})` : firstOf(event.objects)),
  },
  agent: { title: 'agent', cell: (event) => firstOf(event.agents), most: 40 },
  id: { title: 'id', cell: (event) => event.id },
} satisfies Record<string, Column<StoredEvent>>;

/** Writes records to standard output, and what the format cannot hold to standard error. */
export async function printRecords(
  records: (warn: (problem: Problem) => void) => AsyncIterable<OutputRecord>,
  options: RenderOptions,
): Promise<void> {
  const { render } = await import('../service/render.js');
  const warnings = new WarningTally((problem) => printProblems([problem]));
  const warn = (problem: Problem) => warnings.add(problem);
  try {
    await print(render(records(warn), { ...options, warn }));
  } finally {
    warnings.flush();
  }
}

export interface ListingFlags {
  readonly to?: string;
  readonly json?: boolean;
  readonly limit?: number;
}

/** Prints up to `limit` events, as a table or in a format. Returns how many, and whether there are more. */
export async function printListing(
  read: (options: QueryOptions) => Promise<EventPage>,
  columns: readonly Column<StoredEvent>[],
  { json, to = json ? 'json' : undefined, limit = Infinity }: ListingFlags,
): Promise<{ shown: number; more: boolean }> {
  const result = { shown: 0, more: false };
  async function* pages(describe: boolean) {
    let cursor: string | undefined;
    do {
      const page = await read({ limit: Math.min(PAGE, limit - result.shown), cursor, describe });
      result.shown += page.events.length;
      result.more = page.next !== null;
      cursor = page.next ?? undefined;
      yield page;
    } while (result.more && result.shown < limit);
  }
  if (to === undefined) {
    const table = new Table(columns);
    for await (const { events } of pages(false)) await print(table.format(events));
  } else {
    const { needsDescriptions, recordsIn } = await import('../service/render.js');
    await printRecords(() => recordsIn(pages(needsDescriptions(to.toLowerCase()))), { to });
  }
  return result;
}
