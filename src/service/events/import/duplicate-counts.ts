import { figure } from '../../../premis/display-text.js';
import type { ImportSummary } from './import.js';

/** The kinds of duplicates that an import met, each with its count. The caller says what a repeated line is called. */
export function describeDuplicates(
  { duplicates, repeated = 0, redacted = 0 }: Pick<ImportSummary, 'duplicates' | 'repeated' | 'redacted'>,
  repeatedLine: string,
): string[] {
  const kinds = [
    [repeated, repeatedLine],
    [redacted, 'kept out by a redaction'],
    [duplicates - repeated - redacted, 'already in the log'],
  ] as const;
  return kinds.filter(([count]) => count > 0).map(([count, kind]) => `${figure(count)} ${kind}`);
}
