/** How `query`, `history` and `export` print events. */
import { AgentDirectory } from '../../formats/agent-directory.js';
import { isPackageWide, type Link, type OutputRecord, type StoredEvent } from '../../premis/model.js';
import type { Problem } from '../../premis/problem.js';
import { mainAgent, outcomeLabel, timeLabel, typeLabel } from '../../premis/terms/labels.js';
import { WarningTally } from '../../profiles/warning-tally.js';
import type { RenderOptions } from '../../service/events/files/render.js';
import type { QueryOptions } from '../../service/events/query.js';
import type { EventPage } from '../../store/index.js';
import { print, printProblems } from './output.js';
import { TextTable, type TextColumn } from './table.js';

const PAGE = 1000;

interface Row extends StoredEvent {
  readonly agentName: string | undefined;
}

function rowsOf({ events, agents = [] }: EventPage): Row[] {
  const directory = new AgentDirectory();
  // Of several descriptions, the newest counts.
  for (const agent of agents.toSorted((a, b) => a.sequence - b.sequence)) directory.add(agent);
  return events.map((event) => {
    const link = mainAgent(event);
    return { ...event, agentName: link && (directory.find(link, event.package)?.names?.[0] ?? link.value) };
  });
}

/** One of the links, and how many more there are. */
function oneOf(links: readonly Link[] = [], shown = links[0]?.value ?? ''): string {
  return links.length > 1 ? `${shown} +${links.length - 1}` : shown;
}

export const COLUMNS = {
  time: { title: 'time', cell: timeLabel, most: 30 },
  type: { title: 'type', cell: typeLabel, most: 36 },
  outcome: { title: 'outcome', cell: outcomeLabel, most: 24 },
  object: {
    title: 'object',
    cell: (event) => (isPackageWide(event) ? `(all of ${event.package})` : oneOf(event.objects)),
  },
  agent: { title: 'agent', cell: (event) => oneOf(event.agents, event.agentName), most: 40 },
  id: { title: 'id', cell: (event) => event.id },
} satisfies Record<string, TextColumn<Row>>;

/** Writes records to standard output, and what the format cannot hold to standard error. */
export async function printRecords(
  records: (warn: (problem: Problem) => void) => AsyncIterable<OutputRecord>,
  options: RenderOptions,
): Promise<void> {
  const { render } = await import('../../service/events/files/render.js');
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
  columns: readonly TextColumn<Row>[],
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
    const table = new TextTable(columns);
    for await (const page of pages(true)) await print(table.format(rowsOf(page)));
  } else {
    const { needsDescriptions, recordsIn } = await import('../../service/events/files/render.js');
    await printRecords(() => recordsIn(pages(needsDescriptions(to.toLowerCase()))), { to });
  }
  return result;
}
