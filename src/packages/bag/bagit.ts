/** BagIt, RFC 8493: reading any bag's tag files, and the text of our own. */
import { fileSource } from '../../formats/source.js';
import { AnnalsError, error, quote, type Problem } from '../../premis/problem.js';
import {
  algorithmOfLength,
  findAlgorithm,
  type Algorithm,
  type Checksums,
} from '../../storage/algorithms.js';
import { encodeName, quoteName, staysInside } from '../../storage/file-names.js';
import { linesOfNames, type ListedFile } from '../listed-file.js';

export type BagInfo = readonly (readonly [label: string, value: string])[];

export interface Bag {
  readonly info: BagInfo;
  /** What the payload manifests list, by path in the bag. */
  readonly payload: readonly ListedFile[];
  /** What the tag manifests list. */
  readonly tags: readonly ListedFile[];
}

export const BAGIT_DECLARATION = 'BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n';
const MANIFEST = /^(tag)?manifest-([\w-]+)\.txt$/;

/** True for the tag files that the standard itself defines. */
export function isBagItFile(path: string): boolean {
  return MANIFEST.test(path) || ['bagit.txt', 'bag-info.txt', 'package-info.txt', 'fetch.txt'].includes(path);
}

export function infoValue(info: BagInfo, label: string): string | undefined {
  return info.find(([written]) => written.toLowerCase() === label.toLowerCase())?.[1];
}

export async function readInfo(lines: AsyncIterable<string> | Iterable<string>): Promise<BagInfo> {
  const info: [string, string][] = [];
  for await (const line of lines) {
    const last = info.at(-1);
    const [, label, value = ''] = /^([^\s:][^:]*):(.*)$/s.exec(line) ?? [];
    if (label) info.push([label.trim(), value.trim()]);
    else if (last && line.trim()) last[1] += ` ${line.trim()}`;
  }
  return info;
}

/** Clause 2.1.3 encodes `%`, CR and LF. Many tools leave `%` as it is, and Unicode forms change in transit. */
function resolveManifestPath(written: string, files: ReadonlyMap<string, string>): string {
  const path = written.replace(/^\*?(\.\/)*/, '');
  const decoded = path.replace(/%(25|0A|0D)/gi, (code) => decodeURIComponent(code));
  const spellings = [decoded, path.replace(/%0[AD]/gi, (code) => decodeURIComponent(code)), path];
  const forms = [decoded.normalize('NFC'), decoded.normalize('NFD')];
  return [...spellings, ...forms].find((spelling) => files.has(spelling)) ?? decoded;
}

/** `files` gives the place on disk of each path in the bag. Nothing is hashed here. */
export async function readBag(files: ReadonlyMap<string, string>): Promise<Bag> {
  const linesOf = (name: string, encoding?: string) => {
    const path = files.get(name);
    return path === undefined ? [] : linesOfNames(fileSource(encodeName(path), name), encoding);
  };
  const problems: Problem[] = [];
  const refuse = (cause: string, file: string, line?: number) =>
    problems.push(error('invalid-bag', `${cause} Mend the bag, or have it made again.`, { file, line }));

  const declaration = await readInfo(linesOf('bagit.txt'));
  if (!infoValue(declaration, 'BagIt-Version')) refuse('It states no BagIt-Version.', 'bagit.txt');
  const declared = infoValue(declaration, 'Tag-File-Character-Encoding') ?? 'UTF-8';
  const encoding = /^utf-?8$/i.test(declared) ? undefined : declared;

  const payload = new Map<string, Checksums>();
  const tags = new Map<string, Checksums>();
  const algorithms: Algorithm[] = [];
  for (const name of files.keys()) {
    const [, tag, label] = MANIFEST.exec(name) ?? [];
    if (label === undefined) continue;
    const algorithm = findAlgorithm(label);
    if (!algorithm) {
      refuse(`Annals cannot compute ${quote(label)}, so this manifest cannot be checked.`, name);
      continue;
    }
    if (!tag) algorithms.push(algorithm);
    const listed = tag ? tags : payload;
    let line = 0;
    for await (const text of linesOf(name, encoding)) {
      line += 1;
      if (text.trim() === '') continue;
      const [, hex = '', written = ''] = /^([\da-f]+)[ \t]+(.+)$/is.exec(text) ?? [];
      const path = resolveManifestPath(written, files);
      const before = listed.get(path);
      if (algorithmOfLength(hex) !== algorithm)
        refuse(`The line is not a ${label} digest and a path.`, name, line);
      else if (!(files.has(path) || staysInside(path)) || !(tag || path.startsWith('data/')))
        refuse(`${quoteName(path)} lies outside the ${tag ? 'bag' : 'data folder'}.`, name, line);
      else if (before?.[algorithm] && before[algorithm] !== hex.toLowerCase())
        refuse(`${quoteName(path)} is listed twice, with different digests.`, name, line);
      else listed.set(path, { ...before, [algorithm]: hex.toLowerCase() });
    }
  }
  if (algorithms.length === 0) refuse('The bag has no payload manifest.', 'bagit.txt');
  // Before version 1.0, one manifest that listed a file was enough.
  if (Number(infoValue(declaration, 'BagIt-Version')) >= 1 && problems.length === 0) {
    for (const [path, checksums] of payload) {
      for (const algorithm of algorithms.filter((name) => !checksums[name])) {
        refuse(`It lacks ${quoteName(path)}, which another manifest lists.`, `manifest-${algorithm}.txt`);
      }
    }
  }
  if (problems.length > 0) throw new AnnalsError('input', problems);
  const list = (listed: Map<string, Checksums>) =>
    [...listed].map(([path, checksums]) => ({ path, checksums }));
  const infoFile = files.has('bag-info.txt') ? 'bag-info.txt' : 'package-info.txt';
  const info = await readInfo(linesOf(infoFile, encoding));
  return { info, payload: list(payload), tags: list(tags) };
}

export function* manifestLines(files: Iterable<ListedFile>, algorithm: Algorithm): Generator<string> {
  for (const { path, checksums } of files) {
    yield `${checksums[algorithm]}  ${path.replace(/[%\r\n]/g, (char) => encodeURIComponent(char))}\n`;
  }
}

export function infoText(info: BagInfo): string {
  return info.map(([label, value]) => `${label}: ${value.replace(/\r\n?|\n/g, '\n ')}\n`).join('');
}
