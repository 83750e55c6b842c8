/** Sets of sequences, written as ranges, since an import's records mostly follow one another. */

/** Each is the first and the last of a run. They are in order. */
export type Ranges = readonly (readonly [first: number, last: number])[];

export function toRanges(sequences: ReadonlySet<number>): Ranges {
  const ranges: [number, number][] = [];
  for (const sequence of [...sequences].sort((a, b) => a - b)) {
    const run = ranges.at(-1);
    if (run?.[1] === sequence - 1) run[1] = sequence;
    else ranges.push([sequence, sequence]);
  }
  return ranges;
}

export function fromRanges(ranges: Ranges): number[] {
  return ranges.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, at) => first + at));
}
