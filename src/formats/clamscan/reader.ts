import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import type { Reader } from '../format.js';
import { textOf, type Text } from '../text.js';
import { cutShort, reportRecorder, type Check, type FileReport } from '../tool-report.js';
import { parseResultLine, type ScanResult } from './result-line.js';
import { dateIn, entriesOf, type LogEntry, type Summary } from './runs.js';

/** The time and the version stand at the end of a scan, so they are gathered in a pass of their own. */
async function summariesOf(log: Text): Promise<Summary[]> {
  const summaries: Summary[] = [];
  let last: LogEntry | undefined;
  for await (last of entriesOf(log)) if (last.kind === 'summary') summaries.push(last.summary);
  if (last?.kind === 'line') {
    if (summaries.length > 0) throw cutShort('its last scan has no summary', last.line);
    if (!parseResultLine(last.text)) throw cutShort('it ends in neither a result nor a summary', last.line);
  }
  return summaries;
}

/** ClamAV reads an oversized file without scanning it, and then says OK. Only the totals betray that. */
function skippedMuch(summary: Summary | undefined): boolean {
  const [, amount, ratio] =
    /^([\d.]+) [MG]i?B \(ratio ([\d.]+):1\)/.exec(summary?.get('Data read') ?? '') ?? [];
  return Number(amount) >= 1 && Number(ratio) < 0.5;
}

const SKIPPED_MUCH =
  'ClamAV scanned less than half of the data that it read, and says OK also of a file that is too large to scan';

/** With `--allmatch` one file has several results, of which the worst counts. */
function checkOf(results: readonly ScanResult[], doubtful: boolean): Check {
  const type = 'virus check';
  const notes = results.flatMap(({ verdict, detail }) =>
    verdict === 'clean' ? [] : `${verdict === 'infected' ? 'Found' : 'Not scanned'}: ${detail}`,
  );
  if (notes.length === 0)
    return { type, outcome: 'success', notes: ['OK', ...(doubtful ? [SKIPPED_MUCH] : [])] };
  return { type, outcome: results.some(({ verdict }) => verdict === 'infected') ? 'fail' : 'warning', notes };
}

/** One scan, as its results are read. */
class Scan {
  /** ClamAV's own complaints. */
  readonly errors: string[] = [];
  files = 0;
  private results: ScanResult[] = [];
  private line = 0;

  constructor(readonly summary: Summary | undefined) {}

  /** Gives the previous file's report once a result for another arrives, or none does. */
  add(result?: ScanResult, line = 0): FileReport | undefined {
    const { results, summary } = this;
    const path = results[0]?.path;
    if (result && result.path === path) return void results.push(result);
    const reportLine = this.line;
    [this.results, this.line] = [result ? [result] : [], line];
    if (path === undefined) return undefined;
    this.files += 1;
    const known = summary?.get('Known viruses');
    return {
      path,
      tool: {
        name: 'ClamAV',
        version: summary?.get('Engine version'),
        signatures: known && `known viruses: ${known}`,
      },
      time: dateIn(summary, 'End Date'),
      startTime: dateIn(summary, 'Start Date'),
      checks: [checkOf(results, skippedMuch(summary))],
      line: reportLine,
    };
  }

  /** What the summary shows that the results do not. */
  *problems(line?: number): Generator<Problem> {
    const scanned = Number(this.summary?.get('Scanned files') ?? 0);
    if (scanned > this.files) {
      const message = `The log names ${this.files} of the ${scanned} files scanned, and the others get no event. Run clamscan without --infected, --quiet or --suppress-ok-results; for --log add --verbose.`;
      yield warning('files-not-listed', message, { line });
    } else if (this.files === 0) {
      const cause = this.errors.length > 0 ? ` (${this.errors.join('; ')})` : '';
      yield warning('scan-did-not-run', `No file was scanned${cause}. Mend that and scan again.`, { line });
    }
    if (skippedMuch(this.summary)) {
      const message = `${SKIPPED_MUCH}. Scan again with --alert-exceeds-max=yes and --alert-encrypted=yes.`;
      yield warning('scan-incomplete', message, { line });
    }
    if (!this.summary) {
      const message =
        'The log has no summary, so nothing shows that it is whole. Run clamscan without --no-summary.';
      yield warning('no-scan-summary', message);
    }
  }
}

/** A virus check for each file that the log names. */
export const readScanLog: Reader = async function* (source, options) {
  const log = await textOf(source, options.encoding);
  const summaries = await summariesOf(log);
  const record = reportRecorder(options);
  const problems = [...log.problems];
  let scan = new Scan(summaries.shift());
  let files = 0;
  const finish = (line?: number) => {
    const report = scan.add();
    problems.push(...scan.problems(line));
    files += scan.files;
    return report ? record(report) : [];
  };

  const hasSummary = scan.summary !== undefined;
  for await (const entry of entriesOf(log)) {
    const { line } = entry;
    const result = entry.kind === 'line' ? parseResultLine(entry.text) : undefined;
    if (entry.kind === 'summary') {
      yield* finish(line);
      scan = new Scan(summaries.shift());
    } else if (result) {
      const report = scan.add(result, line);
      if (report) yield* record(report);
    } else {
      if (/^(LibClamAV Error|ERROR): /.test(entry.text) && scan.errors.length < 3)
        scan.errors.push(entry.text);
      const message = `${quote(entry.text)} is no file's result, and gives no event.`;
      yield { kind: 'problem', problem: warning('scanner-message', message, { line }) };
    }
  }
  if (!hasSummary) yield* finish();

  const reason = problems.find(({ code }) => code === 'scan-did-not-run' || code === 'files-not-listed');
  if (files === 0 && reason) throw failure('input', reason.code, reason.message, { line: reason.line });
  for (const problem of problems) yield { kind: 'problem', problem };
};
