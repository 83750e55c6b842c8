import type { ResultLine } from '../../formats/clamscan/result-line.js';
import type { Software } from '../../service/holdings/event-agents.js';

export interface VirusScanner {
  readonly software: Software;
  /** How it scans, and with which database: for the event's detail. */
  readonly basis: string;
  /** How many files it is best given at a time. */
  readonly batch: number;
  /** Each result's `path` is one of `names`. A file that gets no result was not scanned. */
  scan(folder: string, names: readonly string[]): Promise<ResultLine[]>;
}

/** From `ClamAV 1.4.6`, or with an official database `ClamAV 1.4.6/27500/Mon Dec 21 09:00:00 2026`. */
export function parseClamVersion(text: string): { software: Software; database: string } | undefined {
  const [, version, number, date] = /^ClamAV ([^\s/]+)(?:\/(\d+)\/(.+))?/m.exec(text) ?? [];
  const database = number ? `, database ${number} of ${date}` : '';
  return version === undefined ? undefined : { software: { name: 'ClamAV', version }, database };
}
