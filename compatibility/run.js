// Asks the released version and today's the same questions, and exits with 1 if today's breaks a promise.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { inspect, parseArgs } from 'node:util';
import { judge } from './compare.js';
import { CORRECTIONS } from './corrections.js';
import { coverage, gaps } from './coverage.js';
import { postgres, sqlite } from './databases.js';
import { writeInputs } from './inputs.js';
import { makeStore } from './make-store.js';
import { startOutside } from './outside.js';
import { askAboutFiles } from './questions/files.js';
import { askAboutStore } from './questions/store.js';
import { askAboutSurface } from './questions/surface.js';
import { Session } from './session.js';
import { buildRelease, CHECKOUT, install, RELEASED_COMMIT } from './versions.js';

const { values: flags } = parseArgs({ options: { keep: { type: 'boolean' }, only: { type: 'string' } } });
for (const name of Object.keys(process.env)) if (name.startsWith('ANNALS_')) delete process.env[name];

const work = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'annals-compatibility-')));
const routeLog = join(work, 'routes.txt');
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(2));
process.on('exit', () => flags.keep || fs.rmSync(work, { recursive: true, force: true }));

/** Each gives its questions, and the database if they are about a store. */
const RUNS = {
  SQLite: async () => [askAboutStore, await sqlite()],
  PostgreSQL: async () => [askAboutStore, await postgres()],
  surface: async () => [askAboutSurface],
  files: async () => [askAboutFiles],
};

/** Lets the released version fill a folder and a store, and then puts `ask` to each version on a copy of them. */
async function compare(name, versions, ask, database = undefined) {
  const [folder, saved] = [join(work, name), join(work, `${name}-as-released`)];
  const [released] = versions;
  await writeInputs(folder, released);
  const outside = await startOutside(folder);
  try {
    const given = { folder, env: database?.env, facts: { outside: outside.url } };
    const made = database && (await makeStore(new Session({ ...given, version: released })));
    await database?.save();
    fs.renameSync(folder, saved);
    // No time that was stored may fall in the second at which masking begins.
    const since = Math.ceil(Date.now() / 1000 + 0.2) * 1000;
    await setTimeout(since - Date.now() + 200);

    const sessions = [];
    for (const version of versions) {
      fs.cpSync(saved, folder, { recursive: true, preserveTimestamps: true });
      await database?.reset();
      outside.takePushed();
      const session = new Session({
        ...given,
        ...made,
        version,
        since,
        routeLog: version === released && routeLog,
      });
      try {
        await ask(session, { released, database, outside });
      } catch (thrown) {
        if (version === released) throw thrown;
        session.stoppedBy = thrown;
      } finally {
        await session.stop();
      }
      fs.renameSync(folder, `${folder}-after-${version.name}`);
      fs.writeFileSync(
        `${folder}-${version.name}.json`,
        JSON.stringify(Object.fromEntries(session.answers), null, 1),
      );
      sessions.push(session);
    }
    return { name, released: sessions[0].answers, today: sessions[1].answers, sessions };
  } finally {
    outside.close();
    await database?.close();
  }
}

function faultsOf(runs) {
  const show = (value) =>
    inspect(value, { depth: 6, maxArrayLength: 10, maxStringLength: 600, breakLength: Infinity });
  const { unexplained, stale } = judge(runs, CORRECTIONS);
  const stopped = runs.filter(({ sessions }) => sessions[1].stoppedBy);
  const wasAsked = ({ run, question }) =>
    !stopped.some(({ name, today }) => name === run && !today.has(question));
  const shown = new Map();
  const isAmongFirst = ({ run, question }) =>
    shown.set(run + question, (shown.get(run + question) ?? 0) + 1).get(run + question) <= 8;
  const released = runs.map(({ sessions }) => sessions[0]);
  return [
    ...released.flatMap(({ mistakes }) => mistakes),
    ...stopped.map(
      ({ name, sessions }) =>
        `${name}: today's code could not be asked further: ${inspect(sessions[1].stoppedBy)}`,
    ),
    ...unexplained
      .filter(wasAsked)
      .filter(isAmongFirst)
      .map(
        ({ run, question, at, was, now }) =>
          `${run}: ${question}\n  at:  ${at}\n  was: ${show(was)}\n  now: ${show(now)}`,
      ),
    ...stale
      .filter(({ run }) => run || !flags.only)
      .filter(wasAsked)
      .map(
        ({ run = 'Any run', question, at, why }) =>
          `${run}: ${question}\n  A listed correction does not apply at ${at}: ${why}`,
      ),
    ...(flags.only
      ? []
      : gaps(coverage(released, released.find(({ surface }) => surface).surface, routeLog))),
  ];
}

try {
  const versions = [
    await install('released', buildRelease(), join(work, 'released')),
    await install('today', CHECKOUT, join(work, 'today')),
  ];
  const chosen = Object.keys(RUNS).filter((name) => name === (flags.only ?? name));
  if (chosen.length === 0) throw new Error(`--only takes one of ${Object.keys(RUNS).join(', ')}.`);
  // All must end before any failure is reported, so that no server is left running.
  const results = await Promise.allSettled(
    chosen.map(async (name) => compare(name, versions, ...(await RUNS[name]()))),
  );
  const errors = results.flatMap(({ reason }) => reason ?? []);
  if (errors.length > 0) throw new Error(errors.map(({ stack }) => stack).join('\n'));
  const runs = results.map(({ value }) => value);
  const faults = faultsOf(runs);
  for (const fault of faults) console.log(`${fault}\n`);
  const counts = runs.map(({ name, released }) => `${released.size} on ${name}`).join(', ');
  console.log(`Answers compared with those of ${RELEASED_COMMIT.slice(0, 7)}: ${counts}.`);
  console.log(
    faults.length > 0
      ? 'FAILED. docs/compatibility.md says what to do.'
      : `They agree, but for ${CORRECTIONS.length} listed corrections.`,
  );
  process.exitCode = faults.length > 0 ? 1 : 0;
} catch (thrown) {
  console.error(`The check could not be made. ${thrown.message}`);
  process.exitCode = 2;
}
if (flags.keep) console.log(`The stores and all answers are in ${work}.`);
