import { join } from 'node:path';
import { expect, test } from 'vitest';
import { signingKey } from '../../src/service/admin/signing-key.js';
import { annals } from '../support/command.js';
import { emptyPostgres } from '../support/postgres.js';
import { installed } from '../support/programs.js';
import { serveScratch } from '../support/server.js';
import { desk } from './desk.js';
import { blockOf, PAGES } from './manual.js';

const SERVICE = /http:\/\/127\.0\.0\.1:8080|https:\/\/annals\.example\.org/g;
const POSTGRES = 'postgres://localhost/annals';
/** The outside program that each of these words needs. */
const NEEDS = { curl: 'curl', jq: 'jq', sha256sum: 'sha256sum', '--virus-db': 'clamscan' };

const CHECKPOINT = 'annals checkpoint --key > log.vkey; annals checkpoint > last.checkpoint';
const SIGNATURES = 'annals signatures add signatures/*.xml';
const RAZU =
  'annals ingest records --out razu --profile razu --set creator=K1 --set dataset=5 --virus-db clamav';

/** What a page takes its reader to have done already, beyond importing the example. */
const BEFORE = {
  'docs/access.md': 'annals collection create maps',
  'docs/backup.md': CHECKPOINT,
  'docs/fixity.md': 'annals ingest photos --out archive/sip-0042',
  'docs/identify.md': SIGNATURES,
  'docs/ingest.md': SIGNATURES,
  'docs/profiles.md': `${SIGNATURES}; ${RAZU}; annals convert razu/*eventlog.json --to turtle > eventlog.ttl`,
  'docs/proof.md': CHECKPOINT,
  'docs/rdf.md': 'annals convert METS.xml --to turtle > eventlog.ttl',
  'docs/sips.md': 'annals ingest photos --out sip',
};

const succeeded = (code, { status, stderr }) => expect(status, `${code}\n${stderr}`).toBe(0);
const isRun = ({ language }) => language === 'sh' || language === 'js';
const canRun = (code) =>
  Object.entries(NEEDS).every(([word, tool]) => !code.includes(word) || installed(tool));

/** A report ends with 1 when it has rows that need attention, as the example's do. */
const expectingFindings = (code) =>
  code.replace(/^annals report (failures|fixity)/gm, '{ $& || true; } | grep .');

/** The example, with the test's own servers in place of the reader's. */
async function localized(code, folder) {
  expect(
    code.replace(SERVICE, '').replaceAll(POSTGRES, ''),
    'an address that the test cannot stand in for',
  ).not.toContain('://');
  if (code.includes(POSTGRES)) code = code.replaceAll(POSTGRES, await emptyPostgres());
  if (!code.match(SERVICE)) return code;
  const key = signingKey(join(folder, 'annals-data/annals-signing.key'));
  const { url } = await serveScratch({ signingKey: key }, join(folder, 'annals-data/annals.db'));
  return code.replace(SERVICE, url);
}

for (const { path, blocks } of PAGES.filter((page) => page.blocks.some(isRun))) {
  const examples = blocks.filter(isRun);
  const before = BEFORE[path] ?? '';
  test.runIf(canRun(before + examples.map(({ code }) => code).join()))(
    `the examples of ${path} run`,
    async () => {
      const reader = desk();
      succeeded('import', await annals(['import', 'examples/letters.xml'], { cwd: reader.folder }));
      succeeded(before, await reader.sh(before));
      for (const { language, code } of examples)
        succeeded(code, await reader[language](await localized(expectingFindings(code), reader.folder)));
    },
  );
}

test('the README shows the history that its commands print', async () => {
  const { stdout } = await desk().sh(blockOf('README.md', 'sh'));
  expect(stdout.replace(/ +(ID|[\da-f-]{36})$/gm, '')).toContain(blockOf('README.md', 'text'));
});

test.runIf(installed('python3'))("the auditor's script prints the checkpoint's root", async () => {
  const { sh } = desk();
  await sh('annals import examples/letters.xml');
  const root = (await sh('annals checkpoint')).stdout.split('\n')[2];
  const script = `annals log | python3 <(cat <<'END'\n${blockOf('docs/proof.md', 'python')}END\n)`;
  expect((await sh(script)).stdout).toBe(`${root}\n`);
});
