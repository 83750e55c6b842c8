import { beginsWithEventHeader } from '../csv/columns.js';
import type { Format } from '../format.js';
import { parseResultLine, SUMMARY_LINE } from './result-line.js';

/** A long log's summary lies beyond the sample, so it is also known by results among its first lines. */
function isScanLog(text: string): boolean {
  // An event's detail often quotes a whole log.
  if (/^[{<"]|^\[\s*[{"]/.test(text) || beginsWithEventHeader(text)) return false;
  const lines = text.split(/[\r\n]+/, 200).map((line) => line.trim());
  const results = lines.filter((line) => !line.includes('\t') && /: (OK|\S+ FOUND|Empty file)$/.test(line));
  const first = lines.find(
    (line) => !/^(-+$|Scanning |Loading:|Compiling:|LibClamAV |WARNING: |ERROR: )/.test(line),
  );
  return (
    lines.some((line) => SUMMARY_LINE.test(line)) ||
    (results.length > 0 && parseResultLine(first ?? '') !== undefined)
  );
}

export const clamscanFormats: readonly Format[] = [
  {
    name: 'clamscan',
    label: 'clamscan log',
    mediaType: 'text/plain',
    extension: 'log',
    recognises: ({ text }) => isScanLog(text),
    reader: async () => (await import('./reader.js')).readScanLog,
  },
];
