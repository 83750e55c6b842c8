/** Writes the difference between what the tables hold for some subjects and their new verdicts. */
import { joined, raw, sql, type Value } from '../engines/sql.js';
import type { Table } from '../engines/table.js';
import { Tally } from '../events/indexes/totals.js';
import type { View } from '../log/collections.js';
import { stateOf, type Subject, type Subjects, type Verdict } from './subjects.js';
import { COPIES, COUNTER, COUNTERS, INCOMPLETE, MEMBERS, STANDING, SUBJECTS } from './tables.js';

/** Rows to put into one table, and keys to take out of it. */
export class Changes {
  readonly #table: Table;
  readonly #collection: number;
  #put: Value[][] = [];
  #dropped: Value[][] = [];

  /** Rows and keys are given without the collection. */
  constructor(table: Table, collection: number) {
    this.#table = table;
    this.#collection = collection;
  }

  put(...row: Value[]): void {
    this.#put.push([this.#collection, ...row]);
  }

  drop(...key: Value[]): void {
    this.#dropped.push([this.#collection, ...key]);
  }

  async save({ session }: View): Promise<void> {
    const { name, key, columns } = this.#table;
    for (const values of this.#dropped) {
      const matches = key.map((column, at) => sql`${raw(column)} = ${values[at] ?? null}`);
      await session.run(sql`DELETE FROM ${raw(name)} WHERE ${joined(matches, ' AND ')}`);
    }
    const updates = Object.keys(columns)
      .filter((column) => !key.includes(column))
      .map((column) => `${column} = excluded.${column}`);
    const onConflict =
      updates.length > 0 ? `ON CONFLICT (${key.join(', ')}) DO UPDATE SET ${updates.join(', ')}` : '';
    await session.insert(this.#table, this.#put, onConflict);
    this.#put = [];
    this.#dropped = [];
  }
}

const hasFailed = ({ limits }: Verdict) => Math.min(limits.length, 1);

export class Ledger {
  /** The packages whose members changed, each with whether it certainly has a file. */
  readonly regrouped = new Map<string, boolean>();
  readonly #view: View;
  readonly #subjects: Subjects;
  readonly #changes: Record<'subjects' | 'members' | 'copies' | 'incomplete', Changes>;
  readonly #counters = new Tally();

  constructor(view: View, subjects: Subjects) {
    const changes = (table: Table) => new Changes(table, view.collection.number);
    this.#view = view;
    this.#subjects = subjects;
    this.#changes = {
      subjects: changes(SUBJECTS),
      members: changes(MEMBERS),
      copies: changes(COPIES),
      incomplete: changes(INCOMPLETE),
    };
  }

  count(counter: number, change: number, day = 0): void {
    this.#counters.add(
      [this.#view.collection.number, counter, counter === STANDING.passed ? day : 0],
      change,
    );
  }

  /** Once for each subject. */
  enter(subject: Subject, verdict: Verdict): void {
    const { key, stored } = subject;
    const state = stateOf(subject, verdict);
    if (state === stored.state) return;
    if (state === undefined) this.#changes.subjects.drop(key);
    else this.#changes.subjects.put(key, state);
    this.#enterCopies(key, stored.verdict.copies, verdict.copies);
    this.#enterMembers(subject, verdict);
    if (verdict.incomplete === stored.verdict.incomplete) return;
    this.#changes.incomplete[verdict.incomplete ? 'put' : 'drop'](key);
    this.count(COUNTER.incomplete, verdict.incomplete - stored.verdict.incomplete);
  }

  #enterCopies(key: string, before: Verdict['copies'], after: Verdict['copies']): void {
    const gone = new Map(before.map((row) => [row[0], row]));
    for (const [copy, standing, day] of after) {
      const old = gone.get(copy);
      gone.delete(copy);
      if (old?.[1] === standing && old[2] === day) continue;
      if (old) this.count(old[1], -1, old[2]);
      this.count(standing, 1, day);
      this.#changes.copies.put(key, copy, standing, day);
    }
    for (const [copy, standing, day] of gone.values()) {
      this.count(standing, -1, day);
      this.#changes.copies.drop(key, copy);
    }
  }

  #enterMembers({ key, facts, stored }: Subject, verdict: Verdict): void {
    const same = verdict.file === stored.verdict.file && hasFailed(verdict) === hasFailed(stored.verdict);
    if (same && facts.packages === stored.packages) return;
    const before = this.#subjects.packageKeys(stored.packages);
    const after = this.#subjects.packageKeys(facts.packages);
    for (const within of before.filter((each) => !after.includes(each))) {
      this.#changes.members.drop(within, key);
      this.regrouped.set(within, this.regrouped.get(within) ?? false);
    }
    for (const within of after.filter((each) => !same || !before.includes(each))) {
      this.#changes.members.put(within, key, verdict.file, hasFailed(verdict));
      this.regrouped.set(within, verdict.file === 1 || (this.regrouped.get(within) ?? false));
    }
  }

  saveMembers(): Promise<void> {
    return this.#changes.members.save(this.#view);
  }

  async save(): Promise<void> {
    for (const changes of Object.values(this.#changes)) await changes.save(this.#view);
    await this.#counters.save(this.#view.session, COUNTERS);
  }
}

/** One of `COUNTER` that is not kept by day. */
export async function counterValue({ session, collection }: View, counter: number): Promise<number> {
  const [row] = await session.all<{ count: number }>(
    sql`SELECT count FROM counters WHERE collection = ${collection.number} AND counter = ${counter} AND day = 0`,
  );
  return row?.count ?? 0;
}
