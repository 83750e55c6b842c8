// Commands and library calls that need no store.
import { readFileSync } from 'node:fs';
import { filesIn, WRITTEN_FORMATS } from '../inputs.js';
import { collect, parsed, setOf } from '../session.js';

async function askLibrary(session, profiles) {
  const { read, validate, write, AnnalsError } = session.library;
  const hearing = async (work) => {
    const problems = [];
    return { items: await collect(work((problem) => problems.push(problem))), problems };
  };
  const inputs = ['imports', 'written'].flatMap((folder) =>
    filesIn(session.path(folder)).map((name) => `${folder}/${name}`),
  );
  for (const name of [...inputs, 'half-good.jsonl'])
    await session.call(`read(${name})`, () =>
      hearing((onProblem) => read(session.path(name), { onProblem })),
    );
  await session.call('read(broken.xml)', () => collect(read(session.path('broken.xml'))), { fails: true });
  await session.call('a refusal is an AnnalsError', () =>
    collect(read(Buffer.from('?'))).catch((thrown) => thrown instanceof AnnalsError),
  );

  const written = async (name, format, profile) => {
    const { items, problems } = await hearing((onProblem) =>
      write(read(session.path(name)), format, { profile, onProblem }),
    );
    return { document: parsed(items.join('')), problems };
  };
  for (const name of ['imports/letters.xml', 'imports/awkward.jsonl'])
    for (const format of WRITTEN_FORMATS)
      await session.call(`write(${name}, ${format})`, () => written(name, format));
  for (const profile of profiles) {
    await session.call(`write(imports/letters.xml, jsonl, ${profile})`, () =>
      written('imports/letters.xml', 'jsonl', profile),
    );
    const files = ['imports/letters.xml', 'imports/awkward.jsonl'].map((name) => session.path(name));
    await session.call(`validate(${profile})`, () => validate(files, { profile, complete: true }));
  }
}

export async function askAboutFiles(session) {
  const profiles = 'bl bl-ejournals bl-newspaper bl-web nb premis premis-strict razu sdr unt'.split(' ');
  await askLibrary(session, profiles);
  for (const line of [
    'convert own-headers.csv --to json --from csv --map Wann=dateTime --map Was=type --date-order mdy --package p',
    'convert imports/latin.csv --to nb --profile nb --from-profile premis --encoding windows-1252 --timezone Europe/Oslo',
    'convert droid.csv --to premis2 --date 2024-05-01',
    'convert half-good.jsonl --to jsonl --skip-invalid',
    'validate imports/letters.xml --profile premis-strict',
    'profile show own-profile.yaml',
    'signatures add pronom',
    'signatures show --json',
    'signatures update --url {outside}/releases.json --signatures downloaded',
    'identify delivery',
    'identify delivery --json --signatures downloaded --scan-limit 100',
  ]) {
    await session.run(line);
  }
  await session.run('convert - --to csv', { input: readFileSync(session.path('imports/packed.jsonl.gz')) });
  const { stdout, args } = await session.execute('profile list');
  session.used.commands.push(args);
  await session.call('annals profile list', () => setOf(stdout.match(/^\S+/gm)));
  for (const line of [
    'validate imports/letters.xml broken.xml --profile razu --complete --json',
    'verify --db missing.db',
    'query --since never',
  ]) {
    await session.run(line, { fails: true });
  }
}
