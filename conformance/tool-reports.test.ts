import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { readAll } from '../test/support/formats.js';
import { codesOf } from '../test/support/problems.js';
import { shared } from './support/shared.js';

const date = '2026-01-01T00:00:00Z';
const read = (name) => readAll(fileSource(shared('tool-reports', name)), { date });

/** For each report its agent, its number of objects and of events, and its warnings; or why it is refused. */
const EXPECTED = {
  'checksums/hashdeep.txt': 'checksum-list',
  'checksums/md5sum-escaped-names.txt': 'checksum-list',
  'checksums/md5sum.txt': 'checksum-list',
  'checksums/sha1sum-absolute-paths.txt': 'checksum-list',
  'checksums/sha256sum-binary-mode.txt': 'checksum-list',
  'clamav/clamscan-alerts-and-error.log': ['ClamAV 1.4.6', 10, 10, 'scanner-message', 'scan-incomplete'],
  'clamav/clamscan-clean.log': ['ClamAV 1.4.6', 86, 86],
  'clamav/clamscan-found-and-silent-skips.log': ['ClamAV 1.4.6', 9, 9, 'scan-incomplete'],
  'clamav/clamscan-no-database.log': 'scan-did-not-run',
  'droid/droid-6.2.1-md5-row-per-file.csv': ['DROID', 86, 172],
  'droid/droid-6.2.1-sha256-row-per-format.csv': ['DROID', 86, 172],
  'droid/multiple-ids-row-per-file.csv': ['DROID', 298, 298],
  'droid/multiple-ids-row-per-format.csv': ['DROID', 273, 273],
  'droid/no-profile-mode.txt': ['DROID 6.3-RC1', 92, 92],
  'droid/opf-corpus-sha1.csv': ['DROID', 324, 648],
  'droid/razu-md5-windows.csv': ['DROID', 615, 1230],
  'jhove/not-valid-html.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-valid-pdf.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-valid-tiff.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-well-formed-pdf.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-well-formed-tiff.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-well-formed-wav.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/not-well-formed-xml.xml': ['JHOVE 1.32.1', 1, 2],
  'jhove/valid-pdf-password.xml': ['JHOVE 1.5', 1, 2],
  'jhove/valid-pdf.xml': ['JHOVE 1.5', 1, 2],
  'siegfried/sf-1.6.7-two-identifiers.csv': ['siegfried', 20, 20],
  'siegfried/sf-1.6.7-two-identifiers.json': ['siegfried 1.6.7', 20, 20],
  'siegfried/sf-1.6.7-two-identifiers.yaml': ['siegfried 1.6.7', 20, 20],
  'siegfried/sf-1.9.1-md5.csv': ['siegfried', 86, 172],
  'siegfried/sf-1.9.1-md5.json': ['siegfried 1.9.1', 86, 172],
  'siegfried/sf-1.9.1-md5.yaml': ['siegfried 1.9.1', 86, 172],
};

const reports = readdirSync(shared('tool-reports'), { recursive: true }).filter((name) => name.includes('/'));

test.each(reports)('%s is read, or refused with a reason', async (name) => {
  const summary = await read(name).then(
    ({ agents, objects, events, problems }) => [
      ...agents.map(({ identifiers }) => identifiers[0].value),
      objects.length,
      events.length,
      ...codesOf(problems),
    ],
    (thrown) => thrown.code,
  );
  expect(summary).toEqual(EXPECTED[name]);
});

test.each(['sf-1.9.1-md5', 'sf-1.6.7-two-identifiers'])('the three forms of %s agree', async (name) => {
  const [yaml, json, csv] = await Promise.all(
    ['yaml', 'json', 'csv'].map(async (form) => {
      const { objects } = await read(`siegfried/${name}.${form}`);
      // Matches of equal rank come in another order in each run of siegfried.
      return objects.map(({ formats = [], ...rest }) => ({ ...rest, formats: new Set(formats) }));
    }),
  );
  expect(json).toEqual(yaml);
  expect(csv).toEqual(yaml);
});

test("DROID's report gives the PUIDs and digests known for the real files", async () => {
  const { objects } = await read('droid/droid-6.2.1-md5-row-per-file.csv');
  const rows = readFileSync(shared('pronom/expected.tsv'), 'utf8').trim().split('\n').slice(1);
  const known = rows
    .map((row) => row.split('\t'))
    .map(([file, , , , puids, md5]) => `/data/${file} ${puids} ${md5}`);
  const puidsOf = (formats) => formats?.map(({ key }) => key).sort() ?? 'none';
  const found = objects.map(
    ({ name, formats, digests }) => `${name} ${puidsOf(formats)} ${digests[0].value}`,
  );
  expect(found.sort()).toEqual(known.sort());
});

test('of the log with alerts, only the clean file is a success', async () => {
  const { events } = await read('clamav/clamscan-alerts-and-error.log');
  const named = (outcome) =>
    events.filter(({ outcomes }) => outcomes[0].value === outcome).map(({ objects }) => objects[0].value);
  expect(named('success')).toEqual(['transfer/clean.txt']);
  expect(named('fail')).toEqual([
    'transfer/name: with colon.txt',
    'transfer/marker.txt',
    'transfer/marker.zip',
  ]);
});
