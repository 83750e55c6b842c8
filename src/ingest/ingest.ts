/** Takes a donor's files to a sealed SIP. Each step skips what the journal shows as done. */
import { existsSync } from 'node:fs';
import { hasWorkFolder } from '../packages/sip.js';
import { AnnalsError, failure, quote, warning, type Problem } from '../premis/problem.js';
import { systemClock } from '../service/holdings/task-options.js';
import { resolveValues } from '../service/ingest-settings-files.js';
import { isShipped } from '../service/profile-files.js';
import { realPathOf, refuseInside } from '../storage/local-paths.js';
import { descriptionsByName } from './descriptions.js';
import { asSipWriteError, checkDestination, checkSamePlan, discardIngest } from './destination.js';
import { typeOfStep } from './events.js';
import { IngestRun, type EventStore } from './ingest-run.js';
import { Journal, type IngestPlan } from './journal.js';
import { prepareIngest, type IngestOptions, type Preparation } from './prepare.js';
import { inspectDelivery, type Delivery } from './receive/delivery.js';
import type { ChecksumList } from './receive/supplied-checksums.js';
import { buildSip } from './steps/build.js';
import { makeDerivatives } from './steps/derive.js';
import { adoptReport, findingsFor, identifyItems } from './steps/identify.js';
import { receiveDelivery } from './steps/receive.js';
import { checkViruses } from './steps/scan.js';
import { seal, storeEvents, writeSipAndStore } from './steps/seal.js';
import { validateItems } from './steps/validate.js';
import { summarizeIngest, type IngestSummary } from './summary.js';
import { findTools, type Toolkit } from './tools/toolkit.js';

export type { EventStore, IngestOptions, IngestSummary };

interface IngestInputs extends Preparation {
  readonly options: IngestOptions;
  readonly tools: Toolkit;
  /** Absent when an ingest resumes that has all its copies. */
  readonly delivery?: Delivery;
}

/** After these, the copies are of no use to a later run. */
const BAD_DELIVERY_CODES = ['virus-found', 'checksum-mismatch', 'missing-file'];

async function receiveOnce(run: IngestRun, inputs: IngestInputs): Promise<void> {
  const { delivery, lists, report, descriptions, options } = inputs;
  const { marks, occurrences } = run.journal;
  const isNew = ({ origin }: ChecksumList) => !occurrences.some(({ detail }) => detail?.includes(origin));
  const tooLate = [
    ...(marks.received ? lists.filter(isNew).map(({ origin }) => origin) : []),
    ...(marks.built && descriptions && !run.has('description') ? ['--metadata'] : []),
  ];
  if (tooLate.length > 0) {
    const message = `The unfinished ingest here is past the step for ${tooLate.join(' and ')}. Leave that out, or remove the folder.`;
    throw failure('conflict', 'other-ingest', message, { file: run.sip });
  }
  if (marks.received || !delivery) return;
  const checkNames = (names: readonly string[]) => {
    if (report) findingsFor(report, names);
    if (descriptions) descriptionsByName(descriptions, names);
  };
  await receiveDelivery(run, delivery, { lists, checkNames, maxUnpacked: options.maxUnpacked });
}

async function runSteps(run: IngestRun, inputs: IngestInputs): Promise<void> {
  const { tools, signatures, report, options } = inputs;
  const { journal } = run;
  await receiveOnce(run, inputs);
  if (!journal.marks.examined) {
    const until = tools.scanner && (await checkViruses(run, tools.scanner, inputs.quarantine));
    if (until !== undefined) return storeEvents(run);
    if (report) adoptReport(run, report);
    await identifyItems(run, run.sources, signatures);
    await validateItems(run, tools.validators);
    await makeDerivatives(run, tools.converters);
    await identifyItems(run, journal.items, signatures);
    journal.add({ marks: { examined: run.now() } });
  }
  if (!journal.marks.built) await buildSip(run, inputs.descriptions);
  await (options.seal === false && !journal.marks.sealed ? writeSipAndStore(run) : seal(run));
}

/** The journal of the ingest to go on with, or of a new one. */
async function openJournal(
  source: string,
  prepared: Preparation,
  options: IngestOptions,
  delivery?: Delivery,
) {
  const { out, set = {}, clock = systemClock } = options;
  const plan: IngestPlan = {
    version: 1,
    ...prepared.scheme,
    source: realPathOf(source),
    stamp: delivery?.stamp ?? '',
    started: clock(),
  };
  let journal = await Journal.open(out);
  try {
    const { plan: begun, marks } = journal;
    const warnings = [];
    if (begun) {
      const values = resolveValues(plan.settings, set, begun.values.uuid ?? '');
      checkSamePlan(out, begun, { ...plan, values });
      const changed = delivery !== undefined && delivery.stamp !== begun.stamp;
      // Copies that have waited in quarantine, or that are in their places, are never discarded unasked.
      const goesOn = marks.received ? !changed || marks.quarantined || marks.examined : delivery && !changed;
      const what = goesOn ? 'It goes on with the copies that it has' : 'It starts again';
      if (changed)
        warnings.push(warning('source-changed', `The source has changed since this ingest began. ${what}.`));
      if (goesOn) return { journal, plan: begun, warnings };
    }
    const message = 'There is no such file or folder. Check the path.';
    if (!delivery) throw failure('input', 'unreadable-file', message, { file: source });
    await journal.remove();
    await checkDestination(out);
    journal = await Journal.open(out);
    journal.add({ plan });
    return { journal, plan, warnings };
  } catch (thrown) {
    await journal.close();
    throw thrown;
  }
}

/** Numbering starts again in each SIP, so two SIPs of one package give one identifier to different files. */
async function packageReuseWarnings(store: EventStore, { settings, values }: IngestPlan): Promise<Problem[]> {
  const { package: name } = values;
  if (!name || (await store.count({ package: name, type: typeOfStep(settings, 'end') })) === 0) return [];
  const message = `The package ${quote(name)} was ingested before, and the two SIPs share one history. Unless this one replaces the other, ingest it again with another --package or --set.`;
  return [warning('package-reused', message)];
}

async function ingestOrResume(store: EventStore, source: string, options: IngestOptions) {
  const { out } = options;
  refuseInside(source, out, 'The SIP', '--out');
  // A collection's own profile file is never used unasked, since its settings could name programs to run.
  const { profile: own } = await store.info();
  const profile = options.profile ?? (isShipped(own) ? own : undefined);
  const prepared = await prepareIngest({ ...options, profile });
  await checkDestination(out);
  const resumes = hasWorkFolder(out);
  // The donor's disk may be long gone when a quarantine ends.
  const delivery = resumes && !existsSync(source) ? undefined : await inspectDelivery(source);
  const { settings } = prepared.scheme;
  const mustScan = prepared.quarantine !== undefined;
  const found = resumes ? undefined : await findTools(settings, options, mustScan);
  const existed = existsSync(out) && !resumes;
  const { journal, plan, warnings } = await openJournal(source, prepared, options, delivery);
  const run = new IngestRun(out, journal, plan, store, options);
  run.warnings.push(...prepared.warnings, ...(delivery?.warnings ?? []), ...warnings);
  try {
    if (!journal.marks.sealed) run.warnings.push(...(await packageReuseWarnings(store, plan)));
    const awaitsScan = journal.marks.quarantined !== undefined && !journal.marks.examined;
    const tools = found ?? (await findTools(settings, options, mustScan || awaitsScan));
    await runSteps(run, { ...prepared, options, tools, delivery });
    return summarizeIngest(run, tools.lacking);
  } catch (thrown) {
    const isInputError = thrown instanceof AnnalsError && thrown.kind === 'input';
    const areCopiesUseless =
      isInputError &&
      (!journal.marks.received || thrown.problems.some(({ code }) => BAD_DELIVERY_CODES.includes(code)));
    // The copies may be all that is left of the source, and an open SIP may hold someone's edits.
    const isReplaceable = delivery?.stamp === plan.stamp && !(resumes && journal.marks.built);
    if (areCopiesUseless && isReplaceable) await discardIngest(out, journal, existed);
    throw thrown;
  } finally {
    await run.close();
  }
}

/**
 * Ingests a folder, a bag, a zip or tar file, or one file, and stores the events. Called again with the same
 * source and `out`, it resumes. A failed check throws an `AnnalsError`, after its event is stored.
 */
export function ingest(store: EventStore, source: string, options: IngestOptions): Promise<IngestSummary> {
  return ingestOrResume(store, source, options).catch((thrown: unknown) => {
    throw asSipWriteError(thrown, options.out);
  });
}
