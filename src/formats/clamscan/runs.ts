/** A log holds one scan, or several where `--log` appended to it. Each ends with a summary. */
import { splitLines, type Text } from '../text.js';
import { cutShort } from '../tool-report.js';
import { SUMMARY_LINE } from './result-line.js';

export type Summary = ReadonlyMap<string, string>;

export type LogEntry =
  | { readonly kind: 'line'; readonly text: string; readonly line: number }
  | { readonly kind: 'summary'; readonly summary: Summary; readonly line: number };

const SUMMARY_FIELD =
  /^(Known viruses|Engine version|Scanned (?:directories|files)|Infected files|Total errors|Not (?:removed|moved|copied)|Data (?:scanned|read)|Time|(?:Start|End) Date):\s*(.*)$/;
const DATE = /^(\d{4}):(\d\d):(\d\d) (\d\d:\d\d:\d\d)$/;
/** Progress, and the rule that `--log` draws before each scan. */
const PROGRESS_LINE = /^(-*$|Scanning |Loading:|Compiling:)/;

/** ClamAV's `2026:12:21 09:59:34` in ISO 8601. It has no zone. */
export function dateIn(summary: Summary | undefined, field: 'Start Date' | 'End Date'): string | undefined {
  const written = summary?.get(field) ?? '';
  return DATE.test(written) ? written.replace(DATE, '$1-$2-$3T$4') : undefined;
}

function finished(summary: Summary, line: number): LogEntry {
  // Before version 0.103 a summary ended with the time taken.
  const isDated =
    summary.has('Start Date') || /^([1-9]|0\.10[3-9])/.test(summary.get('Engine version') ?? '');
  const whole = isDated ? dateIn(summary, 'End Date') : summary.get('Time')?.endsWith(')');
  if (!whole) throw cutShort('its summary is not complete', line);
  return { kind: 'summary', summary, line };
}

export async function* entriesOf(log: Text): AsyncGenerator<LogEntry> {
  let summary: Map<string, string> | undefined;
  let line = 0;
  for await (const written of splitLines(log.open())) {
    line += 1;
    const text = written.trim();
    if (text === '') continue;
    const [, field, value = ''] = (summary && SUMMARY_FIELD.exec(text)) ?? [];
    if (field !== undefined) {
      summary?.set(field, value);
      continue;
    }
    if (summary) yield finished(summary, line - 1);
    summary = SUMMARY_LINE.test(text) ? new Map() : undefined;
    if (!summary && !PROGRESS_LINE.test(text)) yield { kind: 'line', text, line };
  }
  if (summary) yield finished(summary, line);
}
