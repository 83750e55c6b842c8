// A program against the released types. It is compiled against both versions, and never run.
import * as annals from 'annals';
import type { Annals, EventInput, FailureKind, Filters, Source, StoredEvent } from 'annals';

const event: EventInput = { type: 'fixity check', outcome: 'success', object: 'ark:/99999/x1' };
const filters: Filters = { type: ['fix'], recordedSince: '2024', text: 'word' };
const source: Source = {
  name: 'events.json',
  async *open() {
    yield Buffer.from('[]');
  },
};

export async function store(log: Annals): Promise<string[]> {
  const { events } = await log.record([event], { timezone: 'UTC' });
  await log.append([{ kind: 'event', type: 'capture' }]);
  const summary: annals.ImportSummary = await log.import(source, {
    dryRun: true,
    batch: 'ours',
    map: { Was: 'type' },
    onProgress: (progress: annals.ImportProgress) => console.log(progress),
  });
  const amended: StoredEvent = (await log.amend('id', event, { reason: 'Misread' })).record;
  await log.retract(amended.id);
  const { agent, created } = await log.registerAgent({ names: ['ClamAV'] });
  if (created) await log.amendAgent(agent.id, { names: ['Clam'] });
  await log.retractAgent(agent.id, { reason: 'Twice' });
  const sip: annals.IngestSummary = await annals.ingest(log, 'photos', { out: 'sip', tools: false });
  console.log(sip, summary.stored + summary.duplicates + summary.rejected);
  return events.map(({ id }) => id);
}

export async function find(log: Annals): Promise<number> {
  const page = await log.query(filters, { limit: 5, order: 'oldest' });
  const next: string | null = page.next;
  await log.history({ object: 'x' }, { cursor: next ?? undefined });
  for await (const piece of annals.write(log.export(filters), 'turtle')) process.stdout.write(piece);
  for await (const line of log.log({ after: 1 })) console.log(line.length);
  const { size, root } = await log.checkpoint();
  console.log(root, await log.prove('id', { size }), await log.proveConsistency(1, size));
  console.log(await log.report('failures', { unresolved: true }), await log.stats(), await log.info());
  console.log(await log.event('id'), await log.versions('id'), await log.agents(), await log.agent('id'));
  // @ts-expect-error The types are real, so a filter that does not exist is refused.
  await log.count({ colour: 'red' });
  return log.collection('maps').count();
}

export async function main(): Promise<FailureKind | undefined> {
  try {
    for await (const record of annals.read(new Uint8Array(), { from: 'csv' })) console.log(record.kind);
    const valid: boolean = (await annals.validate(['a.xml'], { profile: 'nb', complete: true })).valid;
    const log = valid
      ? await annals.open()
      : await annals.connect('https://example.org', 'token', { retries: 0 });
    await log.close();
  } catch (thrown) {
    if (thrown instanceof annals.AnnalsError) return thrown.kind;
  }
  throw new annals.AnnalsError('input', [{ severity: 'error', code: 'ours', message: 'Ours.' }]);
}
