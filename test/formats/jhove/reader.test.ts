import { expect, test } from 'vitest';
import { readAll } from '../../support/formats.js';
import { codesOf } from '../../support/problems.js';
import { gist } from '../../support/reports.js';

const TIME = '<date>2024-05-01T10:00:00+02:00</date>';
const report = (status, more = '', module = '<reportingModule release="1.2">PDF-hul</reportingModule>') =>
  `<?xml version="1.0"?>
<jhove xmlns="http://schema.openpreservation.org/ois/xml/ns/jhove" name="Jhove" release="1.30.0" date="2020-01-01">
  ${TIME}
  <repInfo uri="in/a%20b.pdf">${module}<size>12</size><format>PDF</format><version>1.4</version>
    <status>${status}</status>${more}
  </repInfo>
</jhove>`;

test.each([
  ['Well-Formed and valid', ['success', 'success'], []],
  ['Well-Formed, but not valid', ['success', 'fail'], []],
  ['Not well-formed', ['fail', 'fail'], []],
  ['Well-Formed', ['success'], ['not-checked']],
  ['Unknown', [], ['not-checked']],
])('the status %s gives the outcomes %j', async (status, outcomes, codes) => {
  const { events, problems } = await readAll(report(status));
  const types = ['well-formedness check', 'validation'];
  expect(events.map(gist)).toEqual(
    outcomes.map((outcome, index) => ['in/a b.pdf', types[index], outcome, status]),
  );
  expect(codesOf(problems)).toEqual(codes);
});

test('messages go with the check that failed, and checksums give an event', async () => {
  const more = `<messages><message severity="error" id="PDF-1" subMessage="page 2" offset="9">Bad font</message></messages>
    <checksums><checksum type="CRC32">0badf00d</checksum></checksums>`;
  const { agents, objects, events } = await readAll(report('Well-Formed, but not valid', more));
  expect(events.map(gist).map((event) => event.slice(3))).toEqual([
    ['Well-Formed, but not valid'],
    ['Well-Formed, but not valid', 'error PDF-1: Bad font: page 2 (at byte 9)'],
    ['CRC32: 0badf00d'],
  ]);
  expect(events[0]).toMatchObject({
    dateTime: '2024-05-01T10:00:00+02:00',
    details: [{ text: 'Reported by JHOVE 1.30.0 (PDF-hul 1.2)' }],
  });
  expect(agents).toMatchObject([{ names: ['JHOVE'], version: '1.30.0' }]);
  expect(objects).toMatchObject([{ size: 12, formats: [{ name: 'PDF', version: '1.4' }] }]);
});

test.each([
  [
    'a valid bytestream',
    report('Well-Formed and valid', '', '<reportingModule>BYTESTREAM</reportingModule>'),
  ],
  ['a missing file', report('Not well-formed', '<messages><message>file not found</message></messages>', '')],
])('%s was not checked, and gives no event', async (_, text) => {
  const { events, problems } = await readAll(text);
  expect([events, codesOf(problems)]).toEqual([[], ['not-checked']]);
});

test("a report is refused when it is cut short, or has only its release's date", async () => {
  const text = report('Well-Formed and valid');
  await expect(readAll(text.slice(0, -9))).rejects.toMatchObject({ code: 'malformed-xml' });
  await expect(readAll(text.replace(TIME, ''))).rejects.toMatchObject({ code: 'report-without-date' });
});
