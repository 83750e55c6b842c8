/** Decides from a header row what each column holds. */
import { withCure } from '../../premis/cure.js';
import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import type { ReadOptions } from '../format.js';
import {
  COLUMN_MEMBERS,
  EXTRA_PREFIX,
  foldHeader,
  matchHeader,
  OUTPUT_COLUMNS,
  type ColumnMember,
  type HeaderMatch,
} from './columns.js';
import type { SheetRow } from './sheets/sheet.js';

/** Members that a sheet may have several columns for, as `Agent 1` and `Agent 2`. */
const REPEATABLE = /^(agent|object|outcome|detail)/;

type Target = HeaderMatch | 'extra' | 'ignore';

/** What a header means: by `--map`, or else by its words. */
export type Matcher = (header: string) => Target | undefined;

const loosely = (header: string) =>
  header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '');

export function matcherFor(map: ReadOptions['map'] = {}): Matcher {
  const mapped = new Map<string, Target>();
  for (const [header, name] of Object.entries(map)) {
    const folded = foldHeader(name);
    const member = matchHeader(name)?.member;
    if (folded === 'extra' || folded === 'ignore') mapped.set(loosely(header), folded);
    else if (member) mapped.set(loosely(header), { member, rank: -1 });
    else {
      const message = withCure`${{ option: 'map' }} names the member ${quote(name)}, which is unknown. Choose from ${COLUMN_MEMBERS.join(', ')}, extra, ignore.`;
      throw failure('usage', 'unknown-map-member', message, { field: 'map' });
    }
  }
  return (header) =>
    mapped.get(loosely(header)) ?? (header.startsWith(EXTRA_PREFIX) ? 'extra' : matchHeader(header));
}

export interface ColumnMap {
  /** The positions of each member's columns. */
  readonly members: ReadonlyMap<ColumnMember, readonly number[]>;
  /** Names in `extra`, by position. */
  readonly extra: ReadonlyMap<number, string>;
  /** Positions that nothing matched, and that deserve a warning once they hold something. */
  readonly unmatched: ReadonlySet<number>;
  readonly width: number;
  /** A date column's header says that its times are UTC. */
  readonly utc: boolean;
  readonly problems: readonly Problem[];
}

function unusedMappings({ cells, line }: SheetRow, map: ReadOptions['map'] = {}): Problem[] {
  const present = new Set(cells.map(loosely));
  return Object.keys(map)
    .filter((header) => !present.has(loosely(header)))
    .map((header) =>
      warning(
        'map-unused',
        withCure`${{ option: 'map' }} names the header ${quote(header)}, which this table lacks. Check its spelling.`,
        { line },
      ),
    );
}

export function columnMapOf(header: SheetRow, map: ReadOptions['map']): ColumnMap {
  const match = matcherFor(map);
  const { cells } = header;
  const outputOnly = new Set<string>(
    cells.some((cell) => foldHeader(cell) === 'more') ? OUTPUT_COLUMNS.map(foldHeader) : [],
  );
  const targets = cells.map((cell) => (outputOnly.has(foldHeader(cell)) ? 'ignore' : match(cell)));
  const bestRank = new Map<ColumnMember, number>();
  for (const target of targets) {
    if (typeof target === 'object')
      bestRank.set(target.member, Math.min(target.rank, bestRank.get(target.member) ?? Infinity));
  }
  const members = new Map<ColumnMember, number[]>();
  const extra = new Map<number, string>();
  const unmatched = new Set<number>();
  const names = new Set<string>();
  targets.forEach((target, index) => {
    if (target === 'ignore') return;
    if (typeof target === 'object' && target.rank === bestRank.get(target.member)) {
      const earlier = members.get(target.member) ?? [];
      if (earlier.length === 0 || REPEATABLE.test(target.member)) {
        members.set(target.member, [...earlier, index]);
        return;
      }
    }
    const cell = cells[index] ?? '';
    const name = cell.startsWith(EXTRA_PREFIX) ? cell.slice(EXTRA_PREFIX.length) : cell;
    extra.set(index, name === '' || names.has(name) ? `${name} column ${index + 1}`.trim() : name);
    names.add(name);
    if (target !== 'extra') unmatched.add(index);
  });
  const utc = (['dateTime', 'time', 'startDateTime', 'startTime'] as const)
    .flatMap((member) => members.get(member) ?? [])
    .some((index) => /[([]\s*(utc|gmt)\s*[)\]]/i.test(cells[index] ?? ''));
  return { members, extra, unmatched, width: cells.length, utc, problems: unusedMappings(header, map) };
}
