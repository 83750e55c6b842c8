import { counted } from '../premis/display-text.js';
import type { Problem } from '../premis/problem.js';
import type { IngestStep } from '../profiles/ingest-settings.js';
import { digestsOf } from '../storage/algorithms.js';
import { sipLogOf } from './events.js';
import type { IngestRun } from './ingest-run.js';
import type { StepOccurrence } from './journal.js';
import type { Toolkit } from './tools/toolkit.js';

export interface IngestSummary {
  readonly status: 'sealed' | 'open' | 'quarantined';
  /** When a quarantine ends. */
  readonly until?: string;
  readonly folder: string;
  readonly package: string;
  readonly profile: string;
  /** The number of files received, and their size. */
  readonly files: number;
  readonly bytes: number;
  readonly derivatives: number;
  readonly events: number;
  /** A line for each kind of check. */
  readonly checked: readonly string[];
  readonly notChecked: readonly string[];
  /** Warnings. */
  readonly problems: readonly Problem[];
}

const CHECKS = {
  checksums: 'supplied checksums',
  virusCheck: 'viruses',
  identification: 'formats',
  wellFormedness: 'well-formedness',
  validation: 'validity',
  fixity: 'fixity of the copies',
} as const satisfies Partial<Record<IngestStep, string>>;

function filesIn(occurrences: readonly StepOccurrence[]): number {
  return new Set(occurrences.map(({ item }) => item)).size;
}

/** A file that the scanner skipped, or that got no more than a MIME type, was not checked. */
function isCheck({ step, result, values }: StepOccurrence): boolean {
  if (step === 'virusCheck') return result === 'success';
  return step !== 'identification' || values !== undefined;
}

function lineFor(title: string, done: readonly StepOccurrence[]): string {
  const tools = new Set(done.map(({ by }) => [by.name, by.version].filter(Boolean).join(' ')));
  const count = (result: string, words: string) => {
    const files = filesIn(done.filter((occurrence) => occurrence.result === result));
    return files === 0 ? '' : `, ${files} ${words}`;
  };
  const deviations = count('warning', 'with warnings') + count('forced', 'failed but forced');
  return `${title}: ${counted(filesIn(done), 'file')}${deviations} (${[...tools].join(', ')})`;
}

function notCheckedLines(
  run: IngestRun,
  status: IngestSummary['status'],
  lacking?: Toolkit['lacking'],
): string[] {
  const { sources, plan } = run;
  const of = (step: IngestStep) => run.journal.occurrences.filter((occurrence) => occurrence.step === step);
  const lines: string[] = [];
  const skipped = sources.length - filesIn(of('virusCheck').filter(({ result }) => result === 'success'));
  if (!run.has('virusCheck')) lines.push(`viruses: ${lacking?.scanner ?? 'no scanner ran'}`);
  else if (skipped > 0) lines.push(`viruses: ${counted(skipped, 'file')} could not be scanned`);
  const unlisted = sources.length - filesIn(of('checksums'));
  if (!run.has('checksums')) lines.push('supplied checksums: there were none');
  else if (unlisted > 0) lines.push(`supplied checksums: ${counted(unlisted, 'file')} came without one`);
  if (status === 'quarantined') return lines;
  const unknown = sources.filter(({ formats }) => !formats?.length).length;
  if (unknown > 0) lines.push(`formats: ${counted(unknown, 'file')} without a PRONOM format`);
  for (const step of ['wellFormedness', 'validation'] as const) {
    const rest = sources.length - filesIn(of(step).filter(({ values }) => values));
    if (plan.settings.skipped.includes(step)) lines.push(`${CHECKS[step]}: the profile has no such step`);
    else if (rest > 0) lines.push(`${CHECKS[step]}: ${counted(rest, 'file')} that no tool judged`);
  }
  if (lacking?.validators.length) lines.push(`validators not used: ${lacking.validators.join('; ')}`);
  if (status === 'open') lines.push(`${CHECKS.fixity}: that is done at the seal`);
  return lines;
}

export function summarizeIngest(run: IngestRun, lacking?: Toolkit['lacking']): IngestSummary {
  const { sources, plan, journal } = run;
  const { sealed, built, quarantined } = journal.marks;
  const status = sealed ? 'sealed' : built ? 'open' : 'quarantined';
  const digests = digestsOf(sources[0]?.checksums ?? {}).map(({ algorithm }) => algorithm);
  const checks = Object.entries(CHECKS).flatMap(([step, title]) => {
    const done = journal.occurrences.filter((occurrence) => occurrence.step === step && isCheck(occurrence));
    return done.length > 0 ? lineFor(title, done) : [];
  });
  return {
    status,
    until: status === 'quarantined' ? quarantined : undefined,
    folder: run.sip,
    package: plan.values.package ?? '',
    profile: plan.profile,
    files: sources.length,
    bytes: sources.reduce((sum, { size }) => sum + size, 0),
    derivatives: journal.items.length - sources.length,
    events: sipLogOf(run.snapshot).size,
    checked: [`digests taken: ${digests.join(', ')}`, ...checks],
    notChecked: notCheckedLines(run, status, lacking),
    problems: run.warnings,
  };
}
