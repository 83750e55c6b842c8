import { withCure } from '../premis/cure.js';
import { failure, type Problem } from '../premis/problem.js';
import type { Format, Reading, ReadOptions } from './format.js';
import { failureIn, headOf, locatedIn, uncompressed, type Source } from './source.js';
import { formatNamed, FORMATS } from './table.js';
import { sampleText } from './text.js';

const SAMPLE_SIZE = 64 * 1024;
/** The start of a list from hashdeep, or from md5sum and its kin in the GNU or the BSD style. */
const CHECKSUM_LIST =
  /^(%%%% HASHDEEP|\\?[\da-f]{32,128} [ *]?\S|\\?(MD5|SHA[\d-]+) ?\(.+\) ?= [\da-f]{32})/i;

/** The format of an uncompressed source, by its content. */
export async function recognise(source: Source): Promise<Format> {
  const bytes = await headOf(source, SAMPLE_SIZE);
  const sample = { bytes, text: await sampleText(bytes) };
  const place = { file: source.name };
  if (sample.text === '' && bytes.length < SAMPLE_SIZE)
    throw failure('input', 'empty-input', 'The input is empty, so it holds no events.', place);
  if (CHECKSUM_LIST.test(sample.text)) {
    const message =
      'This is a checksum list, which holds no events. To check the files against it and record that, use "annals fixity".';
    throw failure('input', 'checksum-list', message, place);
  }
  const format = FORMATS.find((candidate) => candidate.recognises?.(sample));
  if (format) return format;
  const message = withCure`The content is in no format that Annals recognises. If it holds events, name its format with ${{ option: 'from' }}.`;
  throw failure('input', 'unrecognised-format', message, place);
}

/** Reads any format, gzipped or not. Every problem names the file, and `options.package` is applied here. */
export async function* readSource(given: Source, options: ReadOptions = {}): AsyncGenerator<Reading> {
  const located = (problem: Problem) => locatedIn(given, problem);
  try {
    const named = options.from === undefined ? undefined : formatNamed(options.from);
    const source = await uncompressed(given);
    const reader = await (named ?? (await recognise(source))).reader();
    for await (let reading of reader(source, options)) {
      if (reading.kind === 'problem') {
        yield { ...reading, problem: located(reading.problem) };
        continue;
      }
      if (reading.problems) reading = { ...reading, problems: reading.problems.map(located) };
      if (reading.kind === 'record' && options.package !== undefined) {
        reading = { ...reading, record: { ...reading.record, package: options.package } };
      }
      yield reading;
    }
  } catch (thrown) {
    throw failureIn(given, thrown);
  }
}
