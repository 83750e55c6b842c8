import type { DatabaseSyncInstance, StatementSyncInstance } from '@photostructure/sqlite';
import { failure, messageOf } from '../../premis/problem.js';
import type { Property, Term, Triple } from './terms.js';

/** In characters. */
const MEMORY_LIMIT = 16 * 2 ** 20;
/** What a triple costs in memory beyond its text, counted in characters too. */
const OVERHEAD = 50;

interface Disk {
  readonly database: DatabaseSyncInstance;
  readonly append: StatementSyncInstance;
  readonly find: StatementSyncInstance;
}

async function openDisk(): Promise<Disk> {
  const { DatabaseSync } = await import('@photostructure/sqlite');
  // With an empty name SQLite makes a private temporary file, which not even a killed process leaves behind.
  const database = new DatabaseSync('');
  database.exec(`
    PRAGMA journal_mode = OFF;
    PRAGMA cache_size = -32000;
    CREATE TABLE nodes (subject TEXT NOT NULL UNIQUE, properties TEXT NOT NULL);
    BEGIN`);
  return {
    database,
    append: database.prepare(`INSERT INTO nodes VALUES (?, ?)
      ON CONFLICT (subject) DO UPDATE SET properties = properties || char(10) || excluded.properties`),
    find: database.prepare('SELECT properties FROM nodes WHERE subject = ?'),
  };
}

function column(row: unknown, name: string): string | undefined {
  const value: unknown = typeof row === 'object' && row !== null ? Reflect.get(row, name) : undefined;
  return typeof value === 'string' ? value : undefined;
}

// No term holds a bare tab or line end.
const packed = (properties: readonly Property[]) => properties.map(([p, o]) => `${p}\t${o}`).join('\n');

function unpacked(text = ''): Property[] {
  return (text === '' ? [] : text.split('\n')).map((line) => {
    const at = line.indexOf('\t');
    return [line.slice(0, at), line.slice(at + 1)];
  });
}

/** Triples by subject: in memory while they are few, then in a temporary file. Close it in a `finally`. */
export class Graph {
  readonly #memoryLimit: number;
  #recent = new Map<Term, Property[]>();
  #recentSize = 0;
  #disk: Disk | undefined;

  constructor(memoryLimit = MEMORY_LIMIT) {
    this.#memoryLimit = memoryLimit;
  }

  async add(triples: Iterable<Triple>): Promise<void> {
    for (const [subject, predicate, object] of triples) {
      const properties = this.#recent.get(subject);
      if (properties) properties.push([predicate, object]);
      else this.#recent.set(subject, [[predicate, object]]);
      this.#recentSize += predicate.length + object.length + OVERHEAD;
    }
    if (this.#recentSize > this.#memoryLimit) this.#spill((this.#disk ??= await openDisk()));
  }

  #spill(disk: Disk): void {
    try {
      for (const [subject, properties] of this.#recent) disk.append.run(subject, packed(properties));
    } catch (thrown) {
      const message = `A temporary file cannot be written (${messageOf(thrown)}). Free some space, or set TMPDIR.`;
      throw failure('unavailable', 'spool-failed', message);
    }
    this.#recent = new Map();
    this.#recentSize = 0;
  }

  readonly describe = (subject: Term): readonly Property[] => {
    const recent = this.#recent.get(subject) ?? [];
    return this.#disk ? [...unpacked(column(this.#disk.find.get(subject), 'properties')), ...recent] : recent;
  };

  /** Every subject with its properties, in the order of first appearance. */
  *subjects(): Generator<readonly [Term, readonly Property[]]> {
    if (!this.#disk) return yield* this.#recent;
    this.#spill(this.#disk);
    for (const row of this.#disk.database.prepare('SELECT * FROM nodes ORDER BY rowid').iterate()) {
      yield [column(row, 'subject') ?? '', unpacked(column(row, 'properties'))];
    }
  }

  close(): void {
    this.#disk?.database.close();
    this.#disk = undefined;
  }
}
