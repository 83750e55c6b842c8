/** Flags that several commands share. */
import { InvalidArgumentError } from 'commander';
import { FILTER_NAMES, FILTERS, type Filters } from '../../service/events/filters.js';
import type { Command } from '../command.js';

/** For a flag that may be given more than once. */
export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
    throw new InvalidArgumentError(
      `Give a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}.`,
    );
  };
}

function filterValue(value: string, earlier?: readonly string[]): string[] {
  // An unset shell variable must not turn a narrow query into one for everything.
  if (value.trim() === '')
    throw new InvalidArgumentError('It is empty. Give a value, or leave the filter out.');
  return repeated(value, earlier);
}

export function addFilterFlags(command: Command): Command {
  command.optionsGroup('Filters (they combine with AND; repeating one means OR):');
  for (const { name, about } of Object.values(FILTERS))
    command.option(`--${name} <value>`, about, filterValue);
  return command.optionsGroup('Options:');
}

export function filtersOf(flags: Filters): Filters {
  return Object.fromEntries(FILTER_NAMES.map((name) => [name, flags[name]]));
}

export type Assignments = readonly (readonly [key: string, value: string])[];

/** Parses a repeatable `KEY=VALUE` option. */
export function assignment(text: string, before: Assignments = []): Assignments {
  const [, key, value = ''] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(text) ?? [];
  if (key === undefined) throw new InvalidArgumentError('Give it as KEY=VALUE.');
  return [...before, [key, value.trim()]];
}
