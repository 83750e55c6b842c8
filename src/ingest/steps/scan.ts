/** The virus check, and the quarantine between two of them. */
import type { Item } from '../journal.js';
import type { Scanner, ScanResult } from '../tools/scanner.js';
import type { Happening, Work } from '../ingest-run.js';

const GRAVITY = ['clean', 'error', 'not-scanned', 'infected'];

function judge(work: Work, happening: Happening, item: Item, result?: ScanResult): void {
  if (result?.verdict === 'infected') {
    const note = `ClamAV found ${result.detail}.`;
    return work.fail(
      { ...happening, note },
      { code: 'virus-found', message: `${note} Remove or replace the file.` },
    );
  }
  if (item.size === 0) return work.record({ ...happening, note: 'The file is empty.' });
  if (result?.verdict === 'clean') return work.record(happening);
  const note = `Not scanned: ${result?.detail ?? 'ClamAV gave no result'}.`;
  const skipped = { ...happening, result: 'warning', note } as const;
  if (work.plan.settings.required.includes('virusCheck'))
    return work.failUnlessForced(skipped, 'not-scanned', note);
  work.record(skipped);
  work.warn('not-scanned', note, item);
}

async function scanAll(work: Work, scanner: Scanner, round: string): Promise<void> {
  const pending = work.pending(
    work.sources,
    ({ step, values }) => step === 'virusCheck' && values?.round === round,
  );
  const detail = `Scanned${round === 'second' ? ' again after quarantine,' : ''} by ${scanner.basis}.`;
  const progress = (done: number) =>
    work.onProgress({ task: 'Scanning for viruses', done, total: pending.length });
  for (let at = 0; at < pending.length; at += scanner.batch) {
    progress(at);
    const batch = pending.slice(at, at + scanner.batch);
    const start = work.now();
    const results = await scanner.scan(
      work.journal.staging,
      batch.map(({ staged }) => staged),
    );
    const end = work.now();
    // Where a file has several results, the gravest counts.
    results.sort((a, b) => GRAVITY.indexOf(a.verdict) - GRAVITY.indexOf(b.verdict));
    const byName = new Map(results.map((result) => [result.name, result]));
    for (const item of batch) {
      const scan = { item: item.number, start, end, by: scanner.software, detail, values: { round } };
      judge(work, { step: 'virusCheck', ...scan }, item, byName.get(item.staged));
    }
    progress(at + batch.length);
  }
  await work.stopIfFailed();
}

/** Returns the time until which the files must wait, if they must. `quarantine` is in milliseconds. */
export async function checkViruses(
  work: Work,
  scanner: Scanner,
  quarantine?: number,
): Promise<string | undefined> {
  const { journal } = work;
  await scanAll(work, scanner, 'first');
  if (quarantine !== undefined && !journal.marks.quarantined) {
    const until = new Date(Date.parse(work.now()) + quarantine).toISOString();
    const occurrence = work.occurrence({ step: 'quarantine', note: `Held until ${until}.` });
    journal.add({ occurrences: [occurrence], marks: { quarantined: until } });
    return until;
  }
  const until = journal.marks.quarantined;
  if (until === undefined || Date.parse(work.now()) < Date.parse(until)) return until;
  await scanAll(work, scanner, 'second');
  if (!work.has('release')) work.record({ step: 'release' });
  return undefined;
}
