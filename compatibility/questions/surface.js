// What a version says that it offers: commands and flags, exports and their types.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { setOf } from '../session.js';

/** A flag's argument, choices, default and variable, without the words that explain it. */
function flagsIn(help) {
  const rows = help.replace(/\n {4,}/g, ' ').matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)(?: ([<[]\S*))?(.*)/gm);
  return Object.fromEntries(
    [...rows].map(([, short, name, argument = '', words]) => [
      name,
      {
        short,
        argument: argument.replace(/[^<[.]/g, ''),
        choices: setOf(/choices: ((?:"[^"]*"(?:, )?)+)/.exec(words)?.[1].match(/[^", ]+/g) ?? []),
        default: /default: ("[^"]*"|\d+(?=[,)]))/.exec(words)?.[1],
        env: /env: (\w+)/.exec(words)?.[1],
      },
    ]),
  );
}

/** Asks for the help of a command and of all below it, and gives those that do something themselves. */
async function askForHelp(session, words) {
  const line = [...words, '--help'].join(' ');
  const { status, stdout } = await session.execute(line);
  const isGroup = /^Usage: .*\[command\]$/m.test(stdout);
  const listed = isGroup ? [...stdout.split(/^Examples?:/m)[0].matchAll(/^ {2}([a-z][\w-]*)/gm)] : [];
  const commands = listed.map(([, name]) => name).filter((name) => name !== 'help');
  await session.call(`annals ${line}`, () => ({ status, flags: flagsIn(stdout), commands: setOf(commands) }));
  if (!isGroup) return [['annals', ...words].join(' ')];
  const below = [];
  for (const name of commands) below.push(...(await askForHelp(session, [...words, name])));
  return below;
}

export async function askAboutSurface(session) {
  const { library, manifest, project } = session.version;
  const commands = await askForHelp(session, []);
  await session.run('--version', { varying: [/\d+\.\d+\.\d+/g] });
  await session.call('package.json', () => ({
    type: manifest.type,
    engines: manifest.engines,
    exports: setOf(Object.keys(manifest.exports)),
  }));

  const describer = join(import.meta.dirname, '../describe-types.js');
  const { stdout } = await promisify(execFile)(process.execPath, [describer, project], {
    maxBuffer: Infinity,
  });
  const { errors, types } = JSON.parse(stdout);
  await session.call('compile program.ts', () => {
    if (errors.length > 0) throw new Error(errors.join('\n'));
  });
  await session.call('exported types', () => types);

  const annals = await library.open(session.path('empty.db'));
  await annals.close();
  const calls = [
    ...Object.keys(library).map((name) => `library.${name}`),
    ...Object.keys(annals).map((name) => `Annals.${name}`),
  ];
  session.surface = { commands, calls };
}
