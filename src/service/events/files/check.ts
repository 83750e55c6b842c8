/** The step between a reader and the log: `bytes -> reader -> profile`. */
import type { Reading, ReadOptions } from '../../../formats/format.js';
import { readSource } from '../../../formats/read.js';
import type { Source } from '../../../formats/source.js';
import { SpillMap } from '../../../formats/spill/spill-map.js';
import { withCure } from '../../../premis/cure.js';
import type { PremisRecord } from '../../../premis/model.js';
import { AnnalsError, isError, warning, type Problem } from '../../../premis/problem.js';
import type { Profile } from '../../../profiles/profile.js';
import { InputIndex, NO_CONTEXT, type InputContext } from '../../../profiles/rules/input-context.js';

function addToIndex(index: InputIndex, record: PremisRecord, profile: Profile): void {
  if (record.kind === 'object') index.addObject(record);
  if (record.kind === 'agent') index.addAgent(record, profile.check(record).some(isError));
}

/** A reader's problem, as grave as the profile holds it to be. */
function graded(problem: Problem, { definition }: Profile): Problem {
  return definition.refuse?.includes(problem.code) ? { ...problem, severity: 'error' } : problem;
}

function checked(reading: Reading, file: string, profile: Profile, context: InputContext): Reading {
  if (reading.kind === 'unreadable') return reading;
  if (reading.kind === 'problem') return { ...reading, problem: graded(reading.problem, profile) };
  const found = profile.check(reading.record, context);
  if (found.length === 0 && !reading.problems) return reading;
  const place = reading.line === undefined ? { file } : { file, line: reading.line };
  // What the reader and the profile both noticed is said once, and the profile decides how grave it is.
  const fromReader = (reading.problems ?? [])
    .filter((problem) => isError(problem) || !found.some(({ code }) => code === problem.code))
    .map((problem) => graded(problem, profile));
  return { ...reading, problems: [...fromReader, ...found.map((problem) => ({ ...problem, ...place }))] };
}

/** What `read` gives, with the profile's problems on each record. It is called twice only if the rules need it. */
export async function* checkReadings(
  read: () => AsyncIterable<Reading>,
  file: string,
  profile: Profile,
): AsyncGenerator<Reading> {
  const table = new SpillMap();
  try {
    const context = profile.needsSurvey
      ? await indexInput(read(), profile, new InputIndex(table))
      : NO_CONTEXT;
    for await (const reading of read()) yield checked(reading, file, profile, context);
  } finally {
    table.close();
  }
}

export function checkSource(
  source: Source,
  profile: Profile,
  options: ReadOptions = {},
): AsyncGenerator<Reading> {
  return checkReadings(() => readSource(source, options), source.name, profile);
}

async function indexInput(
  readings: AsyncIterable<Reading>,
  profile: Profile,
  index: InputIndex,
): Promise<InputContext> {
  try {
    for await (const reading of readings) {
      if (reading.kind === 'record') addToIndex(index, reading.record, profile);
    }
    return index;
  } catch (thrown) {
    // The second pass meets the same fault, after it has reported the problems that come before it.
    if (thrown instanceof AnnalsError && thrown.kind === 'input') return NO_CONTEXT;
    throw thrown;
  }
}

/** The profile's problems with records that were made in code. */
export function checkRecords(records: readonly PremisRecord[], profile: Profile): Problem[] {
  const index = profile.needsSurvey ? new InputIndex() : undefined;
  if (index) for (const record of records) addToIndex(index, record, profile);
  return records.flatMap((record) => profile.check(record, index));
}

export function noEvents(file: string): Problem {
  const message = withCure`The file holds no events. If it should, name its format with ${{ option: 'from' }}.`;
  return warning('no-events', message, { file });
}
