import { describe, expect, it } from 'vitest';
import { openSpreadsheet } from '../../../../src/formats/csv/sheets/rows.js';
import { bytesSource } from '../../../../src/formats/source.js';
import { collect, readAll } from '../../../support/formats.js';
import { row, workbookOf } from '../../../support/workbook.js';
import { zipOf } from '../../../support/zip.js';

const cell = (value, attributes = '') => ({ xml: `<c ${attributes}><v>${value}</v></c>` });
const rowsOf = async (bytes) => collect((await openSpreadsheet(bytesSource(bytes))).sheets.at(-1).rows());

describe('a workbook', () => {
  it('gives each kind of cell as text', async () => {
    const strings =
      '<si><r><t xml:space="preserve">two </t></r><r><t>runs_x000D_\n&amp;</t></r><rPh><t>guide</t></rPh></si>';
    const formula = { xml: '<c t="str"><f>A1</f><v>computed</v></c>' };
    const cells = [
      cell(0, 't="s"'),
      formula,
      cell(1, 't="b"'),
      cell('1.1000000000000001'),
      cell(42, 's="4"'),
      cell(45356, 's="1"'),
      cell('45356.416666666664', 's="2"'),
      cell(0.5, 's="3"'),
    ];
    expect(await rowsOf(workbookOf({ A: [row(...cells)] }, { strings }))).toEqual([
      {
        line: 1,
        cells: [
          'two runs\n&',
          'computed',
          'TRUE',
          '1.1',
          '00042',
          '2024-03-05',
          '2024-03-05T10:00:00',
          '12:00:00',
        ],
      },
    ]);
  });

  it('keeps the place of cells and rows after a gap, and counts from 1904 where told to', async () => {
    const bytes = workbookOf(
      { Empty: [], B: ['<row r="7"><c r="C7" s="1"><v>43894</v></c></row>'] },
      { date1904: true },
    );
    expect(await rowsOf(bytes)).toEqual([{ line: 7, cells: ['', '', '2024-03-05'] }]);
  });

  it('gives the events of every sheet that has a header, and names the others', async () => {
    const { events, problems } = await readAll(
      workbookOf({
        Notes: [row('Read me')],
        March: [row('Type', 'Date'), row('capture', cell(45356, 's="1"'))],
        April: [row('Event'), row('imaging')],
      }),
    );
    expect(events).toEqual([
      { kind: 'event', type: 'capture', dateTime: '2024-03-05' },
      { kind: 'event', type: 'imaging' },
    ]);
    expect(problems).toMatchObject([{ code: 'sheet-skipped', message: expect.stringContaining('"Notes"') }]);
  });

  it.each([
    ['cut short', workbookOf({ A: [row('type')] }).subarray(0, 500)],
    ['with broken XML', workbookOf({ A: ['<row>'] })],
    ['with a cell far outside', workbookOf({ A: [row(cell(1, 'r="ZZZZZZ1"'))] })],
    ['that is another zip file', zipOf({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet' })],
    ['in the old format', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ])('is refused when %s', async (_, bytes) => {
    await expect(readAll(bytes, { from: 'xlsx' })).rejects.toMatchObject({ code: 'unreadable-workbook' });
  });
});
