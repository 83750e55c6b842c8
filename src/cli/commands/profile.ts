import { isShipped, loadShippedProfile, SHIPPED_PROFILES, shippedText } from '../../service/profile-files.js';
import type { Command } from '../command.js';
import { profileNamed } from '../flags/profile-flag.js';
import { print, printJson } from '../output/output.js';

interface Flags {
  readonly json?: boolean;
  readonly resolved?: boolean;
}

async function list({ json }: Flags): Promise<void> {
  const profiles = await Promise.all(SHIPPED_PROFILES.map(loadShippedProfile));
  const rows = profiles.map(({ definition: { name, title = '', description } }) => ({
    name,
    title,
    description,
  }));
  if (json) return printJson(rows);
  const width = Math.max(...rows.map(({ name }) => name.length));
  return print(rows.map(({ name, title }) => `${name.padEnd(width)}  ${title}\n`));
}

async function show(nameOrPath: string, { json, resolved }: Flags): Promise<void> {
  const { definition } = await profileNamed(nameOrPath);
  if (json) return printJson(definition);
  if (isShipped(nameOrPath) && !resolved) return print(await shippedText(nameOrPath));
  const { stringify } = await import('yaml');
  return print(stringify(definition, { aliasDuplicateObjects: false }));
}

export function define(command: Command): void {
  command
    .summary("list and show institutions' rules")
    .description("A profile states one institution's words and rules. Start your own from a shipped one.")
    .helpGroup('Files:')
    .examples('annals profile list', 'annals profile show nb > ours.yaml');
  command
    .command('list')
    .description('List the profiles that come with Annals.')
    .option('--json', 'print JSON')
    .examples('annals profile list')
    .action(list);
  command
    .command('show')
    .description('Print a shipped profile; or check your own, and print it with all that it inherits.')
    .argument('<name|file>', 'a shipped profile, or your own file')
    .option('--resolved', 'print a shipped profile with all that it inherits')
    .option('--json', 'print JSON, with all that it inherits')
    .examples('annals profile show bl-web --resolved', 'annals profile show ours.yaml')
    .action(show);
}
