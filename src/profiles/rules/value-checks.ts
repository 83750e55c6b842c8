/** What a rule can ask of a member: how many values it has, and what each is like. */
import { isUri, uuidOf } from '../../premis/identifiers.js';
import { quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import type { RuleDefinition } from '../definition.js';
import { regularExpression } from '../invalid-profile.js';
import { advice, nearest } from '../suggest.js';
import { caseless } from '../terms.js';
import { dateViolation } from './date-checks.js';
import type { Violation } from './violation.js';
import type { MemberValue } from './members.js';

export type ValueCheck = (value: MemberValue) => Violation | undefined;

/** An empty text counts as missing, but an empty element does not. */
export function countViolation(
  values: readonly MemberValue[],
  rule: RuleDefinition,
  holder: string,
  label: string,
): Violation | undefined {
  const { min = rule.required ? 1 : 0, max = Infinity } = rule;
  if (values.length > max) {
    return max === 0
      ? { code: 'member-not-allowed', cause: `The ${holder} may have no ${label}.`, cure: 'Remove it.' }
      : {
          code: 'too-many',
          cause: `The ${holder} has ${label} ${values.length} times, and may have ${max} at most.`,
          cure: 'Remove the others.',
        };
  }
  let count = 0;
  for (const { value } of values) if (value !== '' || rule.element !== undefined) count += 1;
  if (count >= min) return undefined;
  return count === 0
    ? {
        code: 'missing-member',
        cause: `The ${holder} has no ${label}.`,
        cure: min === 1 ? 'Add one.' : `Add ${min}.`,
      }
    : {
        code: 'too-few',
        cause: `The ${holder} needs ${label} ${min} times, and has ${count}.`,
        cure: 'Add the others.',
      };
}

const XSD_DATE_TIME = 'http://www.w3.org/2001/XMLSchema#dateTime';

const FORMS = {
  iri: {
    // In RDF, text that looks like an address is still text.
    test: ({ value, iri, isLiteral }: MemberValue) => isUri(iri ?? value) && !isLiteral,
    code: 'not-an-iri',
    name: 'an IRI',
    cure: 'Give its address, such as https://example.org/id/1.',
  },
  uuid: {
    test: ({ value }: MemberValue) => uuidOf(value) !== undefined,
    code: 'not-a-uuid',
    name: 'a UUID',
    cure: 'Give it one.',
  },
} as const;

export function valueChecks(rule: RuleDefinition, label: string, path: readonly string[]): ValueCheck[] {
  const { oneOf, pattern, form, identifierTypes, date } = rule;
  const checks: ValueCheck[] = [];
  const broken = (code: ProblemCode, value: string, cause: string, cure: string) => ({
    code,
    cause: `The ${label} ${quote(value)} ${cause}.`,
    cure,
  });
  if (oneOf) {
    const allowed = new Set(oneOf.map(caseless));
    checks.push(({ value }) =>
      allowed.has(caseless(value))
        ? undefined
        : broken('value-not-allowed', value, 'is not allowed here', advice(oneOf, nearest(value, oneOf))),
    );
  }
  if (form) {
    const { test, code, name, cure } = FORMS[form];
    checks.push((given) => (test(given) ? undefined : broken(code, given.value, `is not ${name}`, cure)));
  }
  if (pattern !== undefined) {
    const expression = regularExpression(pattern, [...path, 'pattern']);
    checks.push(({ value }) =>
      expression.test(value)
        ? undefined
        : broken('pattern-mismatch', value, 'has the wrong form', `Make it match ${pattern}.`),
    );
  }
  if (identifierTypes) {
    const allowed = new Set(identifierTypes.map(caseless));
    checks.push(({ value, type }) => {
      if (type === undefined) {
        const cure = allowed.size > 0 ? advice(identifierTypes, undefined) : 'Add one, such as "local".';
        return broken('missing-identifier-type', value, 'has no identifier type', cure);
      }
      if (allowed.size === 0 || allowed.has(caseless(type))) return undefined;
      const cure = advice(identifierTypes, nearest(type, identifierTypes));
      return broken('identifier-type-not-allowed', value, `has the identifier type ${quote(type)}`, cure);
    });
  }
  if (date) checks.push(({ value }) => dateViolation(value, date, label));
  if (date?.format === 'xsd') {
    checks.push(({ value, isLiteral, datatype }) =>
      isLiteral === undefined || datatype === XSD_DATE_TIME
        ? undefined
        : broken('date-format', value, 'lacks the datatype xsd:dateTime', 'Add ^^xsd:dateTime.'),
    );
  }
  return checks;
}
