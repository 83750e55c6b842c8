import { isPackageWide, type StoredEvent, type StoredObject } from '../../premis/model.js';
import { failure } from '../../premis/problem.js';
import { notesOf } from '../../premis/terms/labels.js';
import type { Annals } from '../../service/annals.js';
import type { QueryOptions } from '../../service/events/query.js';
import type { Command } from '../command.js';
import { addConnectionFlags, withAnnals, type ConnectionFlags } from '../flags/connection.js';
import { COLUMNS, printListing, type ListingFlags } from '../output/listing.js';
import { print, printable, printProblems } from '../output/output.js';

interface Flags extends ListingFlags, ConnectionFlags {
  readonly package?: string;
}

function noteOf(event: StoredEvent): string {
  const [note = ''] = notesOf(event);
  return isPackageWide(event) ? `(whole package) ${note}` : note;
}

function heading({ name, identifiers, formats, size, package: within }: StoredObject): string {
  const [format] = formats ?? [];
  const facts = [
    format?.name ?? format?.key,
    size !== undefined && `${size} bytes`,
    within && `in ${within}`,
  ].filter(Boolean);
  const title = name ?? identifiers?.[0]?.value ?? '';
  return `${printable(facts.length > 0 ? `${title} (${facts.join(', ')})` : title)}\n\n`;
}

async function history(annals: Annals, object: string | undefined, flags: Flags): Promise<void> {
  const table = flags.to === undefined && !flags.json;
  const read = async (options: QueryOptions) => {
    const page = await annals.history({ object, package: flags.package }, options);
    if (options.cursor !== undefined) return page;
    printProblems(page.problems);
    const [subject] = page.subject;
    if (table && subject && page.problems.length === 0) await print(heading(subject));
    return page;
  };
  const { time, type, outcome, agent, id } = COLUMNS;
  const columns = [
    time,
    type,
    outcome,
    ...(object === undefined ? [COLUMNS.object] : []),
    agent,
    { title: 'note', cell: noteOf, most: 60 },
    id,
  ];
  const { shown } = await printListing(read, columns, flags);
  if (shown === 0)
    console.error(
      printable(
        `No events are known for ${object ?? flags.package}. "annals query --text" searches more widely.`,
      ),
    );
}

export function define(command: Command): void {
  command
    .summary('what happened to an object or a package')
    .description(
      "Shows an object's events, oldest first, with those that are about its whole package. With only --package, shows all of the package's events.",
    )
    .helpGroup('Events:')
    .argument('[object]', 'any of its identifiers, or else its file name')
    .option('--package <id>', 'the package, in which a local identifier holds')
    .option('--to <format>', 'a format such as jsonl, csv or premis3 (default: a table)')
    .option('--json', 'the same as --to json');
  addConnectionFlags(command)
    .examples('annals history ark:/99999/x1', 'annals history img0001 --package sip-42 --to csv')
    .action((object: string | undefined, flags: Flags) => {
      if (!object && !flags.package)
        throw failure('usage', 'invalid-option', 'Name an object, a package with --package, or both.');
      return withAnnals(flags, (annals) => history(annals, object, flags));
    });
}
