/** What a rule can ask of a member: how many values it has, and what each is like. */
import { isUri, uuidOf } from '../../premis/identifiers.js';
import { quote } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import type { RuleDefinition } from '../definition.js';
import { regularExpression } from '../mistakes.js';
import { advice, nearest } from '../suggest.js';
import { caseless } from '../terms.js';
import { dateFault } from './date-faults.js';
import type { Fault } from './fault.js';
import type { Value } from './members.js';

export type ValueCheck = (value: Value) => Fault | undefined;

/** An empty text counts as missing, but an empty element does not. */
export function countFault(
  values: readonly Value[],
  rule: RuleDefinition,
  holder: string,
  label: string,
): Fault | undefined {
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
    test: ({ value, iri, isLiteral }: Value) => isUri(iri ?? value) && !isLiteral,
    code: 'not-an-iri',
    name: 'an IRI',
    cure: 'Give its address, such as https://example.org/id/1.',
  },
  uuid: {
    test: ({ value }: Value) => uuidOf(value) !== undefined,
    code: 'not-a-uuid',
    name: 'a UUID',
    cure: 'Give it one.',
  },
} as const;

export function valueChecks(rule: RuleDefinition, label: string, path: readonly string[]): ValueCheck[] {
  const { oneOf, pattern, form, identifierTypes, date } = rule;
  const checks: ValueCheck[] = [];
  const fault = (code: ProblemCode, value: string, cause: string, cure: string) => ({
    code,
    cause: `The ${label} ${quote(value)} ${cause}.`,
    cure,
  });
  if (oneOf) {
    const allowed = new Set(oneOf.map(caseless));
    checks.push(({ value }) =>
      allowed.has(caseless(value))
        ? undefined
        : fault('value-not-allowed', value, 'is not allowed here', advice(oneOf, nearest(value, oneOf))),
    );
  }
  if (form) {
    const { test, code, name, cure } = FORMS[form];
    checks.push((given) => (test(given) ? undefined : fault(code, given.value, `is not ${name}`, cure)));
  }
  if (pattern !== undefined) {
    const expression = regularExpression(pattern, [...path, 'pattern']);
    checks.push(({ value }) =>
      expression.test(value)
        ? undefined
        : fault('pattern-mismatch', value, 'has the wrong form', `Make it match ${pattern}.`),
    );
  }
  if (identifierTypes) {
    const allowed = new Set(identifierTypes.map(caseless));
    checks.push(({ value, type }) => {
      if (type === undefined) {
        const cure = allowed.size > 0 ? advice(identifierTypes, undefined) : 'Add one, such as "local".';
        return fault('missing-identifier-type', value, 'has no identifier type', cure);
      }
      if (allowed.size === 0 || allowed.has(caseless(type))) return undefined;
      const cure = advice(identifierTypes, nearest(type, identifierTypes));
      return fault('identifier-type-not-allowed', value, `has the identifier type ${quote(type)}`, cure);
    });
  }
  if (date) checks.push(({ value }) => dateFault(value, date, label));
  if (date?.format === 'xsd') {
    checks.push(({ value, isLiteral, datatype }) =>
      isLiteral === undefined || datatype === XSD_DATE_TIME
        ? undefined
        : fault('date-format', value, 'lacks the datatype xsd:dateTime', 'Add ^^xsd:dateTime.'),
    );
  }
  return checks;
}
