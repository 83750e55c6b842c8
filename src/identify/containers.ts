import { withHeadKept, type ContainerReader, type Content } from './content.js';
import { matching } from './matcher.js';
import { readOle2 } from './ole2.js';
import type { ContainerSignature, ContainerType } from './signature-file.js';
import { readZip } from './zip.js';

const READERS: Readonly<Record<ContainerType, ContainerReader>> = { ZIP: readZip, OLE2: readOle2 };

/** The PUIDs whose container signatures match. Throws `UnreadableContainer`. */
export async function containerHits(
  all: readonly ContainerSignature[],
  type: ContainerType,
  content: Content,
  limit?: number,
): Promise<string[]> {
  const ofType = all.filter((signature) => signature.type === type);
  const paths = new Set<string>();
  for (const signature of ofType) for (const path of signature.entries.keys()) paths.add(path);
  const entries = await READERS[type](content, paths);

  let left = ofType.filter((signature) => [...signature.entries.keys()].every((path) => entries.has(path)));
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
