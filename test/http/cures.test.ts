import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bytesSource } from '../../src/formats/source.js';
import { parseReadQuery } from '../../src/http/api/request-body.js';
import { formMessage } from '../../src/http/web/pages/import/reading-options.js';
import { withCure } from '../../src/premis/cure.js';
import { warning } from '../../src/premis/problem.js';
import { WarningTally } from '../../src/profiles/warning-tally.js';
import { serveScratch } from '../support/server.js';

const REMOTE = { '@context': 'https://example.org/c', '@id': 'urn:x:1' };
const REMOTE_ADVICE = [
  'Save a copy and name it with --context FILE, or --context URL=FILE where there are several.',
  'nothing. Give its address, a space and its JSON as ?context=.',
  'Save a copy and name it with --context FILE, or --context URL=FILE where there are several.',
];

/** The content, its options, and how its first problem ends for the command, the API and the form. */
const CASES = [
  [
    'no format at all',
    {},
    ['its format with --from.', 'its format with ?format=.', 'its format with “Format”.'],
  ],
  [
    'type,date\nfix,05/03/2024\n',
    {},
    [
      'it. Add --date-order dmy or --date-order mdy.',
      'it. Add ?date-order=dmy or ?date-order=mdy.',
      'it. Say which comes first.',
    ],
  ],
  [
    'type,date\nfix,25/03/2024\n',
    { 'date-order': 'mdy' },
    [
      'fit --date-order mdy. Mend the date, or change the flag.',
      'fit ?date-order=mdy. Mend the date, or change the parameter.',
      'fit “Order of dates” mdy. Mend the date, or change the flag.',
    ],
  ],
  [
    'a,b\n1,2\n',
    { format: 'csv' },
    [
      'or add --map HEADER=type.',
      'or add ?map=HEADER=type.',
      'or write HEADER=type under “Spreadsheet columns”.',
    ],
  ],
  [
    '/a: OK\n/b: OK\n',
    {},
    [
      'with --no-summary, give --from clamscan and --date.',
      'with --no-summary, give ?format=clamscan and ?date=.',
      'with --no-summary, give “Format” clamscan and “When the tool ran”.',
    ],
  ],
  [
    '/a: OK\n',
    { format: 'clamscan' },
    [
      'with --date, such as --date 2024-08-30T15:50:00+02:00.',
      'with ?date=, such as ?date=2024-08-30T15:50:00%2B02:00.',
      'with “When the tool ran”, such as 2024-08-30T15:50:00+02:00.',
    ],
  ],
  [JSON.stringify(REMOTE), {}, REMOTE_ADVICE],
  // So many values are expanded on another thread.
  [JSON.stringify({ ...REMOTE, 'urn:x:p': Array(11_000).fill(1) }), {}, REMOTE_ADVICE],
  // The header is the user's own text, however much it looks like advice.
  [
    'type,date,use --map x; change the flag\nfix,2024,x\n',
    {},
    [
      'add --map "use --map x; change the flag=MEMBER"',
      'add ?map=use%20--map%20x;%20change%20the%20flag=MEMBER',
      'write "use --map x; change the flag=MEMBER" under “Spreadsheet columns”',
    ].map(
      (cure) =>
        `The column "use --map x; change the flag" matches no member, and is kept in "extra". To use it, ${cure}.`,
    ),
  ],
];

test('the command advises a flag, the API a parameter, and the form a label', async () => {
  const { url, annals } = await serveScratch();
  for (const [content, query, endings] of CASES) {
    const { problems } = await annals.import(bytesSource(content), {
      ...parseReadQuery(query),
      dryRun: true,
    });
    const parameters = new URLSearchParams({ ...query, 'dry-run': 'true' });
    const response = await fetch(`${url}/api/v1/imports?${parameters}`, { method: 'POST', body: content });
    const [sent] = (await response.json()).problems;
    const messages = [problems[0].message, sent.message, formMessage(problems[0])];
    expect(messages.map((message, door) => message.slice(-endings[door].length))).toEqual(endings);
    expect(Object.keys(sent).join()).toMatch(/^severity,code,message(,line|,field|,file)*$/);
  }
});

const ZONE = warning('timezone-assumed', withCure`Use ${{ option: 'timezone' }}.`);

test('a cure stays with a copy of its problem, and within a longer message', () => {
  const counted = [];
  const tally = new WarningTally((problem) => counted.push(problem));
  tally.add({ ...ZONE, file: 'a.xml' });
  tally.add(ZONE);
  tally.flush();
  expect(counted.map(formMessage)).toEqual(['Use “Zone of times without one”. This occurs 2 times.']);
});

test('a message that replaces another is plain text', () => {
  expect(formMessage({ ...ZONE, message: 'Not --timezone.' })).toBe('Not --timezone.');
});

test('no reader or use case writes one of these options as a flag', () => {
  const flag = /^(?! *(\/\/|\/?\*)).*--(from|package|timezone|encoding|map|date|context)\b.*/gm;
  const lines = ['src/formats', 'src/profiles', 'src/service'].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .flatMap((file) => readFileSync(`${folder}/${file}`, 'utf8').match(flag) ?? []),
  );
  expect(lines).toEqual([]);
});
