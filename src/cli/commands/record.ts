import { randomUUID } from 'node:crypto';
import type { EventInput } from '../../formats/json/record.js';
import { bytesSource } from '../../formats/source.js';
import { identifierOf, uuidOf } from '../../premis/identifiers.js';
import { compact } from '../../premis/model.js';
import { AnnalsError, error, failure, isError, type Problem } from '../../premis/problem.js';
import type { Annals } from '../../service/annals.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { repeated } from '../flags/flags.js';
import { print, printJson, printProblems } from '../output/output.js';
import { commandLine, watchCommand, type RunResult } from '../watched-command.js';

interface Flags extends ConnectionFlags {
  readonly type: string;
  readonly outcome?: string;
  readonly object?: readonly string[];
  readonly agent?: readonly string[];
  readonly package?: string;
  readonly detail?: readonly string[];
  readonly note?: readonly string[];
  readonly date?: string;
  readonly timezone?: string;
  readonly identifier?: string;
  readonly json?: boolean;
}

function eventOf(flags: Flags, words: readonly string[], run?: RunResult): EventInput {
  const notes = (...texts: readonly (string | undefined)[]) =>
    texts.flatMap((text) => (text ? { text } : []));
  const outcome = compact({
    value: flags.outcome ?? (run && (run.succeeded ? 'success' : 'failure')),
    details: notes(
      ...(flags.note ?? []),
      run?.ending,
      run?.output,
      run?.errors && `standard error: ${run.errors}`,
    ),
  });
  return compact({
    identifier: identifierOf(flags.identifier ?? randomUUID()),
    type: flags.type,
    startDateTime: run?.started.toISOString(),
    dateTime: run?.ended.toISOString() ?? flags.date,
    details: notes(...(flags.detail ?? []), commandLine(words)),
    outcomes: Object.keys(outcome).length > 0 ? [outcome] : [],
    agents: flags.agent?.map(identifierOf),
    objects: flags.object?.map(identifierOf),
    package: flags.package,
  });
}

/** The errors that the event would meet if the command ended so. Rules about its output cannot be tried yet. */
async function errorsIf(
  annals: Annals,
  words: readonly string[],
  flags: Flags,
  succeeded: boolean,
): Promise<Problem[]> {
  const now = new Date();
  const ending = `exit status ${succeeded ? 0 : 1}`;
  const event = eventOf(flags, words, {
    started: now,
    ended: now,
    ending,
    succeeded,
    output: '',
    errors: '',
  });
  const source = bytesSource(JSON.stringify(event));
  const { problems } = await annals.import(source, { from: 'json', timezone: flags.timezone, dryRun: true });
  const identifier = flags.identifier ?? '';
  if (uuidOf(identifier) && problems.some(({ code }) => code === 'identifier-reused'))
    return [error('identifier-taken', `Another event has the UUID ${identifier}. Give this one its own.`)];
  return problems
    .filter((problem) => isError(problem) && problem.field !== 'outcomeDetail')
    .map(({ file, line, event, ...problem }) => problem);
}

/** A command whose event would be refused, however it ended, is not run. */
async function checkBeforehand(annals: Annals, words: readonly string[], flags: Flags): Promise<void> {
  const onSuccess = await errorsIf(annals, words, flags, true);
  const onFailure = await errorsIf(annals, words, flags, false);
  if (onSuccess.length > 0 && onFailure.length > 0) {
    console.error('The command was not run, since its event would be refused.');
    throw new AnnalsError('input', onSuccess);
  }
  const [risk] = [...onSuccess, ...onFailure];
  if (!risk) return;
  const message = `If the command ${onFailure.length > 0 ? 'fails' : 'succeeds'}, its event will be refused: ${risk.message}`;
  printProblems([{ ...risk, severity: 'warning', message }]);
}

async function record(annals: Annals, words: readonly string[], flags: Flags): Promise<void> {
  if (words.length > 0) await checkBeforehand(annals, words, flags);
  const run =
    words.length > 0 ? await watchCommand(words, flags.json ? process.stderr : process.stdout) : undefined;
  const event = eventOf(flags, words, run);
  const receipt = await annals.record(event, { timezone: flags.timezone }).catch((thrown: unknown) => {
    if (run)
      console.error(
        `The command ran, but its event was not stored. Mend any fault in this line, and give it to "annals import":\n${JSON.stringify(event)}`,
      );
    throw thrown;
  });
  const [{ id } = { id: '' }] = receipt.events;
  printProblems(receipt.problems);
  if (flags.json) await printJson({ id, ...receipt });
  else if (run) console.error(`Recorded ${id} (${run.ending}).`);
  else await print(`${id}\n`);
  if (run?.succeeded === false) process.exitCode = 1;
}

async function run(words: readonly string[], flags: Flags): Promise<void> {
  // Without this, `--type virus check` would run a program called "check".
  if (words.length > 0 && process.argv.at(-words.length - 1) !== '--') {
    throw failure(
      'usage',
      'invalid-option',
      `"${words.join(' ')}" belongs to no flag. Put a value with spaces in quotes, and a command after --.`,
    );
  }
  if (words.length > 0 && flags.date !== undefined)
    throw failure('usage', 'invalid-option', 'A command gives the event its own times. Leave out --date.');
  await withAnnals(flags, (annals) => record(annals, words, flags));
}

export function define(command: Command): void {
  command
    .summary('record one event, or run a command and record it')
    .description(
      'Records one event, and prints its id. After --, runs a command and records its times, exit status and output; if that fails, so does this, with status 1.',
    )
    .helpGroup('Events:')
    .usage('--type <type> [options] [-- command...]')
    .argument('[command...]', 'a program and its arguments; no shell reads them')
    .requiredOption('--type <type>', 'what happened, such as "fixity check"')
    .option(
      '--outcome <outcome>',
      'such as success, warning or failure (default: by the exit status of the command)',
    )
    .option('--object <id>', 'an object that it happened to (repeatable)', repeated)
    .option('--agent <id>', 'who or what did it (repeatable)', repeated)
    .option('--package <id>', 'its package; without --object the event is about all of it')
    .option('--detail <text>', 'more about what was done (repeatable)', repeated)
    .option('--note <text>', 'more about the outcome (repeatable)', repeated)
    .option('--date <date>', 'when it happened (default: now)')
    .option('--timezone <zone>', "the zone of a date that has none (default: the collection's)")
    .option(
      '--identifier <id>',
      "the event's own identifier (default: a new UUID); the same UUID makes a retry safe",
    )
    .option('--json', 'print the receipt as JSON');
  addConnectionFlags(command)
    .examples(
      'annals record --type replication --outcome success --object ark:/99999/x1',
      'annals record --type "virus check" --package sip-42 --agent clamav -- clamscan -r sip-42',
    )
    .action(run);
}
