import { problemsOf, type ReadOptions } from '../../../formats/format.js';
import type { Source } from '../../../formats/source.js';
import { Spool } from '../../../formats/spill/spool.js';
import { writeRecords } from '../../../formats/write.js';
import { compact, type OutputRecord } from '../../../premis/model.js';
import { assumedZone, normalize, withZone } from '../../../premis/normalize.js';
import { failure, isError, type Problem } from '../../../premis/problem.js';
import type { Crosswalk } from '../../../premis/terms/crosswalk.js';
import type { Profile } from '../../../profiles/profile.js';
import { restate } from '../../../profiles/restate.js';
import { DEFAULT_PROFILE, loadShippedProfile } from '../../profile-files.js';
import { checkSource, noEvents } from './check.js';
import { AgentLinks } from './dangling-agents.js';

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
      const problems = problemsOf(reading);
      for (const problem of problems) report(problem);
      if (reading.kind === 'unreadable' || problems.some(isError)) {
        faults += 1;
      } else if (reading.kind === 'record') {
        const { record } = reading;
        links.add(record, reading.line);
        if (record.kind === 'event') events += 1;
        yield record.kind === 'event'
          ? {
              ...withZone(record, assumedZone(record, timezone)),
              normalized: normalize(record, crosswalk ?? lenient.crosswalk, timezone),
            }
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
