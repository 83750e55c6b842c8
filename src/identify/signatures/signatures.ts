/** A binary and a container signature file, ready to be used together. */
import { addTo } from '../../premis/multimap.js';
import { warning, type Problem } from '../../premis/problem.js';
import { containerMatcher, type ContainerMatcher } from '../containers.js';
import type { Signature } from '../matching/matcher.js';
import { shortlister } from '../matching/shortlist.js';
import type { BinaryFile, ContainerFile, ContainerType, FormatDefinition } from './signature-file.js';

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
    for (const extension of new Set(definition.extensions)) addTo(byExtension, extension, definition);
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
