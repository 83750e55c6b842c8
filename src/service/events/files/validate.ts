import type { ReadOptions } from '../../../formats/format.js';
import type { Source } from '../../../formats/source.js';
import { SpillMap } from '../../../formats/spill/spill-map.js';
import { compact } from '../../../premis/model.js';
import { error, isError, isInputFault, warning, type Problem } from '../../../premis/problem.js';
import { MissingEventFinder } from '../../../profiles/missing-events.js';
import type { Profile } from '../../../profiles/profile.js';
import { checkSource, noEvents } from './check.js';

export interface ValidateOptions extends ReadOptions {
  /** Also checks that every object has the events that it must have, across all the sources. */
  readonly complete?: boolean;
  /** Hears of each problem as it is found. */
  readonly report: (problem: Problem) => void | Promise<void>;
}

export interface ValidationSummary {
  /** No problem is an error. */
  readonly valid: boolean;
  readonly files: number;
  readonly events: number;
  /** Events with an error of their own. */
  readonly rejected: number;
  readonly errors: number;
  readonly warnings: number;
}

type Sources = AsyncIterable<Source> | Iterable<Source>;

interface Counts {
  files: number;
  events: number;
  rejected: number;
}

async function* problemsIn(
  source: Source,
  profile: Profile,
  options: ReadOptions,
  counts: Counts,
  missing?: MissingEventFinder,
): AsyncGenerator<Problem> {
  const before = counts.events;
  counts.files += 1;
  try {
    for await (const reading of checkSource(source, profile, options)) {
      if (reading.kind === 'problem') {
        yield reading.problem;
        continue;
      }
      const { record, line } = reading.kind === 'record' ? reading : {};
      if (!record || record.kind === 'event') {
        counts.events += 1;
        if (!record || reading.problems?.some(isError)) counts.rejected += 1;
      }
      if (record?.kind === 'event') missing?.addEvent(record, compact({ file: source.name, line }));
      if (record?.kind === 'object') missing?.addObject(record, compact({ file: source.name, line }));
      if (reading.problems) yield* reading.problems;
    }
    if (counts.events === before) yield noEvents(source.name);
  } catch (thrown) {
    // A file that cannot be read is a finding, and the other files are still checked.
    if (!isInputFault(thrown)) throw thrown;
    yield* thrown.problems;
  }
}

/** Checks sources against a profile without storing anything, in bounded memory. */
export async function validateSources(
  sources: Sources,
  profile: Profile,
  { complete, report, ...options }: ValidateOptions,
): Promise<ValidationSummary> {
  const counts = { files: 0, events: 0, rejected: 0, errors: 0, warnings: 0 };
  const hear = (problem: Problem) => {
    counts[isError(problem) ? 'errors' : 'warnings'] += 1;
    return report(problem);
  };
  const table = new SpillMap();
  try {
    const missing =
      complete && profile.requirements.length > 0 ? new MissingEventFinder(profile, table) : undefined;
    if (complete && !missing) {
      const message = `The profile ${profile.name} asks for no particular events, so completeness was not checked. Use a profile with a "complete" section.`;
      await hear(warning('nothing-required', message));
    }
    for await (const source of sources) {
      for await (const problem of problemsIn(source, profile, options, counts, missing)) await hear(problem);
    }
    if (counts.files === 0)
      await hear(error('no-files', 'There is no file to check. Name a file, or a folder that holds some.'));
    for (const problem of missing?.problems() ?? []) await hear(problem);
  } finally {
    table.close();
  }
  return { valid: counts.errors === 0, ...counts };
}

type ListOptions = Omit<ValidateOptions, 'report'> & { readonly maxProblems?: number };

/** `validateSources` with the problems in a list. Past `maxProblems` of a severity they are only counted. */
export async function listProblems(
  sources: Sources,
  profile: Profile,
  { maxProblems = Infinity, ...options }: ListOptions = {},
): Promise<ValidationSummary & { readonly problems: readonly Problem[] }> {
  const problems: Problem[] = [];
  const room = { error: maxProblems, warning: maxProblems };
  const report = (problem: Problem) => {
    if (room[problem.severity]-- > 0) problems.push(problem);
  };
  return { ...(await validateSources(sources, profile, { ...options, report })), problems };
}
