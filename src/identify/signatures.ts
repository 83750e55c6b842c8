/** A binary and a container signature file, ready to be used together, and where they are found. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileSource, headOf } from '../formats/source.js';
import { sampleText } from '../formats/text.js';
import { codeOf, failure, messageOf, warning, type Problem } from '../premis/problem.js';
import { containerMatcher, type ContainerMatcher } from './containers.js';
import type { Signature } from './matcher.js';
import { shortlister } from './shortlist.js';
import {
  readSignatureFile,
  type BinaryFile,
  type ContainerFile,
  type ContainerType,
  type FormatDefinition,
  type SignatureFile,
} from './signature-file.js';

export interface Signatures {
  readonly binary: BinaryFile;
  readonly container?: ContainerFile;
  /** Warnings about the files themselves, to be shown once. */
  readonly problems: readonly Problem[];
  readonly byPuid: ReadonlyMap<string, FormatDefinition>;
  /** Only formats without a binary signature: any other would have been recognised by it. */
  readonly byExtension: ReadonlyMap<string, readonly FormatDefinition[]>;
  /** The binary signatures that content with this head might match. */
  readonly shortlist: (head: Buffer) => (Signature & { readonly puid: string })[];
  readonly lookInside: Readonly<Record<ContainerType, ContainerMatcher>>;
}

export function combineSignatures(binary: BinaryFile, container?: ContainerFile): Signatures {
  const byPuid = new Map(binary.definitions.map((definition) => [definition.format.puid, definition]));
  const byExtension = new Map<string, FormatDefinition[]>();
  for (const definition of binary.definitions.filter(({ signatures }) => !signatures)) {
    for (const extension of new Set(definition.extensions)) {
      byExtension.set(extension, [...(byExtension.get(extension) ?? []), definition]);
    }
  }
  const contained = new Set<string>();
  for (const { puids, description } of container?.signatures ?? []) {
    for (const puid of puids) {
      contained.add(puid);
      // The container file may be the newer of the two.
      const format = { puid, name: description, mimeTypes: [] };
      if (!byPuid.has(puid)) byPuid.set(puid, { format, extensions: [], outranks: [] });
    }
  }
  // As in DROID, a format's container signature displaces its binary ones.
  const kept = binary.definitions.flatMap(({ format: { puid }, signatures = [] }) =>
    contained.has(puid)
      ? []
      : signatures.map(({ opening, closing, floating }) => ({ opening, closing, floating, puid })),
  );
  const lack =
    'There is no container signature file, so Office documents and the like may be taken for plain ZIP or OLE2. Put container-signature-….xml beside this file.';
  const problems = [
    ...binary.problems,
    ...(container?.problems ?? [warning('no-container-signatures', lack, { file: binary.name })]),
  ];
  const inside = container?.signatures ?? [];
  const lookInside = { ZIP: containerMatcher(inside, 'ZIP'), OLE2: containerMatcher(inside, 'OLE2') };
  return { binary, container, problems, lookInside, byPuid, byExtension, shortlist: shortlister(kept) };
}

/** Where signatures are installed. */
export function signatureFolder(): string {
  return process.env.ANNALS_SIGNATURES || join('annals-data', 'signatures');
}

const ROOTS = {
  binary: /<(?:\w+:)?FFSignatureFile\s(?:[^>]*\s)?Version\s*=\s*["'](\d*)/,
  container: /<(?:\w+:)?ContainerSignatureMapping\s(?:[^>]*\s)?signatureVersion\s*=\s*["'](\d*)/,
};

async function xmlFilesIn(folder: string): Promise<string[]> {
  try {
    const entries = await readdir(folder, { withFileTypes: true });
    const files = entries.filter((entry) => /^[^.].*\.xml$/i.test(entry.name) && !entry.isDirectory());
    return files.map(({ name }) => join(folder, name)).sort();
  } catch (thrown) {
    if (codeOf(thrown) === 'ENOENT') return [];
    const message = `This cannot be read as a folder of signature files: ${messageOf(thrown)}`;
    throw failure('input', 'no-signatures', message, { file: folder });
  }
}

/** The file of each kind with the highest version, told by its first lines and not by its name. */
export async function newestIn(folder: string): Promise<SignatureFile[]> {
  const newest = new Map<string, { path: string; version: number }>();
  for (const path of await xmlFilesIn(folder)) {
    const text = await sampleText(await headOf(fileSource(path), 16 * 1024));
    for (const [kind, root] of Object.entries(ROOTS)) {
      const version = Number(root.exec(text)?.[1]);
      if (version >= (newest.get(kind)?.version ?? 0)) newest.set(kind, { path, version });
    }
  }
  return Promise.all([...newest.values()].map(({ path }) => readSignatureFile(fileSource(path))));
}

/** The signatures in `folder`, which must hold some; or else the installed ones, if there are any. */
export async function findSignatures(folder?: string): Promise<Signatures | undefined> {
  const files = await newestIn(folder ?? signatureFolder());
  const binary = files.find((file) => file.kind === 'binary');
  const container = files.find((file) => file.kind === 'container');
  if (binary) return combineSignatures(binary, container);
  if (folder === undefined) return undefined;
  const message =
    'No DROID signature file is here. Name the folder that holds DROID_SignatureFile_V….xml and container-signature-….xml.';
  throw failure('input', 'no-signatures', message, { file: folder });
}
