import { sharedFolder, withoutLeadingDot } from './file-names.js';

type Listed = readonly { readonly path: string }[];

/** One spelling for what another system may write otherwise: slashes, Unicode form, Latin-1 bytes, spaces. */
function loose(path: string): string {
  return path
    .replace(/[\udc80-\udcff]/gu, (byte) => String.fromCharCode(byte.charCodeAt(0) - 0xdc00))
    .replaceAll('\\', '/')
    .replaceAll('\u00a0', ' ')
    .normalize('NFC')
    .trimEnd();
}

function matchBelow(listed: Listed, known: ReadonlyMap<string, string>): Map<string, string> {
  const find = (path: string) => known.get(path) ?? known.get(loose(path));
  const paths = listed.map(({ path }) => [path, withoutLeadingDot(path)] as const);
  const votes = new Map<string, number>();
  for (const [, path] of paths) {
    for (const { index, 0: slash } of path.matchAll(/^|[\\/]/g)) {
      const folder = path.slice(0, index + slash.length);
      if (find(path.slice(folder.length))) votes.set(folder, (votes.get(folder) ?? 0) + 1);
    }
  }
  const [folder = ''] =
    [...votes].sort(([a, forA], [b, forB]) => forB - forA || a.length - b.length)[0] ?? [];
  const matches = new Map<string, string>();
  for (const [written, path] of paths) {
    const name = path.startsWith(folder) ? find(path.slice(folder.length)) : undefined;
    if (name !== undefined) matches.set(written, name);
  }
  return matches;
}

/**
 * From each path in someone's list to the name that it means. A list is made elsewhere, so its paths may all
 * start with some other folder, or lack the one that the names share. The prefix under which most paths match is taken.
 */
export function matchPaths(listed: Listed, names: readonly string[]): Map<string, string> {
  const without = (folder: string) => {
    const spelled = (spell: (path: string) => string) =>
      names.map((name) => [spell(name.slice(folder.length)), name] as const);
    return matchBelow(listed, new Map([...spelled(loose), ...spelled(String)]));
  };
  const [whole, below] = [without(''), without(sharedFolder(names))];
  return below.size > whole.size ? below : whole;
}
