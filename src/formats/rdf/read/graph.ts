import { SpillMap } from '../../spill/spill-map.js';
import { bySubject, type Property, type RdfTerm, type Triple } from '../terms.js';

/** In characters. */
const MEMORY_LIMIT = 16 * 2 ** 20;
/** Adding to a subject rewrites its text, so text that has reached this length is set aside as an earlier part. */
const PART_LENGTH = 4096;
/** Begins the key of an earlier part, and no term. */
const PART = '#';

/** Triples by subject, of any number. Close it in a `finally`. */
export class Graph {
  /**
   * Each text has the key of the part before it, if any, and then a line `predicate TAB object` for each property.
   * No term holds a bare tab or line end.
   */
  readonly #texts: SpillMap;
  #parts = 0;

  constructor(memoryLimit = MEMORY_LIMIT) {
    this.#texts = new SpillMap(memoryLimit);
  }

  add(triples: Iterable<Triple>): void {
    for (const [subject, properties] of bySubject(triples)) {
      let before = this.#texts.get(subject) ?? '';
      if (before.length >= PART_LENGTH) {
        const key = `${PART}${(this.#parts += 1)}`;
        this.#texts.set(key, before);
        before = key;
      }
      this.#texts.set(subject, [before, ...properties.map(([p, o]) => `${p}\t${o}`)].join('\n'));
    }
  }

  #propertiesIn(latest: string | undefined): Property[] {
    const parts: string[][] = [];
    for (let text = latest; text;) {
      const lines = text.split('\n');
      parts.push(lines.slice(1));
      text = lines[0] && this.#texts.get(lines[0]);
    }
    return parts.reverse().flatMap((lines) => lines.map(propertyOf));
  }

  readonly describe = (subject: RdfTerm): readonly Property[] => this.#propertiesIn(this.#texts.get(subject));

  /** Every subject with its properties, in the order of first appearance. */
  *subjects(): Generator<readonly [RdfTerm, readonly Property[]]> {
    for (const [key, text] of this.#texts.entries())
      if (!key.startsWith(PART)) yield [key, this.#propertiesIn(text)];
  }

  close(): void {
    this.#texts.close();
  }
}

function propertyOf(line: string): Property {
  const at = line.indexOf('\t');
  return [line.slice(0, at), line.slice(at + 1)];
}
