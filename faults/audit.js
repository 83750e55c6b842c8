import { startAnnals } from './service.js';

/** Holds a log's entries against what the clients were told. Every count must be 0. */
export function discrepancies(entries, { acknowledged, abandoned }) {
  const sequences = new Map(entries.map(({ record, sequence }) => [record.identifier.value, sequence]));
  return {
    lost: [...acknowledged].filter(([id, sequence]) => sequences.get(id) !== sequence).length,
    doubled: entries.length - sequences.size,
    gaps: entries.filter(({ sequence }, at) => sequence !== (entries[at - 1]?.sequence ?? 0) + 1).length,
    'partly stored requests': abandoned.filter((ids) => new Set(ids.map((id) => sequences.has(id))).size > 1)
      .length,
  };
}

async function outputOf(args) {
  const { lines, ended } = startAnnals(args);
  const output = [];
  for await (const line of lines) output.push(line);
  const { status, log } = await ended;
  if (status !== 0) throw new Error(`annals ${args[0]} failed:\n${output.slice(-20).join('\n')}\n${log}`);
  return output;
}

/** Throws unless the store is as the clients were promised and `annals verify` passes. Returns the figures. */
export async function audit(db, traffic, harvested = undefined) {
  const lines = await outputOf(['log', '--db', db]);
  const found = discrepancies(
    lines.map((line) => JSON.parse(line)),
    traffic,
  );
  if (harvested) {
    const places = Array.from({ length: Math.max(lines.length, harvested.length) }, (_, at) => at);
    found['missed by the harvester'] = places.filter((at) => lines[at] !== harvested[at]).length;
  }
  if (Object.values(found).some((count) => count > 0))
    throw new Error(`The log is wrong: ${JSON.stringify(found)}`);
  await outputOf(['verify', '--db', db]);
  return {
    acknowledged: traffic.acknowledged.size,
    'in the log': lines.length,
    'found stored on a retry': traffic.foundOnRetry,
    ...Object.fromEntries([...traffic.refusals].map(([answer, count]) => [`requests: ${answer}`, count])),
    ...found,
    'annals verify': 'passes',
  };
}
