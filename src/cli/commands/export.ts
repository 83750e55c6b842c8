import { formatNamed, WRITABLE_FORMATS } from '../../formats/table.js';
import { warningOfDanglingAgents } from '../../service/events/files/dangling-agents.js';
import type { Filters } from '../../service/events/filters.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { addFilterFlags, filtersOf } from '../flags/flags.js';
import { profileIfNamed } from '../flags/profile-flag.js';
import { printRecords } from '../output/listing.js';

interface Flags extends Filters, ConnectionFlags {
  readonly to: string;
  readonly profile?: string;
}

async function run(flags: Flags): Promise<void> {
  const to = formatNamed(flags.to, WRITABLE_FORMATS).name;
  const profile = await profileIfNamed(flags.profile);
  await withAnnals(flags, (annals) =>
    printRecords((warn) => warningOfDanglingAgents(annals.export(filtersOf(flags)), warn), { to, profile }),
  );
}

export function define(command: Command): void {
  command
    .summary('write all matching events, with their agents and objects')
    .description(
      'Writes all matching events, oldest first, with the agents and objects that they link to. A warning names each value that the format cannot hold.',
    )
    .helpGroup('Events:')
    .requiredOption('--to <format>', WRITABLE_FORMATS.map(({ name }) => name).join(', '))
    .option('--profile <name|file>', "restate the events in this profile's terms");
  addFilterFlags(addConnectionFlags(command))
    .examples(
      'annals export --package sip-42 --to mets > sip-42.xml',
      'annals export --since 2024 --to jsonld --profile razu',
    )
    .action(run);
}
