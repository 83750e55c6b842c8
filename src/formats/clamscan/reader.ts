import { withCure } from '../../premis/cure.js';
import { AnnalsError, failure, quote, warning, type Problem } from '../../premis/problem.js';
import { textReader, type Text } from '../text.js';
import {
  cutShort,
  cutWithinLine,
  reportRecorder,
  unendedLine,
  type FileReport,
  type ToolCheck,
} from '../tool-report.js';
import { parseResultLine, type ResultLine } from './result-line.js';
import { dateIn, entriesOf, type LogEntry, type Summary } from './runs.js';

/** The time and the version stand at the end of a scan, so they are gathered in a pass of their own. */
async function summariesOf(log: Text): Promise<Summary[]> {
  const summaries: Summary[] = [];
  let last: LogEntry | undefined;
  for await (last of entriesOf(log)) if (last.kind === 'summary') summaries.push(last.summary);
  if (last?.kind === 'line') {
    if (summaries.length > 0) throw cutShort('its last scan has no summary', last.line);
    if (!parseResultLine(last.text)) throw cutShort('it ends in neither a result nor a summary', last.line);
    if (await unendedLine(log)) throw cutWithinLine(last.line);
  }
  return summaries;
}

/** ClamAV reads an oversized file without scanning it, and then says OK. Only the totals show that. */
function skippedMuch(summary: Summary | undefined): boolean {
  const [, amount, ratio] =
    /^([\d.]+) [MG]i?B \(ratio ([\d.]+):1\)/.exec(summary?.get('Data read') ?? '') ?? [];
  return Number(amount) >= 1 && Number(ratio) < 0.5;
}

const TYPE = 'virus check';
const SKIPPED_MUCH =
  'ClamAV scanned less than half of the data that it read, and says OK also of a file that is too large to scan';

/** With `--allmatch` one file has several results, of which the worst counts. */
function checkOf(results: readonly ResultLine[], doubtful: boolean): ToolCheck {
  const notes = results.flatMap(({ status, detail }) =>
    status === 'clean' ? [] : `${status === 'infected' ? 'Found' : 'Not scanned'}: ${detail}`,
  );
  if (notes.length === 0)
    return { type: TYPE, outcome: 'success', notes: ['OK', ...(doubtful ? [SKIPPED_MUCH] : [])] };
  return {
    type: TYPE,
    outcome: results.some(({ status }) => status === 'infected') ? 'fail' : 'warning',
    notes,
  };
}

/** One scan, as its results are read. */
class Scan {
  /** ClamAV's own complaints. */
  readonly errors: string[] = [];
  private files = 0;
  private pending?: { readonly path: string; readonly line: number; readonly results: ResultLine[] };

  constructor(private readonly summary: Summary | undefined) {}

  /** Gives the previous file's report once a result for another arrives. */
  add(result: ResultLine, line: number): FileReport[] {
    if (this.pending?.path === result.path) {
      this.pending.results.push(result);
      return [];
    }
    const previous = this.pendingReport();
    this.pending = { path: result.path, line, results: [result] };
    this.files += 1;
    return previous;
  }

  /** The last file's report; or, where the log names no file, what the summary says of them all. */
  finish(line?: number): FileReport[] {
    if (this.pending || this.count('Scanned files') === 0) return this.pendingReport();
    const doubtful = this.count('Total errors') > 0 || skippedMuch(this.summary);
    const outcome = this.count('Infected files') > 0 ? 'fail' : doubtful ? 'warning' : 'success';
    const notes = [...(this.summary ?? [])].flatMap(([field, value]) =>
      /files|errors|Data/.test(field) ? `${field}: ${value}` : [],
    );
    return [this.report({ type: TYPE, outcome, notes }, line)];
  }

  /** What the summary shows that the results do not. */
  *problems(line?: number): Generator<Problem> {
    const scanned = this.count('Scanned files');
    if (scanned > this.files) {
      const message = `The log names ${this.files} of the ${scanned} files scanned, and the others get no event of their own. For that, save the output of clamscan without --infected or --quiet; --log leaves clean files out.`;
      yield warning('files-not-listed', message, { line });
    } else if (this.files === 0) {
      const cause = this.errors.length > 0 ? ` (${this.errors.join('; ')})` : '';
      yield warning('scan-did-not-run', `The log shows no file as scanned${cause}. Scan again.`, { line });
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

  private count(field: string): number {
    return Number(this.summary?.get(field) ?? 0);
  }

  private pendingReport(): FileReport[] {
    if (!this.pending) return [];
    const { path, line, results } = this.pending;
    return [this.report(checkOf(results, skippedMuch(this.summary)), line, path)];
  }

  private report(check: ToolCheck, line?: number, path?: string): FileReport {
    const { summary } = this;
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
      checks: [check],
      line,
    };
  }
}

/** A log cut between two lines looks just like one made with `--no-summary`, so the user must confirm it with --from. */
async function* reportsIn(log: Text, isConfirmed: boolean): AsyncGenerator<FileReport | Problem> {
  const summaries = await summariesOf(log);
  const summarised = summaries.length > 0;
  if (!summarised && !isConfirmed) {
    const message = withCure`The log seems cut short: it has no summary. Copy it again; or, if clamscan ran with --no-summary, give ${{ option: 'from', value: 'clamscan' }} and ${{ option: 'date' }}.`;
    throw failure('input', 'report-cut-short', message);
  }
  let scan = new Scan(summaries.shift());
  for await (const entry of entriesOf(log)) {
    const { line } = entry;
    if (entry.kind === 'summary') {
      yield* [...scan.finish(line), ...scan.problems(line)];
      scan = new Scan(summaries.shift());
      continue;
    }
    const result = parseResultLine(entry.text);
    if (result) {
      yield* scan.add(result, line);
    } else {
      if (/^(LibClamAV Error|ERROR): /.test(entry.text) && scan.errors.length < 3)
        scan.errors.push(entry.text);
      yield warning('scanner-message', `${quote(entry.text)} is no file's result, and gives no event.`, {
        line,
      });
    }
  }
  if (!summarised) yield* [...scan.finish(), ...scan.problems()];
}

/** A virus check for each file that the log names. A log in which nothing was scanned is refused. */
export const readScanLog = textReader(async function* (log, options) {
  const record = reportRecorder(options);
  const idle: Problem[] = [];
  let empty = true;
  for await (const item of reportsIn(log, options.from !== undefined)) {
    if (!('severity' in item)) {
      empty = false;
      yield* record(item);
    } else if (item.code === 'scan-did-not-run') idle.push(item);
    else yield { kind: 'problem', problem: item };
  }
  if (empty)
    throw new AnnalsError(
      'input',
      idle.map((problem) => ({ ...problem, severity: 'error' })),
    );
  for (const problem of idle) yield { kind: 'problem', problem };
});
