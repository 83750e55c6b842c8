/** The end of an ingest: fixity from the copies, the last events, the log and manifest, and the store. */
import { join } from 'node:path';
import { SIP_LAYOUTS } from '../../packages/layouts.js';
import { entriesIn } from '../../packages/sip.js';
import type { PremisRecord } from '../../premis/model.js';
import { AnnalsError, codeOf, error, messageOf } from '../../premis/problem.js';
import { fill } from '../../profiles/template.js';
import { algorithmsOf, describeChecksums, describeMismatch } from '../../storage/algorithms.js';
import { legible, quoteName } from '../../storage/file-names.js';
import { isRecorded, logOf, objectOf } from '../events.js';
import type { Work } from '../ingest-run.js';
import type { Item, Occurrence } from '../journal.js';
import { storedFiles, writeSip, type StoredFile } from '../sip/write.js';
import { describeFormats } from './identify.js';

/** Reads the file back by its strongest digest, and forces it to the disk. */
async function recheck(
  work: Work,
  { path, role, item, checksums }: StoredFile,
): Promise<Occurrence | undefined> {
  const check = {
    step: 'fixity',
    item: item.number,
    start: work.now(),
    detail: 'Read back from the SIP.',
  } as const;
  const refuse = (code: string, fault: string) => {
    const note = `${quoteName(path)} ${fault}.`;
    const cure =
      role === 'metadata'
        ? 'If you edited it, log that with "annals sip edit".'
        : 'Check the disk, and ingest again.';
    work.fail({ ...check, note }, { code, message: `${note} ${cure}` });
    return undefined;
  };
  try {
    const found = await work.hasher.hash(join(work.sip, path), algorithmsOf(checksums).slice(-1), {
      sync: true,
    });
    const mismatch = describeMismatch(checksums, found.checksums);
    if (mismatch) return refuse('checksum-mismatch', `has changed: ${mismatch}`);
    return role === 'metadata'
      ? undefined
      : work.occurrence({ ...check, note: describeChecksums(found.checksums) });
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return refuse('missing-file', 'is missing');
    return refuse('unreadable-file', `cannot be read (${messageOf(thrown)})`);
  }
}

const GRAVITY = ['success', 'warning', 'failure', 'forced'] as const;

/** All that was found out about one file, in one occurrence. `values` has each tool's own words by its name. */
function review(work: Work, item: Item, own: readonly Occurrence[]): Occurrence {
  const checks = own.filter(({ step }) => step === 'wellFormedness' || step === 'validation');
  const verdictOf = (step: string) =>
    checks
      .flatMap(({ step: its, values, by }) =>
        its === step && values ? `${values.verdict} (${by.name})` : [],
      )
      .join('; ') || 'not checked';
  const values = {
    ...Object.fromEntries(checks.map(({ by, values: its }) => [by.name, its?.said])),
    format: describeFormats(item),
    wellFormedness: verdictOf('wellFormedness'),
    validation: verdictOf('validation'),
    fixity: 'yes',
  };
  const result = GRAVITY.findLast((each) => checks.some((check) => check.result === each)) ?? 'unchecked';
  return work.occurrence({
    step: 'review',
    item: item.number,
    result,
    detail: "The ingest's findings.",
    values,
  });
}

function reviews(work: Work): Occurrence[] {
  if (!isRecorded(work.plan, 'review')) return [];
  const byItem = new Map(
    work.sources.filter((item) => !item.deselected).map((item) => [item, [] as Occurrence[]]),
  );
  for (const occurrence of work.journal.occurrences) {
    const item = work.journal.item(occurrence.item);
    if (item) byItem.get(item)?.push(occurrence);
  }
  return [...byItem].map(([item, own]) => review(work, item, own));
}

function* recordsOf(work: Work): Generator<PremisRecord> {
  const log = logOf(work.history);
  yield* log.agents;
  // Until then the files' descriptions are not complete.
  for (const item of work.journal.marks.built ? work.journal.items : []) {
    yield objectOf(work.plan, item);
    yield objectOf(work.plan, item, 'metadata');
  }
  yield* log.events();
}

/** Brings the store up to date. What it has already is not stored again. */
export async function storeEvents(work: Work): Promise<void> {
  await work.store(recordsOf(work));
}

/** Writes the log and the manifest as the journal now has them, and stores the events. */
export async function commit(work: Work): Promise<void> {
  work.onProgress({ task: 'Writing the log', done: 0, total: 2 });
  await writeSip(work);
  work.onProgress({ task: 'Writing the log', done: 1, total: 2 });
  await storeEvents(work);
  work.onProgress({ task: 'Writing the log', done: 2, total: 2 });
}

/** Someone may have put a file into an open SIP, and a sealed one could never verify with it. */
function refuseStrangers({ sip, plan, history }: Work): void {
  const own = new Set([
    ...storedFiles(history).map(({ path }) => path),
    fill(plan.settings.paths.log, plan.values),
  ]);
  const layout = SIP_LAYOUTS[plan.settings.layout];
  const problems = entriesIn(sip)
    .filter(({ name, kind }) => kind !== 'empty-folder' && !own.has(name) && !layout.isManifest(name))
    .map(({ name }) =>
      error('extra-file', 'The ingest did not make this file. Remove it.', { file: legible(name) }),
    );
  if (problems.length > 0) throw new AnnalsError('input', problems);
}

/** The journal goes last, so that a seal that is interrupted, or a store that was away, can be made good. */
export async function seal(work: Work): Promise<void> {
  if (!work.journal.marks.sealed) {
    refuseStrangers(work);
    const checks: Occurrence[] = [];
    await work.each('Checking the copies', storedFiles(work.history), async (file) => {
      const check = await recheck(work, file);
      if (check) checks.push(check);
    });
    await work.stopIfFailed();
    const occurrences = [...checks, ...reviews(work), work.occurrence({ step: 'end' })];
    work.journal.add({ occurrences, marks: { sealed: work.now() } });
  }
  await commit(work);
  await work.journal.remove();
}
