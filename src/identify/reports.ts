/** Another tool's identifications, to be used in place of our own. */
import { droidFindings } from '../formats/droid/findings.js';
import type { Finding, FindingReader } from '../formats/finding.js';
import type { ReadOptions } from '../formats/format.js';
import { recognise } from '../formats/read.js';
import { siegfriedFindings } from '../formats/siegfried/findings.js';
import { failureIn, locatedIn, uncompressed, type Source } from '../formats/source.js';
import { failure, type Problem } from '../premis/problem.js';

const READERS = new Map<string, FindingReader>([
  ['droid', droidFindings],
  ['siegfried', siegfriedFindings],
]);

/**
 * What a DROID or siegfried report says of each file. It throws at the point where a report is cut short, so
 * read to the end before acting. A finding has no `time` where neither the report nor `options.date` gives one.
 */
export async function* readFindings(
  given: Source,
  options: ReadOptions = {},
  warn: (problem: Problem) => void = () => {},
): AsyncGenerator<Finding> {
  try {
    const source = await uncompressed(given);
    const findings = READERS.get(options.from ?? (await recognise(source)).name);
    if (!findings) {
      const message =
        "This is not a DROID or siegfried report. Give DROID's CSV, or siegfried's YAML, JSON or CSV.";
      throw failure('input', 'unrecognised-format', message);
    }
    for await (const item of findings(source, options)) {
      if ('severity' in item) warn(locatedIn(given, item));
      else yield item;
    }
  } catch (thrown) {
    throw failureIn(given, thrown);
  }
}
