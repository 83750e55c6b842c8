/** The virus check, and the quarantine between two of them. */
import type { ResultLine } from '../../formats/clamscan/result-line.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import type { IngestItem } from '../journal.js';
import type { VirusScanner } from '../tools/scanner.js';

const SEVERITY = ['clean', 'error', 'not-scanned', 'infected'];

function recordScan(run: IngestRun, occurrence: NewOccurrence, item: IngestItem, result?: ResultLine): void {
  if (result?.status === 'infected') {
    const note = `ClamAV found ${result.detail}.`;
    const message = `${note} Remove or replace the file.`;
    return run.fail({ ...occurrence, note }, { code: 'virus-found', message });
  }
  if (item.size === 0) return run.record({ ...occurrence, note: 'The file is empty.' });
  if (result?.status === 'clean') return run.record(occurrence);
  const note = `Not scanned: ${result?.detail ?? 'ClamAV gave no result'}.`;
  const skipped = { ...occurrence, result: 'warning', note } as const;
  if (run.plan.settings.required.includes('virusCheck'))
    return run.failUnlessForced(skipped, 'not-scanned', note);
  run.record(skipped);
  run.warn('not-scanned', note, item);
}

async function scanAll(run: IngestRun, scanner: VirusScanner, round: string): Promise<void> {
  const pending = run.pending(run.sources, 'virusCheck', ({ values }) => values?.round === round);
  const detail = `Scanned${round === 'second' ? ' again after quarantine,' : ''} by ${scanner.basis}.`;
  const progress = (done: number) =>
    run.onProgress({ task: 'Scanning for viruses', done, total: pending.length });
  for (let at = 0; at < pending.length; at += scanner.batch) {
    progress(at);
    const batch = pending.slice(at, at + scanner.batch);
    const start = run.now();
    const names = batch.map(({ staged }) => staged);
    const results = await scanner.scan(run.journal.staging, names);
    const end = run.now();
    // Where a file has several results, the worst counts.
    results.sort((a, b) => SEVERITY.indexOf(a.status) - SEVERITY.indexOf(b.status));
    const byName = new Map(results.map((result) => [result.path, result]));
    for (const item of batch) {
      const scan = { item: item.number, start, end, by: scanner.software, detail, values: { round } };
      recordScan(run, { step: 'virusCheck', ...scan }, item, byName.get(item.staged));
    }
    progress(at + batch.length);
  }
  await run.stopIfFailed();
}

/** Returns the time until which the files must wait, if they must. `quarantine` is in milliseconds. */
export async function checkViruses(
  run: IngestRun,
  scanner: VirusScanner,
  quarantine?: number,
): Promise<string | undefined> {
  const { journal } = run;
  await scanAll(run, scanner, 'first');
  if (quarantine !== undefined && !journal.marks.quarantined) {
    const until = new Date(Date.parse(run.now()) + quarantine).toISOString();
    const occurrence = run.occurrence({ step: 'quarantine', note: `Held until ${until}.` });
    journal.add({ occurrences: [occurrence], marks: { quarantined: until } });
    return until;
  }
  const until = journal.marks.quarantined;
  if (until === undefined || Date.parse(run.now()) < Date.parse(until)) return until;
  await scanAll(run, scanner, 'second');
  if (!run.has('release')) run.record({ step: 'release' });
  return undefined;
}
