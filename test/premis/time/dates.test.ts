import { expect, test } from 'vitest';
import {
  compareUtc,
  inZone,
  momentAfter,
  parseMoment,
  parsePeriod,
  toIso,
  toUtc,
} from '../../../src/premis/time/dates.js';
import { checkZone } from '../../../src/premis/time/zones.js';

const utc = (text, zone = 'UTC') => toUtc(parseMoment(text), zone);

test.each([
  ['2011-01-25 16:39:49', '2011-01-25T16:39:49Z'],
  ['20100918T234833', '2010-09-18T23:48:33Z'],
  ['2016-04-01T10:00:00+0130', '2016-04-01T08:30:00Z'],
  ['2021-03-16T16:09', '2021-03-16T16:09:00Z'],
  ['2012-1-18T09:00:00', '2012-01-18T09:00:00Z'],
  ['2020-02-29', '2020-02-29T00:00:00Z'],
  ['2020-02-29+02:00', '2020-02-28T22:00:00Z'],
  ['1999', '1999-01-01T00:00:00Z'],
  ['0050-06-01', '0050-06-01T00:00:00Z'],
  ['2020-01-01T24:00:00Z', '2020-01-02T00:00:00Z'],
  ['Tue Sep 29 10:42:52 -0400 2009', '2009-09-29T14:42:52Z'],
  ['Tue, 29 Sep 2009 10:42:52 GMT', '2009-09-29T10:42:52Z'],
  ['Tue Sep 29 10:42:52 EDT 2009', '2009-09-29T14:42:52Z'],
  ['2024-07-01 10:00:00 CEST', '2024-07-01T08:00:00Z'],
  ['2024-03-25 10:00:00.5 +0800 CST', '2024-03-25T02:00:00.500Z'],
  ['Mon Mar 25 2024 10:00:00 GMT+0100 (Central European Standard Time)', '2024-03-25T09:00:00Z'],
  ['5th March 2024', '2024-03-05T00:00:00Z'],
  ['22nd of March 2024 at 9:05', '2024-03-22T09:05:00Z'],
  ['March 1st, 2024', '2024-03-01T00:00:00Z'],
  ['Sept. 2024', '2024-09-01T00:00:00Z'],
  ['2024:03:05 10:00:00', '2024-03-05T10:00:00Z'],
  ['2024-03-05T10:00:00+01:00[Europe/Paris]', '2024-03-05T09:00:00Z'],
  ['March 5, 2024 1:30 PM', '2024-03-05T13:30:00Z'],
  ['2025-01-13T10:28:59.004406+01:00', '2025-01-13T09:28:59.004406Z'],
  ['2025-01-13T22:28:59-03:30', '2025-01-14T01:58:59Z'],
  ['2025-01-01T00:00:00.5+14:00', '2024-12-31T10:00:00.500Z'],
  ['2025-01-13 10:28:59,5', '2025-01-13T10:28:59.500Z'],
  ['2025-01-13T10:28:59.100000Z', '2025-01-13T10:28:59.100Z'],
  ['2025-01-13 10:28:59.0', '2025-01-13T10:28:59Z'],
])('%s is %s', (written, expected) => expect(utc(written)).toBe(expected));

test.each([
  '',
  'OPEN',
  'yesterday',
  'Spring 2024',
  '2024-03-05 10:00:00 IST',
  '2024-03-05T10:00:00[Europe/Paris]',
  '2021-02-29',
  '2021-13-01',
  '01/02/2024',
  '2014-01--01T10:00:00',
  '2020-01-01T25:00',
  '2020-01-01T10:00+99:00',
  '2020-01-01-10',
])('%j cannot be read', (written) => expect(parsePeriod(written)).toBeUndefined());

test('a time without a zone is read in the given one, through changes of the clocks', () => {
  expect(utc('2024-07-01T12:00:00', 'America/Chicago')).toBe('2024-07-01T17:00:00Z');
  expect(utc('2024-11-03T01:30:00', 'America/Chicago')).toBe('2024-11-03T06:30:00Z');
  expect(utc('2024-11-03T02:30:00', 'America/Chicago')).toBe('2024-11-03T08:30:00Z');
  expect(utc('2024-03-10T02:30:00', 'America/Chicago')).toBe('2024-03-10T08:30:00Z');
  expect(utc('2024-07-01T12:00:00Z', 'America/Chicago')).toBe('2024-07-01T12:00:00Z');
  expect(inZone('2024-11-03T07:30:00.250Z', 'America/Chicago')).toBe('2024-11-03T01:30:00.250-06:00');
  expect(inZone('2024-11-03T07:30:00.250Z', 'UTC')).toBe('2024-11-03T07:30:00.250+00:00');
  expect(toIso(parseMoment('20240701T120000'), 'Europe/Oslo')).toBe('2024-07-01T12:00:00+02:00');
  expect(() => checkZone('Mars/Olympus')).toThrow('is not a time zone');
});

test('a range has two ends, of which one may be open', () => {
  expect(parsePeriod('2020-01-01/2020-02-01')).toEqual({
    start: parseMoment('2020-01-01'),
    end: parseMoment('2020-02-01'),
  });
  expect(parsePeriod('2020/OPEN')).toEqual({ start: parseMoment('2020'), end: undefined });
  expect(parsePeriod('2020/soon')).toBeUndefined();
});

test.each([
  ['2024', '2025-01-01T00:00:00Z'],
  ['2024-02', '2024-03-01T00:00:00Z'],
  ['2024-02-29', '2024-03-01T00:00:00Z'],
  ['2024-02-29T10:00:00.99', '2024-02-29T10:00:01Z'],
])('%s lasts until %s', (written, end) => expect(toUtc(momentAfter(parseMoment(written)), 'UTC')).toBe(end));

test('a whole second sorts before its fractions', () => {
  expect(compareUtc('2024-01-01T00:00:00Z', '2024-01-01T00:00:00.001Z')).toBe(-1);
});
