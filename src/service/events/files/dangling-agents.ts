import { scopedKey } from '../../../premis/identifiers.js';
import { compact, type PremisRecord } from '../../../premis/model.js';
import { quote, warning, type Place, type Problem } from '../../../premis/problem.js';
import { SpillMap } from '../../../formats/spill/spill-map.js';

/** Finds links to agents that the input never describes, before or after. */
export class AgentLinks {
  static readonly #DESCRIBED = '';
  readonly #table = new SpillMap();

  add(record: PremisRecord, line?: number): void {
    if (record.kind === 'agent') {
      for (const { value } of record.identifiers ?? [])
        this.#table.set(scopedKey(value, record.package), AgentLinks.#DESCRIBED);
    } else if (record.kind === 'event') {
      for (const { value } of record.agents ?? []) {
        const key = scopedKey(value, record.package);
        if (this.#table.get(key) === undefined)
          this.#table.set(key, JSON.stringify({ value, line, event: record.identifier?.value }));
      }
    }
  }

  /** One warning for each such agent, at its first link. */
  *dangling(file?: string): Generator<Problem> {
    for (const [, link] of this.#table.entries()) {
      if (link === AgentLinks.#DESCRIBED) continue;
      const { value, ...place } = JSON.parse(link) as Place & { value: string };
      if (this.#table.get(scopedKey(value, undefined)) === AgentLinks.#DESCRIBED) continue;
      const message = `The agent ${quote(value)} is linked but never described. The link is kept.`;
      yield warning('dangling-agent', message, compact({ file, ...place, field: 'agent' }));
    }
  }

  close(): void {
    this.#table.close();
  }
}

/** The same records. After the last, `warn` hears of each agent that they link to and do not describe. */
export async function* warningOfDanglingAgents<Record extends PremisRecord>(
  records: AsyncIterable<Record>,
  warn: (problem: Problem) => void,
): AsyncGenerator<Record> {
  const links = new AgentLinks();
  try {
    for await (const record of records) {
      links.add(record);
      yield record;
    }
    for (const problem of links.dangling()) warn(problem);
  } finally {
    links.close();
  }
}
