/** Checks for parsed JSON that trim text, leave out what is absent, and gather every problem with its field. */
import { closest, distance } from 'fastest-levenshtein';
import { LIMITS } from '../../premis/limits.js';
import { error, quote, warning, type Problem } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import { isObject } from './values.js';

/** The problems found so far, and the path to the value that is being checked. */
export class ShapeChecker {
  readonly problems: Problem[] = [];
  readonly path: (string | number)[] = [];

  #place() {
    const field = this.path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    return field === '' ? undefined : { field: field.slice(1, 200) };
  }

  error(code: ProblemCode, message: string): void {
    this.problems.push(error(code, message, this.#place()));
  }

  warn(code: ProblemCode, message: string): void {
    this.problems.push(warning(code, message, this.#place()));
  }

  mismatch(value: unknown, expected: string): void {
    const kind = Array.isArray(value) ? 'a list' : isObject(value) ? 'an object' : `a ${typeof value}`;
    const given = typeof value === 'string' ? 'text' : value === null ? 'null' : kind;
    const field = this.#place()?.field;
    this.error('wrong-type', `The value ${field ? `of ${field} ` : ''}is ${given}. Give ${expected} here.`);
  }

  /** Checks a member or an item. `null` counts as absent. */
  at<T>(step: string | number, value: unknown, shape: Shape<T>): T | undefined {
    if (value === undefined || value === null) return undefined;
    this.path.push(step);
    const checked = shape(value, this);
    this.path.pop();
    return checked;
  }
}

/** Gives nothing for a value that is empty, or that is wrong and has been reported. */
export type Shape<T> = (value: unknown, checker: ShapeChecker) => T | undefined;

/** NUL, and half of a surrogate pair: UTF-8, canonical JSON or a database would refuse them. */
const UNSTORABLE = /[\0\p{Surrogate}]/gu;
/** As fixed-width exports leave it. */
const PADDING = /(?<!\0)\0+$/;
const MAYBE_UNSTORABLE = /[\0\ud800-\udfff]/;

/** Trimmed text, which may be empty. */
export const anyText: Shape<string> = (value, checker) => {
  if (typeof value !== 'string') {
    checker.mismatch(value, 'text in quotes');
    return undefined;
  }
  if (value.length > LIMITS.fieldLength) {
    checker.error('limit-exceeded', `The value is longer than ${LIMITS.fieldLength} characters. Shorten it.`);
    return undefined;
  }
  const storable = MAYBE_UNSTORABLE.test(value)
    ? value.replace(PADDING, '').replace(UNSTORABLE, '\uFFFD')
    : value;
  if (storable !== value) {
    const message =
      'NUL or half of a surrogate pair cannot be stored: it is now U+FFFD, or gone if it was padding. Check how the text was encoded.';
    checker.warn('character-replaced', message);
  }
  return storable.trim();
};

export const text: Shape<string> = (value, checker) => {
  const trimmed = anyText(value, checker);
  return trimmed === '' ? undefined : trimmed;
};

export function listOf<T>(shape: Shape<T>): Shape<readonly T[]> {
  return (value, checker) => {
    if (!Array.isArray(value)) {
      checker.mismatch(value, 'a list in [ ]');
      return undefined;
    }
    const items: T[] = [];
    for (let index = 0; index < value.length; index += 1) {
      const item = checker.at(index, value[index], shape);
      if (item !== undefined) items.push(item);
    }
    return items.length === 0 ? undefined : items;
  };
}

/** A shape for each member, so that the compiler notices one that the model gains. */
export type MemberShapes<T> = { readonly [Name in keyof T]-?: Shape<NonNullable<T[Name]>> };

function unknownMember(name: string, known: readonly string[]): string {
  const near = closest(name.slice(0, 40), known);
  const cure =
    distance(name.slice(0, 40).toLowerCase(), near.toLowerCase()) <= 2
      ? `Did you mean ${quote(near)}?`
      : `Remove it, or use one of ${known.join(', ')}.`;
  return `The member ${quote(name)} is unknown. ${cure}`;
}

/** An object with these members and no others, besides the `ignored`. */
export function objectOf<T>(
  members: MemberShapes<T>,
  required: readonly (keyof T & string)[] = [],
  ignored: readonly string[] = [],
): Shape<T> {
  const shapes = new Map(Object.entries<Shape<unknown>>(members));
  return (value, checker) => {
    if (!isObject(value)) {
      checker.mismatch(value, 'an object in { }');
      return undefined;
    }
    const checked: Record<string, unknown> = {};
    for (const name in value) {
      const shape = shapes.get(name);
      if (shape) {
        const member = checker.at(name, value[name], shape);
        if (member !== undefined) checked[name] = member;
      } else if (!ignored.includes(name)) {
        checker.path.push(name);
        checker.error('unknown-member', unknownMember(name, [...shapes.keys()]));
        checker.path.pop();
      }
    }
    for (const name of required) {
      if (checked[name] !== undefined) continue;
      const given = value[name] ?? '';
      if (typeof given === 'string' && given.trim() === '') {
        checker.error('missing-member', `The member ${quote(name)} is missing or empty. Add it.`);
      }
      return undefined;
    }
    // Each member has passed its own shape, and the required ones are there.
    return checked as T;
  };
}
