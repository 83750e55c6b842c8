/** Writes the difference between what the tables hold for some subjects and their new assessments. */
import { sql, type Value } from '../engines/sql.js';
import { deleteRow, numberFrom, upsert } from '../engines/statements.js';
import type { Table } from '../engines/table.js';
import { Tally } from '../events/indexes/totals.js';
import type { View } from '../log/collections.js';
import { serializedState, type Assessment, type Subject, type Subjects } from './subjects.js';
import { COPIES, COUNTER, COUNTERS, FIXITY_STATUS, INCOMPLETE, MEMBERS, SUBJECTS } from './tables.js';

/** Rows to put into one table, and keys to take out of it. */
export class TableChanges {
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
    for (const key of this.#dropped) await deleteRow(session, this.#table, key);
    await upsert(session, this.#table, this.#put);
    this.#put = [];
    this.#dropped = [];
  }
}

const hasFailed = ({ limits }: Assessment) => Math.min(limits.length, 1);

export class AssessmentWriter {
  /** The packages whose members changed, each with whether it certainly has a file. */
  readonly regrouped = new Map<string, boolean>();
  readonly #view: View;
  readonly #subjects: Subjects;
  readonly #changes: Record<'subjects' | 'members' | 'copies' | 'incomplete', TableChanges>;
  readonly #counters = new Tally();

  constructor(view: View, subjects: Subjects) {
    const changes = (table: Table) => new TableChanges(table, view.collection.number);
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
      [this.#view.collection.number, counter, counter === FIXITY_STATUS.passed ? day : 0],
      change,
    );
  }

  /** Once for each subject. */
  enter(subject: Subject, assessment: Assessment): void {
    const { key, stored } = subject;
    const state = serializedState(subject, assessment);
    if (state === stored.state) return;
    if (state === undefined) this.#changes.subjects.drop(key);
    else this.#changes.subjects.put(key, state);
    this.#enterCopies(key, stored.assessment.copies, assessment.copies);
    this.#enterMembers(subject, assessment);
    if (assessment.incomplete === stored.assessment.incomplete) return;
    this.#changes.incomplete[assessment.incomplete ? 'put' : 'drop'](key);
    this.count(COUNTER.incomplete, assessment.incomplete - stored.assessment.incomplete);
  }

  #enterCopies(key: string, before: Assessment['copies'], after: Assessment['copies']): void {
    const gone = new Map(before.map((row) => [row[0], row]));
    for (const [copy, status, day] of after) {
      const old = gone.get(copy);
      gone.delete(copy);
      if (old?.[1] === status && old[2] === day) continue;
      if (old) this.count(old[1], -1, old[2]);
      this.count(status, 1, day);
      this.#changes.copies.put(key, copy, status, day);
    }
    for (const [copy, status, day] of gone.values()) {
      this.count(status, -1, day);
      this.#changes.copies.drop(key, copy);
    }
  }

  #enterMembers({ key, facts, stored }: Subject, assessment: Assessment): void {
    const same =
      assessment.file === stored.assessment.file && hasFailed(assessment) === hasFailed(stored.assessment);
    if (same && facts.packages === stored.packages) return;
    const before = this.#subjects.packageKeys(stored.packages);
    const after = this.#subjects.packageKeys(facts.packages);
    for (const within of before.filter((each) => !after.includes(each))) {
      this.#changes.members.drop(within, key);
      this.regrouped.set(within, this.regrouped.get(within) ?? false);
    }
    for (const within of after.filter((each) => !same || !before.includes(each))) {
      this.#changes.members.put(within, key, assessment.file, hasFailed(assessment));
      this.regrouped.set(within, assessment.file === 1 || (this.regrouped.get(within) ?? false));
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
  return numberFrom(
    session,
    sql`SELECT count FROM counters WHERE collection = ${collection.number} AND counter = ${counter} AND day = 0`,
  );
}
