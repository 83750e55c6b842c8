import type { ReadOptions } from '../formats/format.js';
import type { Source } from '../formats/source.js';
import { Spool } from '../formats/spool.js';
import { writeRecords } from '../formats/write.js';
import type { Crosswalk } from '../premis/crosswalk.js';
import { compact, type OutputRecord, type PremisRecord } from '../premis/model.js';
import { normalize } from '../premis/normalize.js';
import { failure, isError, quote, warning, type Place, type Problem } from '../premis/problem.js';
import type { Profile } from '../profiles/profile.js';
import { restate } from '../profiles/restate.js';
import { scopedKey } from '../profiles/surroundings.js';
import { checkSource, noEvents } from './check.js';
import { DEFAULT_PROFILE, loadShippedProfile } from './profile-files.js';
import { ScratchTable } from './scratch-table.js';

export interface ConvertOptions extends ReadOptions {
  readonly to: string;
  /** Restates the events in this profile's terms. */
  readonly profile?: Profile;
  /** Gives the input's own words their meaning. Its rules are not applied. */
  readonly fromProfile?: Profile;
  /** Leaves out what cannot be read, where otherwise nothing would be written. */
  readonly skipInvalid?: boolean;
  /** Hears of each problem as it is found. */
  readonly report: (problem: Problem) => void;
}

/** Finds links to agents that the input never describes, before or after. */
class AgentLinks {
  static readonly #DESCRIBED = '';
  readonly #table = new ScratchTable();

  add(record: PremisRecord, line: number | undefined): void {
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
  *dangling(file: string): Generator<Problem> {
    for (const [, link] of this.#table.entries()) {
      if (link === AgentLinks.#DESCRIBED) continue;
      const { value, ...place } = JSON.parse(link) as Place & { value: string };
      if (this.#table.get(scopedKey(value, undefined)) === AgentLinks.#DESCRIBED) continue;
      const message = `The agent ${quote(value)} is linked but not described in this file. The link is kept.`;
      yield warning('dangling-agent', message, { file, ...place, field: 'agent' });
    }
  }

  close(): void {
    this.#table.close();
  }
}

async function* recordsOf(
  source: Source,
  crosswalk: Crosswalk | undefined,
  options: ConvertOptions,
): AsyncGenerator<OutputRecord> {
  const { report, timezone = 'UTC' } = options;
  const lenient = await loadShippedProfile(DEFAULT_PROFILE);
  const links = new AgentLinks();
  let events = 0;
  let faults = 0;
  try {
    for await (const reading of checkSource(source, lenient, options)) {
      const problems = reading.kind === 'problem' ? [reading.problem] : (reading.problems ?? []);
      for (const problem of problems) report(problem);
      if (reading.kind === 'unreadable' || problems.some(isError)) {
        faults += 1;
      } else if (reading.kind === 'record') {
        const { record } = reading;
        links.add(record, reading.line);
        if (record.kind === 'event') events += 1;
        yield record.kind === 'event'
          ? { ...record, normalized: normalize(record, crosswalk ?? lenient.crosswalk, timezone) }
          : record;
      }
    }
    if (faults > 0 && !options.skipInvalid) {
      const message = `Nothing was written, because ${faults} of the records cannot be read. Mend them, or leave them out with --skip-invalid.`;
      throw failure('input', 'not-converted', message, { file: source.name });
    }
    for (const problem of links.dangling(source.name)) report(problem);
    if (events + faults === 0) report(noEvents(source.name));
  } finally {
    links.close();
  }
}

/**
 * A file in another format, in its own order and with its repeats. The result waits in a spool until
 * the whole input has been read, so that a fault near the end never leaves half a document.
 */
export async function* convert(source: Source, options: ConvertOptions): AsyncGenerator<string> {
  const { profile, timezone } = options;
  const crosswalk = options.fromProfile?.crosswalk;
  const warn = (problem: Problem) => options.report({ file: source.name, ...compact(problem) });
  const read = recordsOf(source, crosswalk, options);
  const records = profile ? restate(read, profile, { warn, timezone, crosswalk }) : read;
  const spool = new Spool();
  try {
    for await (const piece of writeRecords(records, options.to, { warn, timezone })) await spool.write(piece);
    yield* spool.text();
  } finally {
    await spool.close();
  }
}
