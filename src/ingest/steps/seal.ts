/** The end of an ingest: fixity from the copies, the last events, the log and manifest, and the store. */
import { join } from 'node:path';
import { SIP_LAYOUTS } from '../../packages/layouts.js';
import { entriesIn } from '../../packages/sip.js';
import type { PremisRecord } from '../../premis/model.js';
import { AnnalsError, codeOf, error, messageOf } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import { fillTemplate } from '../../profiles/template.js';
import { algorithmsOf, describeChecksums, describeMismatch } from '../../storage/algorithms.js';
import { printableName, quoteName } from '../../storage/file-names.js';
import { describeItem, isRecorded, sipLogOf } from '../events.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import type { IngestItem, StepOccurrence } from '../journal.js';
import { storedFiles, writeSip, type StoredFile } from '../sip/write.js';
import { describeFormats } from './identify.js';

/** Reads the file back by its strongest digest, and forces it to the disk. */
async function recheck(run: IngestRun, file: StoredFile): Promise<StepOccurrence | undefined> {
  const { path, role, item, checksums } = file;
  const detail = 'Read back from the SIP.';
  const check: NewOccurrence = { step: 'fixity', item: item.number, start: run.now(), detail };
  const refuse = (code: ProblemCode, fault: string) => {
    const note = `${quoteName(path)} ${fault}.`;
    const cure =
      role === 'metadata'
        ? 'If you edited it, log that with "annals sip edit".'
        : 'Check the disk, and ingest again.';
    run.fail({ ...check, note }, { code, message: `${note} ${cure}` });
    return undefined;
  };
  try {
    const strongest = algorithmsOf(checksums).slice(-1);
    const found = await run.hasher.hash(join(run.sip, path), strongest, { sync: true });
    const mismatch = describeMismatch(checksums, found.checksums);
    if (mismatch) return refuse('checksum-mismatch', `has changed: ${mismatch}`);
    if (role === 'metadata') return undefined;
    return run.occurrence({ ...check, note: describeChecksums(found.checksums) });
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return refuse('missing-file', 'is missing');
    return refuse('unreadable-file', `cannot be read (${messageOf(thrown)})`);
  }
}

const SEVERITY = ['success', 'warning', 'failure', 'forced'] as const;

/** All that was found out about one file, in one occurrence. `values` has each tool's own words by its name. */
function review(run: IngestRun, item: IngestItem, own: readonly StepOccurrence[]): StepOccurrence {
  const checks = own.filter(({ step }) => step === 'wellFormedness' || step === 'validation');
  const resultsOf = (step: string) =>
    checks
      .filter((check) => check.step === step && check.values)
      .map(({ values, by }) => `${values?.verdict} (${by.name})`)
      .join('; ') || 'not checked';
  const values = {
    ...Object.fromEntries(checks.map(({ by, values: its }) => [by.name, its?.said])),
    format: describeFormats(item),
    wellFormedness: resultsOf('wellFormedness'),
    validation: resultsOf('validation'),
    fixity: 'yes',
  };
  const result = SEVERITY.findLast((each) => checks.some((check) => check.result === each)) ?? 'unchecked';
  const detail = "The ingest's findings.";
  return run.occurrence({ step: 'review', item: item.number, result, detail, values });
}

function reviews(run: IngestRun): StepOccurrence[] {
  if (!isRecorded(run.plan, 'review')) return [];
  const kept = run.sources.filter((item) => !item.deselected);
  const byItem = new Map<number | undefined, StepOccurrence[]>(kept.map(({ number }) => [number, []]));
  for (const occurrence of run.journal.occurrences) byItem.get(occurrence.item)?.push(occurrence);
  return kept.map((item) => review(run, item, byItem.get(item.number) ?? []));
}

function* recordsOf(run: IngestRun): Generator<PremisRecord> {
  const log = sipLogOf(run.snapshot);
  yield* log.agents;
  // Before the SIP is built, the files' descriptions are not complete.
  for (const item of run.journal.marks.built ? run.journal.items : []) {
    yield describeItem(run.plan, item);
    yield describeItem(run.plan, item, 'metadata');
  }
  yield* log.events();
}

/** Brings the store up to date. What it has already is not stored again. */
export async function storeEvents(run: IngestRun): Promise<void> {
  await run.store(recordsOf(run));
}

/** Writes the log and the manifest as the journal now has them, and stores the events. */
export async function writeSipAndStore(run: IngestRun): Promise<void> {
  run.onProgress({ task: 'Writing the log', done: 0, total: 2 });
  await writeSip(run);
  run.onProgress({ task: 'Writing the log', done: 1, total: 2 });
  await storeEvents(run);
  run.onProgress({ task: 'Writing the log', done: 2, total: 2 });
}

/** Someone may have put a file into an open SIP, and a sealed one could never verify with it. */
function refuseExtraFiles({ sip, plan, snapshot }: IngestRun): void {
  const own = new Set(storedFiles(snapshot).map(({ path }) => path));
  own.add(fillTemplate(plan.settings.paths.log, plan.values));
  const layout = SIP_LAYOUTS[plan.settings.layout];
  const problems = entriesIn(sip)
    .filter(({ name, kind }) => kind !== 'empty-folder' && !own.has(name) && !layout.isManifest(name))
    .map(({ name }) =>
      error('extra-file', 'The ingest did not make this file. Remove it.', { file: printableName(name) }),
    );
  if (problems.length > 0) throw new AnnalsError('input', problems);
}

/** The journal is removed last, so that the seal can be repeated after a kill or a failure of the store. */
export async function seal(run: IngestRun): Promise<void> {
  if (!run.journal.marks.sealed) {
    refuseExtraFiles(run);
    const checks: StepOccurrence[] = [];
    await run.each('Checking the copies', storedFiles(run.snapshot), async (file) => {
      const check = await recheck(run, file);
      if (check) checks.push(check);
    });
    await run.stopIfFailed();
    const occurrences = [...checks, ...reviews(run), run.occurrence({ step: 'end' })];
    run.journal.add({ occurrences, marks: { sealed: run.now() } });
  }
  await writeSipAndStore(run);
  await run.journal.remove();
}
