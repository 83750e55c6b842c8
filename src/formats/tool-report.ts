/** What the readers of other tools' reports share: the tool as an agent, the time, and one event's shape. */
import { withCure } from '../premis/cure.js';
import { compact, type ArchivalObject, type Digest, type Event, type PremisRecord } from '../premis/model.js';
import { failure, quote, warning, type AnnalsError, type Problem } from '../premis/problem.js';
import { parseMoment } from '../premis/time/dates.js';
import { contentUuid } from './content-uuid.js';
import type { Reading, ReadOptions } from './format.js';
import type { Text } from './text.js';

export interface Tool {
  readonly name: string;
  /** Absent where the report does not say. */
  readonly version?: string;
  /** The signatures or modules that it worked with. */
  readonly signatures?: string;
}

export interface ToolCheck {
  readonly type: string;
  readonly outcome: 'success' | 'warning' | 'fail';
  readonly notes: readonly string[];
}

/** All that one run of a tool says of one file. */
export interface FileReport extends Pick<ArchivalObject, 'size' | 'formats' | 'digests'> {
  /** Absent where the report speaks only of the run as a whole. */
  readonly path?: string;
  readonly tool: Tool;
  readonly time?: string;
  readonly startTime?: string;
  readonly checks: readonly ToolCheck[];
  readonly line?: number;
}

export function cutShort(sign: string, line?: number): AnnalsError {
  const message = `The report is cut short: ${sign}. Copy it again, or run the tool again.`;
  return failure('input', 'report-cut-short', message, { line });
}

/** The last line that is not ended, or else nothing. Only its last 4,096 characters are kept. */
export async function unendedLine(text: Text): Promise<string> {
  let tail = '';
  for await (const piece of text.open()) tail = (tail + piece).slice(-4096);
  const line = tail.slice(Math.max(tail.lastIndexOf('\n'), tail.lastIndexOf('\r')) + 1);
  // DOS programs end a file with Ctrl-Z.
  return line === '\x1a' ? '' : line;
}

/** The tools end every line. An editor may not, so the message allows for that. */
export function cutWithinLine(line?: number): AnnalsError {
  const message =
    'The report seems cut short: its last line has no end. Copy it again; or, if it is whole, add a line break.';
  return failure('input', 'report-cut-short', message, { line });
}

export function malformedReport(fault: string, line?: number): AnnalsError {
  return failure('input', 'malformed-report', `${fault} Give the report as the tool wrote it.`, { line });
}

export function emptyReport(): AnnalsError {
  const message = 'The report names no file, so it holds no events. Check what the tool was run on.';
  return failure('input', 'empty-report', message);
}

/** A size in bytes, perhaps as a spreadsheet groups its digits. One that it has rounded, `1.2E+10`, is none. */
export function reportedSize(text = ''): number | undefined {
  const [, plain, grouped] = /^(?:(\d{1,15})(?:[.,]00?)?|(\d{1,3}(?:[.,'\s]\d{3}){1,4}))$/.exec(text) ?? [];
  const digits = plain ?? grouped?.replace(/\D/g, '');
  return digits === undefined ? undefined : Number(digits);
}

/** A warning where `sizeOf` has to leave a size out. */
export function sizeProblems(text: string | undefined, line: number): Problem[] {
  if (!text || reportedSize(text) !== undefined) return [];
  const message = `${quote(text)} is no exact number of bytes, and is left out. Use the report as the tool wrote it.`;
  return [warning('invalid-size', message, { line })];
}

/** The report's own time, else the one that the user gave. Never the clock, nor a file's modification time. */
export function reportedTime(reported: string | undefined, { date }: ReadOptions): string | undefined {
  if (reported || date === undefined) return reported || undefined;
  if (parseMoment(date)) return date.trim();
  const message = `${quote(date)} is not a date. Write it like 2024-08-30T15:50:00+02:00.`;
  throw failure('usage', 'invalid-option', message, { field: 'date' });
}

function missingDate({ name }: Tool): AnnalsError {
  const message = withCure`This report does not say when ${name} ran. Give the time with ${{ option: 'date' }}, such as ${{ option: 'date', value: '2024-08-30T15:50:00+02:00', as: 'example' }}.`;
  return failure('input', 'report-without-date', message, { field: 'date' });
}

function digestCheck(digests: readonly Digest[]): ToolCheck {
  const notes = digests.map(({ algorithm, value }) => `${algorithm}: ${value}`);
  return { type: 'message digest calculation', outcome: 'success', notes };
}

/** Turns each file's report into its object and its events, with each tool's agent before its first. */
export function reportRecorder(options: ReadOptions): (report: FileReport) => Reading[] {
  const introduced = new Set<string>();
  return ({ path, size, formats, digests = [], tool, time, startTime, checks, line }) => {
    const dateTime = reportedTime(time, options);
    if (dateTime === undefined) throw missingDate(tool);
    const label = tool.version ? `${tool.name} ${tool.version}` : tool.name;
    const agent = { type: 'local', value: label };
    const identifiers = path === undefined ? [] : [{ type: 'path', value: path }];
    const readings: Reading[] = [];
    const add = (record: PremisRecord) => readings.push({ kind: 'record', record: compact(record), line });

    if (!introduced.has(label)) {
      introduced.add(label);
      add({
        kind: 'agent',
        identifiers: [agent],
        names: [tool.name],
        type: 'software',
        version: tool.version,
      });
    }
    if (path !== undefined)
      add({ kind: 'object', identifiers, category: 'file', name: path, size, formats, digests });
    const detail = `Reported by ${label}${tool.signatures ? ` (${tool.signatures})` : ''}`;
    for (const { type, outcome, notes } of digests.length > 0 ? [...checks, digestCheck(digests)] : checks) {
      const event: Event = {
        kind: 'event',
        type,
        dateTime,
        startDateTime: startTime,
        details: [{ text: detail }],
        outcomes: [compact({ value: outcome, details: notes.map((text) => ({ text })) })],
        agents: [{ ...agent, roles: ['executing program'] }],
        objects: identifiers.map((object) => ({ ...object, roles: ['source'] })),
      };
      const value = contentUuid(JSON.stringify([event, options.package]));
      add({ identifier: { type: 'UUID', value }, ...event });
    }
    return readings;
  };
}
