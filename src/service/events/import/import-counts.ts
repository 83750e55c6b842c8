import { lowerBound } from '../../../premis/binary-search.js';
import { compact } from '../../../premis/model.js';
import { warning } from '../../../premis/problem.js';
import type { Admitted } from '../../../store/index.js';
import type { Stage } from './staging.js';

/** The line on which each stored event stood. Rows mostly follow one another, so it keeps runs and stays small. */
class LinesBySequence {
  readonly #runs: { readonly first: number; last: number; readonly line?: number }[] = [];

  /** Sequences must come in order. */
  add(sequence: number, line: number | undefined): void {
    const run = this.#runs.at(-1);
    if (run?.last === sequence - 1 && line === (run.line && run.line + sequence - run.first))
      run.last = sequence;
    else this.#runs.push({ first: sequence, last: sequence, line });
  }

  /** Nothing for an event that did not come from this file. */
  find(sequence: number): { readonly line?: number } | undefined {
    const run = this.#runs[lowerBound(this.#runs, ({ last }) => last < sequence)];
    return run && run.first <= sequence ? { line: run.line && run.line + sequence - run.first } : undefined;
  }
}

/** Counts a file's events as the store takes them, and tells its own repeats from what the log had before. */
export class ImportCounts {
  stored = 0;
  duplicates = 0;
  repeated = 0;
  redacted = 0;
  readonly #lines = new LinesBySequence();
  readonly #stage: Stage;
  readonly #file: string;

  constructor(stage: Stage, file: string) {
    this.#stage = stage;
    this.#file = file;
  }

  add(admitted: Admitted): void {
    this.#stage.addResults(admitted, this.#file, (kind, { status, entry }, { line }) => {
      if (kind !== 'event') return;
      this[status === 'stored' ? 'stored' : 'duplicates'] += 1;
      if (status === 'redacted') this.redacted += 1;
      if (!entry) return;
      if (status === 'stored') return this.#lines.add(entry.sequence, line);
      const first = this.#lines.find(entry.sequence);
      if (!first) return;
      this.repeated += 1;
      const earlier =
        first.line === undefined || first.line === line ? 'an earlier event' : `line ${first.line}`;
      const message = `This event repeats ${earlier} of this file, and is stored once.`;
      this.#stage.problems.add([warning('repeated-event', message, compact({ file: this.#file, line }))]);
    });
  }
}
