import { describe, expect, it } from 'vitest';
import { readAll } from '../../support/formats.js';

const CLEAN = 'type,dateTime,detail,object\nfixity check,2024-03-25T10:00:00,"Café, twice",a.tif\n';
const EVENT = {
  kind: 'event',
  type: 'fixity check',
  dateTime: '2024-03-25T10:00:00',
  details: [{ text: 'Café, twice' }],
  objects: [{ value: 'a.tif' }],
};
const parted = (mark) =>
  ['type,dateTime,detail,object\n', `fixity check,2024-03-25T10:00:00,Café| twice,a.tif\n`]
    .join('')
    .replaceAll(',', mark)
    .replace('Café|', 'Café,');

const places = ({ problems }) => problems.map(({ code, line }) => [code, line]);
const datesOf = async (dates, options?) =>
  (await readAll(`type;date\n${dates.map((date) => `x;${date}\n`).join('')}`, options)).events.map(
    ({ dateTime }) => dateTime,
  );

describe('a table as people save it', () => {
  it.each([
    ['clean', CLEAN, []],
    ['a byte-order mark and CRLF', `\uFEFF${CLEAN.replaceAll('\n', '\r\n')}`, []],
    ['CR alone', CLEAN.replaceAll('\n', '\r'), []],
    ['UTF-16 with tabs', Buffer.from(`\uFEFF${parted('\t')}`, 'utf16le'), []],
    ['Windows-1252', Buffer.from(CLEAN, 'latin1'), [['encoding-assumed', 2]]],
    ['semicolons', parted(';'), []],
    ['sep=', `sep=~\n${parted('~')}`, []],
    ['spaces after commas', CLEAN.replace(',"', ', "').replace(',a', ' , a'), []],
    ['empty rows', `\n,,,\n${CLEAN.replace('\n', '\n\n , ,,\n')}\n\n`, []],
    [
      'titles',
      `Events, March\nDate:,today\n${CLEAN}`,
      [
        ['row-skipped', 1],
        ['row-skipped', 2],
      ],
    ],
    [
      'a total, a comment and the header again',
      `${CLEAN}Total,1\n# end\n${CLEAN.split('\n')[0]}`,
      [3, 4, 5].map((line) => ['row-skipped', line]),
    ],
    ['other headers', CLEAN.replace(/.*/, 'EVENT_TYPE,premis:eventDateTime,Event Detail,File (path)'), []],
    [
      'date and time apart',
      'Event,Date,Time,Notes,File\nfixity check,25.03.2024,10:00,"Café, twice",a.tif',
      [],
    ],
  ])('gives the same event with %s', async (_, input, problems) => {
    const read = await readAll(input);
    expect([read.records, places(read)]).toEqual([[EVENT], problems]);
  });

  it("is not taken for a tool's report that a cell quotes", async () => {
    const log = 'a.tif: OK\n----------- SCAN SUMMARY -----------\nInfected files: 0';
    const { events } = await readAll(`type,detail\nvirus check,"${log}"`);
    expect(events).toEqual([{ kind: 'event', type: 'virus check', details: [{ text: log }] }]);
  });

  it('refuses UTF-8 with a stray byte, also one that comes before its first accent', async () => {
    const bytes = Buffer.concat([
      Buffer.from('type,detail\na,caf\xe9\n', 'latin1'),
      Buffer.from('b,Blåbær\n'),
    ]);
    await expect(readAll(bytes)).rejects.toMatchObject({ problems: [{ code: 'invalid-encoding', line: 2 }] });
  });

  it('keeps a quote within a cell', async () => {
    const { events } = await readAll('type,detail\na,"one"\nb,5" disk\nc,"x, y"');
    expect(events.map(({ details }) => details[0].text)).toEqual(['one', '5" disk', 'x, y']);
  });

  it('refuses an unclosed quote at the line where its row begins', async () => {
    await expect(readAll('type,detail\r\na,"1\r\n2"\r\nb,"open\r\nc,"x"\r\n')).rejects.toMatchObject({
      problems: [{ code: 'malformed-csv', line: 4 }],
    });
  });

  it('rejects a row whose cells have shifted, and reads the others', async () => {
    const read = await readAll('type,detail,object\na,one, two,f\nb,three,g');
    expect([read.events.length, places(read)]).toEqual([1, [['too-many-cells', 2]]]);
  });

  it("warns of a formula's error", async () => {
    expect(places(await readAll('type,object\na,#REF!'))).toEqual([['error-cell', 2]]);
  });
});

describe('columns', () => {
  it('keeps those that match nothing, and warns once of each that holds something', async () => {
    const read = await readAll('type,Shelf,Shelf,Unused,\na,1,2,,3\nb,4,,,');
    expect(read.events.map(({ extra }) => extra)).toEqual([
      { Shelf: '1', 'Shelf column 3': '2', 'column 5': '3' },
      { Shelf: '4' },
    ]);
    expect(read.problems.map(({ code, field }) => [code, field])).toEqual(
      ['Shelf', 'Shelf column 3', 'column 5'].map((field) => ['column-unmatched', field]),
    );
  });

  it('follows a map, which outranks the headers', async () => {
    const map = { hva: 'type', NÅR: 'date time', type: 'extra', Hemmelig: 'ignore', Absent: 'detail' };
    const read = await readAll('Hva;Når;type;Hemmelig\ncapture;2024-01-02;TIFF;x', { map });
    expect(read.events).toEqual([
      { kind: 'event', type: 'capture', dateTime: '2024-01-02', extra: { type: 'TIFF' } },
    ]);
    expect(places(read)).toEqual([['map-unused', 1]]);
  });

  it('refuses a map to no member, and a table without a type', async () => {
    await expect(readAll(CLEAN, { map: { type: 'colour' } })).rejects.toMatchObject({
      kind: 'usage',
      code: 'unknown-map-member',
    });
    await expect(readAll('Hva;Når\ncapture;2024')).rejects.toMatchObject({
      code: 'no-header',
      message: expect.stringContaining('--map'),
    });
  });

  it('prefers the more exact of two headers', async () => {
    expect((await readAll('id,event id,type\n7,e1,a')).events).toEqual([
      { kind: 'event', identifier: { value: 'e1' }, type: 'a', extra: { id: '7' } },
    ]);
  });

  it("takes the event's own type and identifier before those of the thing that it is about", async () => {
    expect((await readAll('Identifier,Type,Event ID,Event Type\nobj1,Image,e1,ingestion')).events).toEqual([
      {
        kind: 'event',
        identifier: { value: 'e1' },
        type: 'ingestion',
        extra: { Identifier: 'obj1', Type: 'Image' },
      },
    ]);
  });

  it('reads the paths that flattened XML and JSON have as headers', async () => {
    const headers = 'premis:event/premis:eventType,eventOutcomeInformation.eventOutcome,file.type';
    expect((await readAll(`${headers}\na,pass,TIFF`)).events).toEqual([
      { kind: 'event', type: 'a', outcomes: [{ value: 'pass' }], extra: { 'file.type': 'TIFF' } },
    ]);
  });

  it('reads a text formula as its text, and passes over a row of dashes', async () => {
    const read = await readAll('type,object\n-,-\na,"=""007"""\nb,"\'=""007"""');
    expect(read.events.map(({ objects }) => objects[0].value)).toEqual(['007', '="007"']);
    expect(places(read)).toEqual([['row-skipped', 2]]);
  });

  it.each([
    [
      'Start date,Start time,End date,End time',
      '2024-03-24,23:50,2024-03-25,00:10',
      '2024-03-24T23:50',
      '2024-03-25T00:10',
    ],
    ['Date,Start,End', '25.03.2024,10.00,10.05', '2024-03-25T10:00:00', '2024-03-25T10:05:00'],
    [
      'Start date,Start time,End time',
      '3/25/2024,9:00 AM,1:00 PM',
      '2024-03-25T09:00:00',
      '2024-03-25T13:00:00',
    ],
    ['Start,End', '2024-03-25 10:00,10:05', '2024-03-25 10:00', '2024-03-25T10:05'],
    ['Start,End', '2024-03-25T10:00+01:00,10:05', '2024-03-25T10:00+01:00', '2024-03-25T10:05+01:00'],
    ['Timestamp,Time', '2024-03-25T10:00,00:05', undefined, '2024-03-25T10:00T00:05'],
    ['Start,End', '24.03.24,25.03.24', '2024-03-24', '2024-03-25'],
    [
      'Date,Start time,End time',
      '2024-03-25,2024-03-25T10:00Z,2024-03-25T10:05Z',
      '2024-03-25T10:00Z',
      '2024-03-25T10:05Z',
    ],
    ['Date,Start time', '2024-03-25,10:00', undefined, '2024-03-25T10:00'],
    ['Date,Time (UTC)', '2024-03-25,10:00', undefined, '2024-03-25T10:00Z'],
  ])('joins days and clock times under %s: %s', async (headers, cells, startDateTime, dateTime) => {
    expect((await readAll(`type,${headers}\nx,${cells}`)).events).toEqual([
      { kind: 'event', type: 'x', startDateTime, dateTime },
    ]);
  });

  it("takes a row's zone from its column", async () => {
    const { events } = await readAll(
      'type,Date,Time zone\na,2024-03-25T10:00,Europe/Oslo\nb,2024-03-25T10:00,',
    );
    expect(events.map(({ timezone }) => timezone)).toEqual(['Europe/Oslo', undefined]);
  });

  it('pairs numbered columns, and the lines within cells', async () => {
    const { events } = await readAll(
      'type,Agent 1,Agent role 1,Agent 2,Agent role 2,object,objectRole\nx,a,r; s,b,,"f\ng",source',
    );
    expect(events[0].agents).toEqual([{ value: 'a', roles: ['r', 's'] }, { value: 'b' }]);
    expect(events[0].objects).toEqual(['f', 'g'].map((value) => ({ value, roles: ['source'] })));
  });

  it('takes the zone from a header that says UTC', async () => {
    expect((await readAll('type,Date (UTC)\nx,2024-01-02T10:00')).events[0].dateTime).toBe(
      '2024-01-02T10:00Z',
    );
  });
});

describe('dates', () => {
  it.each([
    [
      ['01/02/2024', '2024-05-06', '25/12/2024 16:30'],
      ['2024-02-01', '2024-05-06', '2024-12-25T16:30:00'],
    ],
    [
      ['1/2/2024 4:30:15 PM', '12/25/24'],
      ['2024-01-02T16:30:15', '2024-12-25'],
    ],
    [
      ['13.02.2024 10.30', '01-02-2024 10:00 +01:00'],
      ['2024-02-13T10:30:00', '2024-02-01T10:00:00+01:00'],
    ],
    [
      ['25. März 2024', '25-mrt-24', '5 de mayo de 2024', '1 août 2024 10:00', '5. des. 2024', '1 jui 2024'],
      ['2024-03-25', '2024-03-25', '2024-05-05', '2024-08-01T10:00:00', '2024-12-05', '1 jui 2024'],
    ],
    [
      ['25/Mar/2024', '25MAR2024:10:00:00', '25-MAR-24 01.00.00.250000 PM', '2024-03-25 10.30'],
      ['2024-03-25', '2024-03-25T10:00:00', '2024-03-25T13:00:00.250000', '2024-03-25T10:30:00'],
    ],
    [['03/03/2024'], ['2024-03-03']],
    [
      ['5-Mar-24', '5-Mar-98', 'March 5, 2024', '2024/03/05'],
      ['2024-03-05', '1998-03-05', '2024-03-05', '2024-03-05'],
    ],
    [
      ['45356', '45356,4166666667', '2024', '20240305'],
      ['2024-03-05', '2024-03-05T10:00:00', '2024', '20240305'],
    ],
    [
      ['31/02/2024', 'last week'],
      ['31/02/2024', 'last week'],
    ],
  ])('reads %j', async (written, expected) => {
    expect(await datesOf(written)).toEqual(expected);
  });

  it('warns where it follows a convention of Excel', async () => {
    expect(places(await readAll('type,date\na,45356\nb,5-Mar-24\nc,45357'))).toEqual([
      ['date-assumed', 2],
      ['date-assumed', 3],
    ]);
  });

  it('names the flag where the column cannot settle day against month, and follows it', async () => {
    const dates = ['03/03/2024', '01/02/2024'];
    await expect(datesOf(dates)).rejects.toMatchObject({
      problems: [
        { code: 'ambiguous-date-order', line: 3, message: expect.stringContaining('--date-order dmy') },
      ],
    });
    expect(await datesOf(dates, { dateOrder: 'mdy' })).toEqual(['2024-03-03', '2024-01-02']);
    expect(await datesOf(dates, { dateOrder: 'dmy' })).toEqual(['2024-03-03', '2024-02-01']);
  });

  it('refuses dates that contradict each other or the flag', async () => {
    await expect(datesOf(['13/01/2024', '01/13/2024'])).rejects.toMatchObject({ code: 'mixed-date-order' });
    await expect(datesOf(['13/01/2024'], { dateOrder: 'mdy' })).rejects.toMatchObject({
      code: 'mixed-date-order',
    });
  });
});

describe('a log typed by hand', () => {
  it('gives a date no more precision than it was typed with', async () => {
    expect(await datesOf(['March 2024', '5th March 2024', 'Mar-24'])).toEqual([
      '2024-03',
      '2024-03-05',
      'Mar-24',
    ]);
  });

  it('finds who did it and what they remarked', async () => {
    expect((await readAll('Action,Staff,Remarks\nVirus scan,J. Doe,Slow\n')).events).toEqual([
      { kind: 'event', type: 'Virus scan', details: [{ text: 'Slow' }], agents: [{ value: 'J. Doe' }] },
    ]);
  });
});
