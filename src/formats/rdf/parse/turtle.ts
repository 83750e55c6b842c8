import { EventEmitter } from 'node:events';
import { Parser, type Quad } from 'n3';
import { TripleBuffer, malformed, NO_BASE } from './parsed-terms.js';
import type { Parse } from '../read/reader.js';

/** Turtle includes N-Triples. TriG and N-Quads are read too. */
export const parseTurtle: Parse = async function* (text, { warn }) {
  const batch = new TripleBuffer(warn);
  // The parser works through each piece as it is emitted, so no stream is needed in between.
  const input = new EventEmitter();
  let fault: Error | undefined;
  new Parser({ baseIRI: NO_BASE }).parse(input, (thrown: Error | null, quad: Quad | null) => {
    if (thrown) fault ??= thrown;
    else if (quad) batch.add(quad);
  });
  const parsed = () => {
    if (!fault) return batch.take();
    const [, cause = fault.message, line] = /^(.*) on line (\d+)\.$/s.exec(fault.message) ?? [];
    throw malformed('Turtle or N-Triples', cause, line === undefined ? undefined : Number(line));
  };
  // The parser scans an unfinished literal from its start for each piece. So while no triple comes, pieces double.
  let [waiting, fedSinceTriple] = ['', 0];
  for await (const piece of text.open()) {
    waiting += piece;
    if (waiting.length < fedSinceTriple) continue;
    input.emit('data', waiting);
    const triples = parsed();
    [waiting, fedSinceTriple] = ['', triples.length > 0 ? 0 : fedSinceTriple + waiting.length];
    yield triples;
  }
  input.emit('data', `${waiting}\n`);
  input.emit('end');
  yield parsed();
};
