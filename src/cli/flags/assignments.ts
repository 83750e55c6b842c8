import { InvalidArgumentError } from 'commander';

export type Assignments = readonly (readonly [key: string, value: string])[];

/** Parses a repeatable `KEY=VALUE` option. */
export function assignment(text: string, before: Assignments = []): Assignments {
  const [, key, value = ''] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('Give it as KEY=VALUE.');
  return [...before, [key, value.trim()]];
}
