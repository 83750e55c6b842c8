import { setImmediate } from 'node:timers/promises';
import { openScratchDatabase, writeScratch } from '../../spill/scratch-database.js';
import { rowsOf } from '../../spill/sqlite-rows.js';
import type { Property, Term, Triple } from '../terms.js';

/** In characters. */
const MEMORY_LIMIT = 16 * 2 ** 20;
/** What a triple costs in memory beyond its text, counted in characters too. */
const OVERHEAD = 50;
const WRITES_BETWEEN_PAUSES = 2000;

/** A subject has a row for each time that it was written out, since appending to one row would copy it each time. */
function openDisk() {
  const database = openScratchDatabase(`
    CREATE TABLE parts (subject TEXT NOT NULL, properties TEXT NOT NULL);
    CREATE INDEX by_subject ON parts (subject)`);
  return {
    database,
    append: database.prepare('INSERT INTO parts VALUES (?, ?)'),
    find: database.prepare('SELECT properties FROM parts WHERE subject = ? ORDER BY rowid'),
  };
}

const SUBJECTS = `SELECT subject FROM parts AS part
  WHERE rowid = (SELECT min(rowid) FROM parts WHERE subject = part.subject) ORDER BY rowid`;

// No term holds a bare tab or line end.
const packed = (properties: readonly Property[]) => properties.map(([p, o]) => `${p}\t${o}`).join('\n');

function unpacked(text: string): Property[] {
  return text.split('\n').map((line) => {
    const at = line.indexOf('\t');
    return [line.slice(0, at), line.slice(at + 1)];
  });
}

/** Triples by subject: in memory while they are few, then in a temporary file. Close it in a `finally`. */
export class Graph {
  readonly #memoryLimit: number;
  readonly #recent = new Map<Term, Property[]>();
  #recentSize = 0;
  #disk: ReturnType<typeof openDisk> | undefined;

  constructor(memoryLimit = MEMORY_LIMIT) {
    this.#memoryLimit = memoryLimit;
  }

  /** Wait for it before the graph is used again. */
  async add(triples: Iterable<Triple>): Promise<void> {
    for (const [subject, predicate, object] of triples) {
      const properties = this.#recent.get(subject);
      if (properties) properties.push([predicate, object]);
      else this.#recent.set(subject, [[predicate, object]]);
      this.#recentSize += (properties ? 0 : subject.length) + predicate.length + object.length + OVERHEAD;
    }
    if (this.#recentSize > this.#memoryLimit) await this.#spill();
  }

  async #spill(): Promise<void> {
    const { append } = (this.#disk ??= openDisk());
    let written = 0;
    for (const [subject, properties] of this.#recent) {
      writeScratch(append, subject, packed(properties));
      if (++written % WRITES_BETWEEN_PAUSES === 0) await setImmediate();
    }
    this.#recent.clear();
    this.#recentSize = 0;
  }

  readonly describe = (subject: Term): readonly Property[] => {
    const recent = this.#recent.get(subject) ?? [];
    if (!this.#disk) return recent;
    const parts = this.#disk.find.all(subject) as { properties: string }[];
    return parts.flatMap(({ properties }) => unpacked(properties)).concat(recent);
  };

  /** Every subject with its properties, in the order of first appearance. */
  *subjects(): Generator<readonly [Term, readonly Property[]]> {
    if (!this.#disk) return yield* this.#recent;
    const onlyRecent = new Map(this.#recent);
    for (const { subject } of rowsOf<{ subject: Term }>(this.#disk.database.prepare(SUBJECTS))) {
      onlyRecent.delete(subject);
      yield [subject, this.describe(subject)];
    }
    yield* onlyRecent;
  }

  close(): void {
    this.#disk?.database.close();
    this.#disk = undefined;
  }
}
