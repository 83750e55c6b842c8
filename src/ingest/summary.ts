import type { Problem } from '../premis/problem.js';
import type { Step } from '../profiles/ingest-settings.js';
import { counted } from '../premis/display-text.js';
import { digestsOf } from '../storage/algorithms.js';
import { logOf } from './events.js';
import type { Occurrence } from './journal.js';
import type { Toolkit } from './tools/toolkit.js';
import type { Work } from './ingest-run.js';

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
} as const satisfies Partial<Record<Step, string>>;

function filesIn(occurrences: readonly Occurrence[]): number {
  return new Set(occurrences.map(({ item }) => item)).size;
}

/** A file that the scanner skipped, or that got no more than a MIME type, was not checked. */
function isCheck({ step, result, values }: Occurrence): boolean {
  if (step === 'virusCheck') return result === 'success';
  return step !== 'identification' || values !== undefined;
}

function lineFor(title: string, done: readonly Occurrence[]): string {
  const tools = new Set(done.map(({ by }) => [by.name, by.version].filter(Boolean).join(' ')));
  const count = (result: string, words: string) => {
    const files = filesIn(done.filter((occurrence) => occurrence.result === result));
    return files === 0 ? '' : `, ${files} ${words}`;
  };
  const deviations = count('warning', 'with warnings') + count('forced', 'failed but forced');
  return `${title}: ${counted(filesIn(done), 'file')}${deviations} (${[...tools].join(', ')})`;
}

function omissions(work: Work, status: IngestSummary['status'], lacking?: Toolkit['lacking']): string[] {
  const { sources, plan } = work;
  const of = (step: Step) => work.journal.occurrences.filter((occurrence) => occurrence.step === step);
  const lines: string[] = [];
  const skipped = sources.length - filesIn(of('virusCheck').filter(({ result }) => result === 'success'));
  if (!work.has('virusCheck')) lines.push(`viruses: ${lacking?.scanner ?? 'no scanner ran'}`);
  else if (skipped > 0) lines.push(`viruses: ${counted(skipped, 'file')} could not be scanned`);
  const unlisted = sources.length - filesIn(of('checksums'));
  if (!work.has('checksums')) lines.push('supplied checksums: there were none');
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

export function summarize(work: Work, lacking?: Toolkit['lacking']): IngestSummary {
  const { sources, plan, journal } = work;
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
    folder: work.sip,
    package: plan.values.package ?? '',
    profile: plan.profile,
    files: sources.length,
    bytes: sources.reduce((sum, { size }) => sum + size, 0),
    derivatives: journal.items.length - sources.length,
    events: logOf(work.history).size,
    checked: [`digests taken: ${digests.join(', ')}`, ...checks],
    notChecked: omissions(work, status, lacking),
    problems: work.warnings,
  };
}
