/** Reads the `subjects` table. */
import { sql } from '../engines/sql.js';
import type { View } from '../log/collections.js';
import { mergeSteps, noFacts, packageKey, type Facts } from './facts/facts.js';
import type { Holding } from './holding.js';
import type { FixityStatus } from './tables.js';

/** What the other tables hold for a subject, so that a change can be written as a difference. */
export interface Assessment {
  readonly copies: readonly (readonly [copy: string, status: FixityStatus, day: number])[];
  /** For each step that has failed: its failures before this time are resolved. */
  readonly limits: readonly (readonly [step: string, time: number])[];
  readonly file: 0 | 1;
  readonly incomplete: 0 | 1;
}

export const NO_ASSESSMENT: Assessment = { copies: [], limits: [], file: 0, incomplete: 0 };

export interface Subject {
  readonly key: string;
  facts: Facts;
  /** As the store has them. */
  readonly stored: {
    readonly state?: string;
    readonly packages: readonly string[];
    readonly assessment: Assessment;
  };
}

type Members<T, Names extends readonly (keyof T)[]> = { [At in keyof Names]: T[Names[At]] };
type State = [
  ...Members<Facts, ['value', 'packages', 'types', 'steps', 'aliases', 'description']>,
  ...Members<Assessment, ['copies', 'limits', 'file', 'incomplete']>,
];

/** Nothing for a subject that no record names. */
export function serializedState({ key, facts }: Subject, assessment: Assessment): string | undefined {
  const { value, packages, types, steps, aliases, description } = facts;
  if (types.length === 0 && !description) return undefined;
  const { copies, limits, file, incomplete } = assessment;
  const name = value === key ? '' : value;
  const state: State = [name, packages, types, steps, aliases, description, copies, limits, file, incomplete];
  return JSON.stringify(state);
}

function subjectOf(key: string, state: string | undefined): Subject {
  if (state === undefined)
    return { key, facts: noFacts(), stored: { packages: [], assessment: NO_ASSESSMENT } };
  const [value, packages, types, steps, aliases, description, copies, limits, file, incomplete] = JSON.parse(
    state,
  ) as State;
  return {
    key,
    facts: { value: value || key, packages, types, steps, aliases, description },
    stored: { state, packages, assessment: { copies, limits, file, incomplete } },
  };
}

/** The first identifier of the newest description comes first. */
function byPrecedence(a: Subject, b: Subject): number {
  const [[aRef, aPlace], [bRef, bPlace]] = [a.facts.description ?? [0, 0], b.facts.description ?? [0, 0]];
  return bRef - aRef || aPlace - bPlace;
}

/** Some subjects in memory, each read once. */
export class Subjects {
  readonly #view: View;
  readonly #loaded = new Map<string, Subject>();
  readonly #holdings = new Map<string, Holding>();
  readonly #packageKeys = new Map<string, string>();

  constructor(view: View) {
    this.#view = view;
  }

  /** One that was not loaded, or that the store lacks, has no facts. */
  get(key: string): Subject {
    return this.#loaded.get(key) ?? subjectOf(key, undefined);
  }

  packageKey(name: string): string {
    const key = this.#packageKeys.get(name) ?? packageKey(name);
    this.#packageKeys.set(name, key);
    return key;
  }

  packageKeys(names: readonly string[]): string[] {
    const keys = names.map((name) => this.packageKey(name));
    return keys.length > 1 ? [...new Set(keys)] : keys;
  }

  /** Returns those that are new in memory. */
  async load(keys: Iterable<string>): Promise<Subject[]> {
    const wanted = [...new Set(keys)].filter((key) => !this.#loaded.has(key));
    if (wanted.length === 0) return [];
    const { session, collection } = this.#view;
    const rows = await session.all<{ key: string; state: string }>(sql`
      SELECT key, state FROM subjects
      WHERE collection = ${collection.number} AND ${session.dialect.oneOf('key', 'text', wanted)}`);
    const states = new Map(rows.map(({ key, state }) => [key, state]));
    const subjects = wanted.map((key) => subjectOf(key, states.get(key)));
    for (const subject of subjects) this.#loaded.set(subject.key, subject);
    return subjects;
  }

  /** Loads these, with the aliases and packages that `holding` needs. */
  async loadHoldings(keys: readonly string[]): Promise<void> {
    await this.load(keys);
    let reached = [...new Set(keys)].map((key) => this.get(key));
    while (reached.length > 0) {
      reached = await this.load(
        reached.flatMap(({ facts }) => [...facts.aliases, ...this.packageKeys(facts.packages)]),
      );
    }
  }

  /** The subject with its aliases, and theirs; the one that stands for them all comes first. */
  group(key: string): Subject[] {
    const subject = this.get(key);
    if (subject.facts.aliases.length === 0) return [subject];
    const keys = new Set([key]);
    for (const each of keys) for (const alias of this.get(each).facts.aliases) keys.add(alias);
    return [...keys].map((each) => this.get(each)).sort(byPrecedence);
  }

  /** It is worked out once for all the identifiers of an object, so their facts must not change afterwards. */
  holding(key: string): Holding {
    const known = this.#holdings.get(key);
    if (known) return known;
    const group = this.group(key);
    const [first = this.get(key)] = group;
    const own = group.map(({ facts }) => facts);
    const packages = this.packageKeys(own.flatMap((facts) => facts.packages)).map(
      (each) => this.get(each).facts,
    );
    const merged = { own: mergeSteps(own), packages: mergeSteps(packages) };
    const holding = { key: first.key, first: first.facts, own, packages, merged };
    for (const subject of group) this.#holdings.set(subject.key, holding);
    return holding;
  }
}
