import type { Annals } from '../../service/annals.js';
import type { Filters } from '../../service/events/filters.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { addFilterFlags, filtersOf, wholeNumber } from '../flags/flags.js';
import { COLUMNS, printListing, type ListingFlags } from '../output/listing.js';
import { print, printJson } from '../output/output.js';

interface Flags extends Filters, ListingFlags, ConnectionFlags {
  readonly count?: boolean;
}

const TABLE_LIMIT = 50;

async function query(annals: Annals, flags: Flags): Promise<void> {
  const filters = filtersOf(flags);
  if (flags.count) {
    const count = await annals.count(filters);
    return flags.json ? printJson({ count }) : print(`${count}\n`);
  }
  const table = flags.to === undefined && !flags.json;
  const limit = flags.limit ?? (table ? TABLE_LIMIT : undefined);
  const { shown, more } = await printListing(
    (options) => annals.query(filters, options),
    Object.values(COLUMNS),
    { ...flags, limit },
  );
  if (table && shown === 0) console.error('No events match.');
  if (more && flags.limit === undefined)
    console.error(`These are the newest ${shown}. --limit shows more, and --count says how many there are.`);
}

export function define(command: Command): void {
  command
    .summary('find events, newest first')
    .description(
      'Finds events, newest first. Types and outcomes match by meaning, so one spelling finds them all.',
    )
    .helpGroup('Events:')
    .option(
      '--limit <number>',
      `at most this many (default: ${TABLE_LIMIT} in a table, else all)`,
      wholeNumber(1),
    )
    .option('--count', 'print only how many there are')
    .option('--to <format>', 'a format such as jsonl, csv or premis3 (default: a table)')
    .option('--json', 'the same as --to json; with --count, {"count"}');
  addFilterFlags(addConnectionFlags(command))
    .examples(
      'annals query --type "fixity check" --outcome failure --since 2024-03',
      'annals query --text quarantine --to csv > found.csv',
    )
    .action((flags: Flags) => withAnnals(flags, (annals) => query(annals, flags)));
}
