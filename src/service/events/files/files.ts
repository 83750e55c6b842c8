/** Reading, writing and validating as the library offers them, with no store. */
import { problemsOf, type ReadOptions } from '../../../formats/format.js';
import { readSource } from '../../../formats/read.js';
import { bytesSource, fileSource, type Source } from '../../../formats/source.js';
import type { OutputRecord, PremisRecord } from '../../../premis/model.js';
import { AnnalsError, isError, type Problem } from '../../../premis/problem.js';
import { DEFAULT_PROFILE, loadProfile } from '../../profile-files.js';
import { render } from './render.js';
import { listProblems, type ValidationSummary } from './validate.js';

/** A file's path, its content, or a source that can be opened more than once. */
export type Input = string | Uint8Array | Source;

function sourceOf(input: Input): Source {
  if (typeof input === 'string') return fileSource(input);
  return input instanceof Uint8Array ? bytesSource(input) : input;
}

export interface Listener {
  readonly onProblem?: (problem: Problem) => void;
}

/**
 * The records in a file of any format, in its order. `onProblem` hears of every problem, and a record with an error
 * is then left out. Without it, the first error is thrown.
 */
export async function* read(
  input: Input,
  { onProblem, ...options }: ReadOptions & Listener = {},
): AsyncGenerator<PremisRecord> {
  for await (const reading of readSource(sourceOf(input), options)) {
    const problems = problemsOf(reading);
    const failed = problems.some(isError);
    if (failed && !onProblem) throw new AnnalsError('input', problems);
    for (const problem of problems) onProblem?.(problem);
    if (reading.kind === 'record' && !failed) yield reading.record;
  }
}

export interface ProfileChoice {
  /** A shipped profile's name, or the path of a profile file. */
  readonly profile?: string;
}

/** A document in pieces. `profile` restates the events in its terms; `onProblem` hears what cannot be held. */
export async function* write(
  records: AsyncIterable<OutputRecord> | Iterable<OutputRecord>,
  format: string,
  { profile, onProblem }: ProfileChoice & Listener = {},
): AsyncGenerator<string> {
  async function* stream() {
    yield* records;
  }
  yield* render(stream(), {
    to: format,
    profile: profile === undefined ? undefined : await loadProfile(profile),
    warn: onProblem,
  });
}

export interface Validation extends ValidationSummary {
  readonly problems: readonly Problem[];
}

/** Checks files against a profile. With `complete`, every object must also have the events that it requires. */
export async function validate(
  inputs: Input | readonly Input[],
  {
    profile = DEFAULT_PROFILE,
    ...options
  }: ReadOptions & ProfileChoice & { readonly complete?: boolean } = {},
): Promise<Validation> {
  return listProblems([inputs].flat().map(sourceOf), await loadProfile(profile), options);
}
