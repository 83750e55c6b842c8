import type { AgentInput } from '../../formats/json/record.js';
import { identifierOf } from '../../premis/identifiers.js';
import { compact, type StoredAgent } from '../../premis/model.js';
import type { Annals } from '../../service/annals.js';
import { isChangedMeanwhile } from '../../service/events/preconditions.js';
import { allPages } from '../../service/paging.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { repeated } from '../flags/flags.js';
import { print, printJson, printProblems } from '../output/output.js';
import { TextTable } from '../output/table.js';

interface Flags extends ConnectionFlags {
  readonly identifier?: readonly string[];
  readonly name?: readonly string[];
  readonly type?: string;
  readonly version?: string;
  readonly note?: readonly string[];
  readonly reason?: string;
  readonly json?: boolean;
}

const newTable = () =>
  new TextTable<StoredAgent>([
    { title: 'name', cell: ({ names }) => names?.[0], most: 50 },
    { title: 'type', cell: ({ type }) => type, most: 20 },
    { title: 'version', cell: ({ version }) => version, most: 20 },
    { title: 'identifier', cell: ({ identifiers }) => identifiers?.[0]?.value },
    { title: 'package', cell: (agent) => agent.package, most: 40 },
    { title: 'id', cell: ({ id }) => id },
  ]);

function show(agent: StoredAgent, { json }: Flags): Promise<void> {
  return json ? printJson(agent) : print(newTable().format([agent]));
}

function membersOf({ identifier, name, type, version, note }: Flags): AgentInput {
  return compact({ identifiers: identifier?.map(identifierOf), names: name, type, version, notes: note });
}

async function list(annals: Annals, { json }: Flags): Promise<void> {
  const table = newTable();
  const all: StoredAgent[] = [];
  for await (const { agents } of allPages((cursor) => annals.agents({ cursor, limit: 1000 }))) {
    if (json) all.push(...agents);
    else await print(table.format(agents));
  }
  if (json) await printJson(all);
}

async function create(annals: Annals, identifier: string | undefined, flags: Flags): Promise<void> {
  const identifiers = [...(identifier === undefined ? [] : [identifier]), ...(flags.identifier ?? [])];
  const named = {
    ...flags,
    identifier: identifiers.length > 0 ? identifiers : flags.name?.slice(0, 1),
    name: flags.name ?? identifiers.slice(0, 1),
  };
  const { agent, created, problems } = await annals.registerAgent(membersOf(named));
  printProblems(problems);
  if (!created) console.error('This agent was registered already.');
  await show(agent, flags);
}

const MOST_TRIES = 10;

/** The whole agent is written back, so it is read again if someone else changed it in between. */
async function amendMembers(annals: Annals, name: string, flags: Flags): ReturnType<Annals['amendAgent']> {
  for (let tries = 1; ; tries += 1) {
    const agent = await annals.agent(name);
    const options = { reason: flags.reason, ifSequence: agent.sequence };
    try {
      return await annals.amendAgent(agent.id, { ...agent, ...membersOf(flags) }, options);
    } catch (thrown) {
      if (!isChangedMeanwhile(thrown) || tries === MOST_TRIES) throw thrown;
    }
  }
}

async function set(annals: Annals, name: string, flags: Flags): Promise<void> {
  const { record, problems } = await amendMembers(annals, name, flags);
  printProblems(problems);
  await show(record, flags);
}

function addMemberFlags(command: Command): Command {
  return command
    .option('--name <name>', 'its name (repeatable)', repeated)
    .option('--identifier <id>', 'an identifier by which events link to it (repeatable)', repeated)
    .option('--type <type>', 'software, person, organization or hardware')
    .option('--version <version>', 'its version')
    .option('--note <text>', 'anything else about it (repeatable)', repeated);
}

export function define(command: Command): void {
  const example = 'annals agent create clamav --name ClamAV --type software --version 1.4.6';
  command
    .summary('register, list and change agents')
    .description('The registry of the people, organizations and programs that events link to.')
    .helpGroup('Events:')
    .examples(example);
  const subcommand = (signature: string, description: string) =>
    addConnectionFlags(command.command(signature).description(description).option('--json', 'print JSON'));
  const acting =
    <Name>(act: (annals: Annals, name: Name, flags: Flags) => Promise<void>) =>
    (name: Name, flags: Flags) =>
      withAnnals(flags, (annals) => act(annals, name, flags));
  const reason = ['--reason <text>', 'why; kept in the log'] as const;

  addMemberFlags(subcommand('create [identifier]', 'register an agent; doing so twice keeps one'))
    .examples(example)
    .action(acting(create));
  subcommand('list', 'list the agents, by name')
    .examples('annals agent list')
    .action((flags: Flags) => withAnnals(flags, (annals) => list(annals, flags)));
  subcommand('show <agent>', 'show one, by its id or an identifier')
    .examples('annals agent show clamav --json')
    .action(acting(async (annals, name: string, flags) => show(await annals.agent(name), flags)));
  addMemberFlags(subcommand('set <agent>', 'amend the members that are given'))
    .option(...reason)
    .examples('annals agent set clamav --note "Runs nightly"')
    .action(acting(set));
  subcommand('retract <agent>', 'take one out of the registry; events keep their links')
    .option(...reason)
    .examples('annals agent retract clamav --reason "Entered twice"')
    .action(acting((annals, name: string, flags) => annals.retractAgent(name, { reason: flags.reason })));
}
