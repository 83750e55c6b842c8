import { CommanderError } from 'commander';
import { readdirSync } from 'node:fs';
import { AnnalsError, codeOf } from '../premis/problem.js';
import { VERSION } from '../premis/product.js';
import { Command } from './command.js';
import { printProblems } from './output/output.js';

/** What each file in `commands/` exports. The file has the command's name. */
interface CommandModule {
  readonly define: (command: Command) => void;
}

const COMMANDS = new URL('commands/', import.meta.url);

/** Sets the exit status: 0 when done, 1 when the input or a check failed, 2 for wrong usage. */
export async function runProgram(args: readonly string[]): Promise<void> {
  // A closed pipe, as when the output goes to `head`, is no failure.
  process.stdout.on('error', (thrown: Error) => {
    if (codeOf(thrown) !== 'EPIPE') console.error(`annals: the output cannot be written: ${thrown.message}`);
    process.exit(codeOf(thrown) === 'EPIPE' ? process.exitCode : 1);
  });
  const program = new Command('annals')
    .description('The event log of a digital archive.')
    .version(VERSION)
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the options and an example.')
    .exitOverride();

  // Only the command that is asked for is loaded, so that it starts quickly.
  const names = readdirSync(COMMANDS).flatMap((file) => /^(.+)\.js$/.exec(file)?.[1] ?? []);
  const asked = names.filter((name) => name === args[0]);
  for (const name of asked.length > 0 ? asked : names) {
    const { define } = (await import(new URL(`${name}.js`, COMMANDS).href)) as CommandModule;
    define(program.command(name));
  }

  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (thrown) {
    if (thrown instanceof CommanderError) {
      process.exitCode = thrown.exitCode === 0 ? 0 : 2;
    } else if (thrown instanceof AnnalsError) {
      printProblems(thrown.problems);
      process.exitCode = thrown.kind === 'usage' ? 2 : 1;
    } else {
      throw thrown;
    }
  }
}
