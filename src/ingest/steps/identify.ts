/** Identifies each file, or takes the answer from a DROID or siegfried report. */
import { basename } from 'node:path';
import type { Finding } from '../../formats/finding.js';
import type { ReadOptions } from '../../formats/format.js';
import { fileSource } from '../../formats/source.js';
import { describeBasis, identifyFile, NO_SIGNATURES, PLAIN_TEXT } from '../../identify/identify.js';
import { readFindings } from '../../identify/reports.js';
import type { Signatures } from '../../identify/signatures/signatures.js';
import { counted } from '../../premis/display-text.js';
import { compact, type FileFormat } from '../../premis/model.js';
import { AnnalsError, error, failure, type Problem } from '../../premis/problem.js';
import { parseMoment, toUtc } from '../../premis/time/dates.js';
import { printableName, quoteName } from '../../storage/file-names.js';
import { realPathOf } from '../../storage/local-paths.js';
import { matchPaths } from '../../storage/match-paths.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import type { IngestItem } from '../journal.js';

export interface FormatReport {
  readonly name: string;
  readonly place: string;
  /** Each `time` is in UTC. */
  readonly findings: readonly (Finding & { readonly time: string })[];
}

/** `date` says when the tool ran, for a report that does not. */
export async function readFormatReport(
  file: string,
  { date, encoding }: Pick<ReadOptions, 'date' | 'encoding'>,
  warn: (problem: Problem) => void,
): Promise<FormatReport> {
  const findings = [];
  for await (const finding of readFindings(fileSource(file), { date, encoding }, warn)) {
    const moment = parseMoment(finding.time ?? '');
    if (!moment) {
      const message =
        'The report does not say when it was made. Give that with --date, such as 2026-01-13T10:28:59+01:00.';
      throw failure('input', 'undated-report', message, { file });
    }
    findings.push({ ...finding, time: toUtc(moment, 'UTC') });
  }
  return { name: basename(file), place: realPathOf(file), findings };
}

/** The finding for each name. Throws if there is none for some. */
export function findingsFor({ name: file, findings }: FormatReport, names: readonly string[]) {
  const matched = matchPaths(findings, names);
  const byName = new Map(findings.map((finding) => [matched.get(finding.path), finding]));
  const problems = names
    .filter((name) => !byName.has(name))
    .map((name) => error('not-in-report', `The report lacks ${quoteName(name)}. Make it again.`, { file }));
  if (problems.length > 0) throw new AnnalsError('input', problems);
  return byName;
}

export function describeFormats({ formats = [], mimeTypes = [] }: IngestItem): string {
  const described = formats.map(({ key, name, version }) => [key, name, version].filter(Boolean).join(' '));
  return described.join('; ') || (mimeTypes[0] ?? 'unknown');
}

function identified(item: IngestItem, caveats: readonly string[]): NewOccurrence {
  const puids = item.formats?.map(({ key }) => key).join(', ');
  return {
    step: 'identification',
    item: item.number,
    result: puids && caveats.length === 0 ? 'success' : 'warning',
    note: [describeFormats(item), ...caveats].join('. '),
    values: puids ? { puids } : undefined,
  };
}

export async function identifyItems(
  run: IngestRun,
  items: readonly IngestItem[],
  signatures?: Signatures,
): Promise<void> {
  const pending = run.pending(items, 'identification');
  await run.each('Identifying', pending, async (before) => {
    const start = run.now();
    const found = await identifyFile(run.staged(before), signatures, {
      name: printableName(before.originalName),
    });
    const formats = found.formats.map(({ name, version, puid }): FileFormat =>
      compact({ name, version, registry: 'PRONOM', key: puid }),
    );
    const mimeTypes = [
      ...new Set([found.mimeType ?? [], ...found.formats.map((format) => format.mimeTypes)].flat()),
    ];
    // A damaged PDF or XML file can look like plain text, and must still reach its validator.
    const isBareText = found.method === 'mime-type' && found.mimeType === PLAIN_TEXT;
    const recognised = !isBareText && !['none', 'extension'].includes(found.method);
    const item = { ...before, formats, mimeTypes, recognised };
    const problems = found.problems.filter(({ code }) => code !== NO_SIGNATURES.code);
    for (const { code, message } of problems) run.warn(code, message, item);
    if (signatures && formats.length === 0)
      run.warn('unidentified-file', 'No PRONOM signature fits the file.', item);
    if (found.extensionMismatch)
      run.warn('extension-mismatch', `The content is ${describeFormats(item)}.`, item);
    const caveats = problems.map(({ message }) => message);
    run.record({ ...identified(item, caveats), start, detail: describeBasis(found) }, item);
  });
}

/** The events name the report's tool, at the report's time. */
export function adoptReport(run: IngestRun, report: FormatReport): void {
  const findings = findingsFor(report, run.sourceNames);
  // A report without digests can still show that it is about other files.
  const stale = run.sources.flatMap(({ originalName, size }) => {
    const reported = findings.get(originalName)?.size ?? size;
    const message = `${quoteName(originalName)} has ${counted(size, 'byte')}, but the report is about a file of ${reported}. Make it again.`;
    return reported === size ? [] : error('stale-report', message, { file: report.name });
  });
  if (stale.length > 0) throw new AnnalsError('input', stale);
  for (const before of run.pending(run.sources, 'identification')) {
    const finding = findings.get(before.originalName);
    if (!finding) continue;
    const { tool, basis, warnings, errors, time } = finding;
    const formats = finding.formats.filter(({ registry }) => registry === 'PRONOM');
    // A report's MIME types are not kept, so validators go by the extension.
    const item = { ...before, formats, recognised: false };
    if (formats.length === 0) run.warn('unidentified-file', 'The report gives it no PRONOM format.', item);
    const detail = `Taken from the report ${[quoteName(report.name), basis, ...warnings, tool.signatures].filter(Boolean).join('; ')}.`;
    const by = compact({ name: tool.name, version: tool.version });
    run.record({ ...identified(item, errors), end: time, by, detail }, item);
  }
}
