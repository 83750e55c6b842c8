import {
  allCollections,
  collectionInfo,
  configureCollection,
  createCollection,
  type CollectionInfo,
  type SettingsChange,
} from '../../service/admin/collections.js';
import type { Scope } from '../../service/scope.js';
import type { Command } from '../command.js';
import { addDbFlag, withScope, type StoreFlags } from '../flags/connection.js';
import { wholeNumber } from '../flags/flags.js';
import { profileIfNamed } from '../flags/profile-flag.js';
import { print, printJson } from '../output/output.js';
import { TextTable } from '../output/table.js';

interface Flags extends StoreFlags, Omit<SettingsChange, 'profile'> {
  readonly profile?: string;
  readonly json?: boolean;
}

async function show(found: CollectionInfo | CollectionInfo[], { json }: Flags): Promise<void> {
  const collections = [found].flat();
  const table = new TextTable<CollectionInfo>([
    { title: 'name', cell: ({ name }) => name },
    { title: 'profile', cell: ({ profile }) => profile },
    { title: 'zone', cell: ({ timezone }) => timezone },
    { title: 'public', cell: (collection) => (collection.public ? 'yes' : 'no') },
    { title: 'events', cell: ({ events }) => events },
  ]);
  await (json ? printJson(found) : print(table.format(collections)));
  for (const { name, reindexNeeded } of collections) {
    if (reindexNeeded)
      console.error(`Words have changed their meaning in ${name}. Run: annals reindex --collection ${name}`);
  }
}

async function change(
  apply: (scope: Scope, change: SettingsChange) => Promise<CollectionInfo>,
  collection: string,
  flags: Flags,
): Promise<void> {
  const { timezone, fixityInterval, fixityGrace } = flags;
  const profile = await profileIfNamed(flags.profile);
  const settings = { profile, timezone, fixityInterval, fixityGrace, public: flags.public };
  await show(await withScope({ ...flags, collection }, (scope) => apply(scope, settings)), flags);
}

function addSettingFlags(command: Command): Command {
  return command
    .option('--profile <name|file>', 'the rules that everything coming in must meet')
    .option('--timezone <zone>', 'the zone of times that have none')
    .option('--public', 'let anyone read its events')
    .option('--no-public', 'ask readers for credentials')
    .option('--fixity-interval <days>', 'after how many days a fixity check is due', wholeNumber(1))
    .option('--fixity-grace <days>', 'after how many more days it is overdue', wholeNumber(0));
}

export function define(command: Command): void {
  command
    .summary('create, list and change collections')
    .description(
      'A collection is one log, with its own profile, time zone and access rights. "default" always exists.',
    )
    .helpGroup('Administration:')
    .examples('annals collection create newspapers --profile bl-newspaper --timezone Europe/London');
  const subcommand = (signature: string, description: string) =>
    addDbFlag(command.command(signature).description(description).option('--json', 'print JSON'));
  addSettingFlags(
    subcommand('create <name>', 'make a collection; by default with the profile premis, in UTC'),
  )
    .examples('annals collection create maps --profile razu')
    .action((name: string, flags: Flags) => change(createCollection, name, flags));
  addSettingFlags(subcommand('set <name>', 'change settings, for what comes in from now on'))
    .examples('annals collection set default --timezone Europe/Oslo')
    .action((name: string, flags: Flags) => change(configureCollection, name, flags));
  subcommand('list', 'list the collections')
    .examples('annals collection list --json')
    .action(async (flags: Flags) =>
      show(await withScope(flags, ({ store }) => allCollections(store)), flags),
    );
  subcommand('show <name>', 'show one collection')
    .examples('annals collection show default --json')
    .action(async (collection: string, flags: Flags) =>
      show(await withScope({ ...flags, collection }, collectionInfo), flags),
    );
}
