/** All that an ingest reads and checks before it does any work. */
import { randomUUID } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { fileSource } from '../formats/source.js';
import { NO_SIGNATURES } from '../identify/identify.js';
import { findSignatures } from '../identify/signatures/signature-folder.js';
import type { Signatures } from '../identify/signatures/signatures.js';
import { readChecksumList } from '../packages/checksum-list/parse.js';
import { failure, warning, type Problem } from '../premis/problem.js';
import { parseDuration } from '../premis/time/duration.js';
import { STEP_TYPES, type IngestSettings, type IngestStep } from '../profiles/ingest-settings.js';
import type { Profile } from '../profiles/profile.js';
import { loadIngestSettings, resolveValues } from '../service/ingest-settings-files.js';
import { DEFAULT_PROFILE, loadProfile } from '../service/profile-files.js';
import { checksumsOf, requireAlgorithm } from '../storage/algorithms.js';
import { quoteName } from '../storage/file-names.js';
import { realPathOf } from '../storage/local-paths.js';
import { readDescriptions, type DescriptionSheet } from './descriptions.js';
import { isRecorded, typeOfStep } from './events.js';
import type { IngestRunOptions } from './ingest-run.js';
import type { IngestPlan } from './journal.js';
import { checkNaming } from './naming.js';
import type { ChecksumList } from './receive/supplied-checksums.js';
import { readFormatReport, type FormatReport } from './steps/identify.js';
import type { ToolOptions } from './tools/toolkit.js';

export interface IngestOptions extends ToolOptions, IngestRunOptions {
  /** The SIP's folder: new, empty, or that of an unfinished ingest to resume. */
  readonly out: string;
  /** A shipped profile's name, or a file. By default the collection's, if that is a shipped one. */
  readonly profile?: string;
  /** A file of settings that change the profile's, such as tools and derivatives. */
  readonly settings?: string;
  /** Values for the profile's names and URIs. `package` is the SIP's identifier. */
  readonly set?: Readonly<Record<string, string>>;
  /** A folder with DROID's signature files. By default, the installed ones. */
  readonly signatures?: string;
  /** A DROID or siegfried report to use in place of identifying. */
  readonly report?: string;
  /** When the report was made, if it does not say. */
  readonly date?: string;
  /** Checksum lists to compare the files with. */
  readonly checksums?: readonly string[];
  /** Digests to take besides the profile's. */
  readonly digests?: readonly string[];
  /** A CSV file or workbook that describes the files. */
  readonly metadata?: string;
  /** That of the spreadsheet, the report and the lists, where they do not mark their own. */
  readonly encoding?: string;
  /** How long to wait between two virus checks, such as `30d`. */
  readonly quarantine?: string;
  /** The most bytes that an archive may expand to. By default 200 times its size, and at least 1 GiB. */
  readonly maxUnpacked?: number;
  /** False leaves the SIP open. */
  readonly seal?: boolean;
}

export interface Preparation {
  readonly scheme: Pick<IngestPlan, 'profile' | 'settings' | 'unrecorded' | 'values'>;
  /** In milliseconds. */
  readonly quarantine?: number;
  readonly signatures?: Signatures;
  readonly report?: FormatReport;
  readonly lists: readonly ChecksumList[];
  readonly descriptions?: DescriptionSheet;
  readonly warnings: readonly Problem[];
}

function stepsRefusedBy({ types }: Profile, settings: IngestSettings): IngestStep[] {
  if (types.others !== 'error') return [];
  const steps = Object.keys(STEP_TYPES).filter((step): step is IngestStep => step in STEP_TYPES);
  const skipped: readonly IngestStep[] = settings.skipped;
  const isOff = (step: IngestStep) => settings.events[step] === false || skipped.includes(step);
  return steps.filter((step) => !isOff(step) && !types.find(typeOfStep(settings, step))?.allowed);
}

async function schemeFor(options: IngestOptions, warn: (problem: Problem) => void) {
  const profile = await loadProfile(options.profile ?? DEFAULT_PROFILE, { warn });
  const loaded = await loadIngestSettings(profile, options.settings);
  const digests = [...new Set([...loaded.digests, ...(options.digests ?? [])].map(requireAlgorithm))];
  const settings = { ...loaded, digests };
  const values = resolveValues(settings, options.set ?? {}, randomUUID());
  const scheme = { profile: profile.name, settings, values, unrecorded: stepsRefusedBy(profile, settings) };
  checkNaming(scheme);
  for (const { kind, deselect } of settings.derivatives) {
    const steps: IngestStep[] = deselect ? [kind, 'deselection'] : [kind];
    const unlogged = steps.find((step) => !isRecorded(scheme, step));
    if (!unlogged) continue;
    const message = `The profile ${profile.name} has no event for a ${unlogged}, so it could not be recorded. Remove it from the rule.`;
    throw failure('input', 'invalid-ingest-settings', message, { file: options.settings });
  }
  if (scheme.unrecorded.length > 0) {
    const types = new Set(scheme.unrecorded.map((step) => typeOfStep(settings, step)));
    const message = `The profile ${profile.name} does not allow ${[...types].join(', ')}. Those steps are done, but get no event.`;
    warn(warning('not-recorded', message));
  }
  return scheme;
}

async function listsFor({ checksums = [], encoding }: IngestOptions, report?: FormatReport) {
  const lists: ChecksumList[] = [];
  for (const file of checksums) {
    const files = await readChecksumList(fileSource(file), encoding);
    lists.push({ origin: `the list ${quoteName(basename(file))}`, files, place: realPathOf(file) });
  }
  const files = (report?.findings ?? [])
    .map(({ path, size, digests }) => ({ path, size, checksums: checksumsOf(digests) }))
    .filter((file) => Object.keys(file.checksums).length > 0);
  if (!report || files.length === 0) return lists;
  const origin = `the report ${quoteName(report.name)}`;
  return [...lists, { origin, files, mayListMore: true, place: report.place }];
}

/** These are read more than once, and a pipe would lose its start unnoticed. */
function refusePipes({ settings, report, metadata, checksums = [] }: IngestOptions): void {
  for (const file of [settings, report, metadata, ...checksums]) {
    const stats = file === undefined ? undefined : statSync(file, { throwIfNoEntry: false });
    if (!stats || stats.isFile() || stats.isDirectory()) continue;
    throw failure('input', 'special-file', 'This is not an ordinary file. Save it as one first.', { file });
  }
}

export async function prepareIngest(options: IngestOptions): Promise<Preparation> {
  refusePipes(options);
  const { encoding } = options;
  const warnings: Problem[] = [];
  const warn = (problem: Problem) => void warnings.push(problem);
  const quarantine = options.quarantine === undefined ? undefined : parseDuration(options.quarantine);
  const scheme = await schemeFor(options, warn);
  const report =
    options.report === undefined ? undefined : await readFormatReport(options.report, options, warn);
  const lists = await listsFor(options, report);
  const descriptions =
    options.metadata === undefined ? undefined : await readDescriptions(options.metadata, encoding);
  const signatures = await findSignatures(options.signatures);
  if (!signatures && !report) {
    const message =
      'The profile requires PRONOM formats. Run "annals signatures update", or use --signatures or --report.';
    if (scheme.settings.required.includes('identification'))
      throw failure('unavailable', 'tool-unavailable', message);
    warn(NO_SIGNATURES);
  }
  warnings.push(...(signatures?.problems ?? []), ...(descriptions?.problems ?? []));
  return { scheme, quarantine, signatures, report, lists, descriptions, warnings };
}
