import { expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/source.js';
import { WRITABLE_FORMATS } from '../../src/formats/table.js';
import { convert } from '../../src/service/events/files/convert.js';
import { collect, readAll } from '../support/formats.js';

/** Constructed: SDR publishes a table of these elements, but no namespace and no whole record. */
const FINDINGS =
  '<ingestValidation ID="FILE_0b7a2c1e-53d4-4f0a-9a51-7c3e8d2f6b10"><JhoveOutput>Well-formed &amp; valid</JhoveOutput><SDR_IngestValidatorOutput>Format: TIFF</SDR_IngestValidatorOutput><SDR_IngestValidatorOutput>Name changed: no</SDR_IngestValidatorOutput></ingestValidation>';

const EVENT = `<event>
  <eventIdentifier><eventIdentifierType>local</eventIdentifierType><eventIdentifierValue>v1</eventIdentifierValue></eventIdentifier>
  <eventType>Validation</eventType>
  <eventDateTime>2007-03-01T10:00:00Z</eventDateTime>
  <eventOutcomeInformation><eventOutcome>Pass</eventOutcome><eventOutcomeDetail>${FINDINGS}</eventOutcomeDetail></eventOutcomeInformation>
</event>`
  .replace(/<(\/?)event/g, '<$1p:event')
  .replace('<p:event>', '<p:event xmlns:p="http://www.loc.gov/standards/premis/v1">');

async function through(to) {
  const problems = [];
  const pieces = await collect(
    convert(bytesSource(EVENT), { to, report: (problem) => problems.push(problem) }),
  );
  return { text: pieces.join(''), problems };
}

test.each(WRITABLE_FORMATS.map(({ name }) => name).filter((name) => !name.startsWith('nb')))(
  "an SDR event keeps its validator's XML through %s",
  async (to) => {
    const { events } = await readAll((await through(to)).text);
    expect(events[0].outcomes).toEqual([{ value: 'Pass', details: [{ extensions: [FINDINGS] }] }]);
  },
);

test('nb cannot hold the XML, and says so', async () => {
  const { problems } = await through('nb');
  expect(problems.map(({ message }) => message)).toContainEqual(expect.stringMatching(/extension/i));
});
