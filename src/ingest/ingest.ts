/** Takes a donor's files to a sealed SIP. Each step passes over what the journal shows as done. */
import { existsSync } from 'node:fs';
import { hasWorkFolder } from '../packages/sip.js';
import { AnnalsError, failure, quote, warning, type Problem } from '../premis/problem.js';
import { systemClock } from '../service/holdings/task-options.js';
import { resolveValues } from '../service/ingest-settings-files.js';
import { isShipped } from '../service/profile-files.js';
import { realPlace, refuseInside } from '../storage/local-paths.js';
import { describedNames } from './descriptions.js';
import { checkDestination, checkSamePlan, discard, explained } from './destination.js';
import { typeOfStep } from './events.js';
import { Work, type EventStore } from './ingest-run.js';
import { Journal, type Plan } from './journal.js';
import { prepare, type IngestOptions, type Preparation } from './prepare.js';
import { survey, type Delivery } from './receive/delivery.js';
import type { ChecksumList } from './receive/supplied-checksums.js';
import { build } from './steps/build.js';
import { derive } from './steps/derive.js';
import { adoptReport, findingsFor, identify } from './steps/identify.js';
import { receive } from './steps/receive.js';
import { checkViruses } from './steps/scan.js';
import { commit, seal, storeEvents } from './steps/seal.js';
import { validate } from './steps/validate.js';
import { summarize, type IngestSummary } from './summary.js';
import { findTools, type Toolkit } from './tools/toolkit.js';

export type { EventStore, IngestOptions, IngestSummary };

interface Means extends Preparation {
  readonly options: IngestOptions;
  readonly tools: Toolkit;
  /** Absent when an ingest resumes that has all its copies. */
  readonly delivery?: Delivery;
}

/** After these, the copies are of no use to a later run. */
const SPOILING = ['virus-found', 'checksum-mismatch', 'missing-file'];

async function takeIn(work: Work, { delivery, lists, report, descriptions, options }: Means): Promise<void> {
  const { marks, occurrences } = work.journal;
  const isNew = ({ origin }: ChecksumList) => !occurrences.some(({ detail }) => detail?.includes(origin));
  const tooLate = [
    ...(marks.received ? lists.filter(isNew).map(({ origin }) => origin) : []),
    ...(marks.built && descriptions && !work.has('description') ? ['--metadata'] : []),
  ];
  if (tooLate.length > 0) {
    const message = `The unfinished ingest here is past the step for ${tooLate.join(' and ')}. Leave that out, or remove the folder.`;
    throw failure('conflict', 'other-ingest', message, { file: work.sip });
  }
  if (marks.received || !delivery) return;
  const checkNames = (names: readonly string[]) => {
    if (report) findingsFor(report, names);
    if (descriptions) describedNames(descriptions, names);
  };
  await receive(work, delivery, { lists, checkNames, maxUnpacked: options.maxUnpacked });
}

async function runSteps(work: Work, means: Means): Promise<void> {
  const { tools, signatures, report, options } = means;
  const { journal } = work;
  await takeIn(work, means);
  if (!journal.marks.examined) {
    const until = tools.scanner && (await checkViruses(work, tools.scanner, means.quarantine));
    if (until !== undefined) return storeEvents(work);
    if (report) adoptReport(work, report);
    await identify(work, work.sources, signatures);
    await validate(work, tools.validators);
    await derive(work, tools.converters);
    await identify(work, journal.items, signatures);
    journal.add({ marks: { examined: work.now() } });
  }
  if (!journal.marks.built) await build(work, means.descriptions);
  await (options.seal === false && !journal.marks.sealed ? commit(work) : seal(work));
}

/** The journal of the ingest to go on with, or of a new one. */
async function begin(source: string, prepared: Preparation, options: IngestOptions, delivery?: Delivery) {
  const { out, set = {}, clock = systemClock } = options;
  const plan: Plan = {
    version: 1,
    ...prepared.scheme,
    source: realPlace(source),
    stamp: delivery?.stamp ?? '',
    started: clock(),
  };
  let journal = await Journal.open(out);
  try {
    const { plan: begun, marks } = journal;
    const warnings = [];
    if (begun) {
      checkSamePlan(out, begun, {
        ...plan,
        values: resolveValues(plan.settings, set, begun.values.uuid ?? ''),
      });
      const changed = delivery !== undefined && delivery.stamp !== begun.stamp;
      // Copies that have waited in quarantine, or that are in their places, are not given up unasked.
      const goesOn = marks.received ? !changed || marks.quarantined || marks.examined : delivery && !changed;
      const what = goesOn ? 'It goes on with the copies that it has' : 'It starts again';
      if (changed)
        warnings.push(warning('source-changed', `The source has changed since this ingest began. ${what}.`));
      if (goesOn) return { journal, plan: begun, warnings };
    }
    if (!delivery)
      throw failure('input', 'unreadable-file', 'There is no such file or folder. Check the path.', {
        file: source,
      });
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

/** Numbered names and URIs begin again with each SIP, so two of one package give different files the same. */
async function reuseOf(store: EventStore, { settings, values }: Plan): Promise<Problem[]> {
  const { package: name } = values;
  if (!name || (await store.count({ package: name, type: typeOfStep(settings, 'end') })) === 0) return [];
  const message = `The package ${quote(name)} was ingested before, and the two SIPs share one history. Unless this one replaces the other, ingest it again with another --package or --set.`;
  return [warning('package-reused', message)];
}

async function run(store: EventStore, source: string, options: IngestOptions): Promise<IngestSummary> {
  const { out } = options;
  refuseInside(source, out, 'The SIP', '--out');
  // A collection's own profile file is never used unasked, since its settings could name programs to run.
  const { profile } = await store.info();
  const prepared = await prepare({
    ...options,
    profile: options.profile ?? (isShipped(profile) ? profile : undefined),
  });
  await checkDestination(out);
  const resumes = hasWorkFolder(out);
  // The donor's disk may be long gone when a quarantine ends.
  const delivery = resumes && !existsSync(source) ? undefined : await survey(source);
  const { settings } = prepared.scheme;
  const mustScan = prepared.quarantine !== undefined;
  const found = resumes ? undefined : await findTools(settings, options, mustScan);
  const existed = existsSync(out) && !resumes;
  const { journal, plan, warnings } = await begin(source, prepared, options, delivery);
  const work = new Work(out, journal, plan, store, options);
  work.warnings.push(...prepared.warnings, ...(delivery?.warnings ?? []), ...warnings);
  try {
    if (!journal.marks.sealed) work.warnings.push(...(await reuseOf(store, plan)));
    const awaitsScan = journal.marks.quarantined !== undefined && !journal.marks.examined;
    const tools = found ?? (await findTools(settings, options, mustScan || awaitsScan));
    await runSteps(work, { ...prepared, options, tools, delivery });
    return summarize(work, tools.lacking);
  } catch (thrown) {
    const isRefusal = thrown instanceof AnnalsError && thrown.kind === 'input';
    const isSpoilt =
      isRefusal && (!journal.marks.received || thrown.problems.some(({ code }) => SPOILING.includes(code)));
    // The copies may be all that is left of the source, and an open SIP may hold someone's edits.
    const isReplaceable = delivery?.stamp === plan.stamp && !(resumes && journal.marks.built);
    if (isSpoilt && isReplaceable) await discard(out, journal, existed);
    throw thrown;
  } finally {
    await work.close();
  }
}

/**
 * Ingests a folder, a bag, a zip or tar file, or one file, and stores the events. Called again with the same
 * source and `out`, it resumes. A failed check throws an `AnnalsError`, after its event is stored.
 */
export async function ingest(
  store: EventStore,
  source: string,
  options: IngestOptions,
): Promise<IngestSummary> {
  try {
    return await run(store, source, options);
  } catch (thrown) {
    throw explained(thrown, options.out);
  }
}
