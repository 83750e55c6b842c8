import { counted } from '../../premis/display-text.js';
import type { PushOptions } from '../../publish/push/push.js';
import type { Command } from '../command.js';
import { addStoreFlags, withScope, type StoreFlags } from '../flags/connection.js';
import { print, printable, printJson } from '../output/output.js';

type Flags = StoreFlags & PushOptions & { readonly json?: boolean };

async function run(sip: string | undefined, flags: Flags): Promise<void> {
  const { push } = await import('../../publish/push/push.js');
  const { printWarnings } = await import('../output/ingest-output.js');
  const { pushSourceOf } = await import('../../service/events/push-source.js');
  const summary = await withScope(flags, (scope) => push(pushSourceOf(scope), { ...flags, sip }), {
    existing: sip === undefined,
  });
  const { complete, destination, sent, removed } = summary;
  if (!complete) process.exitCode = 1;
  printWarnings(summary);
  if (flags.json) return printJson(summary);
  const state = complete ? 'It is up to date.' : 'It is not up to date; the next push goes on from here.';
  await print(
    `Sent ${counted(sent, 'record')} and ${counted(removed, 'removal')} to ${printable(destination)}. ${state}\n`,
  );
}

export function define(command: Command): void {
  command
    .summary('send events to a triple store or a search index')
    .description(
      "Sends a collection's events, agents and objects, or a SIP's metadata files and event log, going on from where the last push stopped. Credentials come from ANNALS_PUSH_USER and ANNALS_PUSH_PASSWORD, ANNALS_PUSH_TOKEN or ANNALS_PUSH_API_KEY.",
    )
    .helpGroup('Events:')
    .argument('[sip]', "a sealed SIP's folder, to push in place of the collection")
    .option('--sparql <url>', 'a SPARQL 1.1 update endpoint')
    .option('--graph <iri>', 'the named graph (default: the default graph)')
    .option('--elasticsearch <url>', 'an Elasticsearch or OpenSearch cluster')
    .option('--index <name>', 'the index (default: "annals-COLLECTION")')
    .option('--restart', 'send everything again')
    .option('--json', 'print the summary as JSON');
  addStoreFlags(command)
    .examples(
      'annals push --sparql http://localhost:7878/update --graph https://example.org/graph/events',
      'annals push sip --elasticsearch http://localhost:9200 --index metadata',
    )
    .action(run);
}
