import { readSource } from '../../src/formats/read.js';
import { bytesSource } from '../../src/formats/source.js';
import { writeRecords } from '../../src/formats/write.js';

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Reads text, bytes or a source to its end. */
export async function readAll(input, options = {}) {
  const readings = await collect(readSource(input.open ? input : bytesSource(input), options));
  const records = readings.flatMap((reading) => reading.record ?? []);
  const ofKind = (kind) => records.filter((record) => record.kind === kind);
  return {
    records,
    events: ofKind('event'),
    agents: ofKind('agent'),
    objects: ofKind('object'),
    problems: readings.flatMap((reading) => reading.problem ?? reading.problems ?? []),
  };
}

export async function writeAll(records, format, options = {}) {
  const problems = [];
  const pieces = await collect(
    writeRecords(records, format, { warn: (problem) => problems.push(problem), ...options }),
  );
  return { text: pieces.join(''), problems };
}
