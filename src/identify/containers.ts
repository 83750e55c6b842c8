import { withHeadKept, type ContainerReader, type SeekableBytes, type ContainerEntry } from './content.js';
import { matching } from './matching/matcher.js';
import { readOle2 } from './ole2.js';
import type { ContainerSignature, ContainerType } from './signatures/signature-file.js';
import { readZip } from './zip.js';

const READERS: Readonly<Record<ContainerType, ContainerReader>> = { ZIP: readZip, OLE2: readOle2 };

export type ContainerMatcher = (content: SeekableBytes, limit?: number) => Promise<string[]>;

/** Gives a function that finds the PUIDs whose container signatures match, or throws `UnreadableContainer`. */
export function containerMatcher(all: readonly ContainerSignature[], type: ContainerType): ContainerMatcher {
  const ofType = all.filter((signature) => signature.type === type);
  const paths = new Set(ofType.flatMap(({ entries }) => [...entries.keys()]));
  return async (content, limit) => hitsAmong(ofType, await READERS[type](content, paths), limit);
}

function hasEveryPath(signature: ContainerSignature, entries: ReadonlyMap<string, ContainerEntry>): boolean {
  for (const path of signature.entries.keys()) if (!entries.has(path)) return false;
  return true;
}

async function hitsAmong(
  signatures: readonly ContainerSignature[],
  entries: ReadonlyMap<string, ContainerEntry>,
  limit?: number,
): Promise<string[]> {
  let left = signatures.filter((signature) => hasEveryPath(signature, entries));
  // Small entries go first: they often rule out every signature that would need a large one.
  for (const [path, entry] of [...entries].sort(([, a], [, b]) => a.size - b.size)) {
    const tests = left.flatMap((signature) => signature.entries.get(path) ?? []);
    if (tests.length === 0) continue;
    try {
      const passed = new Set(await matching(tests, await withHeadKept(entry), limit));
      left = left.filter((signature) => {
        const own = signature.entries.get(path) ?? [];
        return own.length === 0 || own.some((test) => passed.has(test));
      });
    } finally {
      entry.close?.();
    }
  }
  return left.flatMap(({ puids }) => puids);
}
