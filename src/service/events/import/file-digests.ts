/** An import is known by the content of its files and by how they are read. */
import { createHash, hash } from 'node:crypto';
import type { ReadOptions } from '../../../formats/format.js';
import { recognise } from '../../../formats/read.js';
import { uncompressed, type Source } from '../../../formats/source.js';
import { clipped } from '../../../premis/display-text.js';
import { compact } from '../../../premis/model.js';
import { isInputFault } from '../../../premis/problem.js';
import { canonicalJson } from '../../../proof/canonical.js';
import type { ImportedFile } from '../../../store/index.js';

const LONGEST_NAME = 4096;

export interface ImportIdentity extends ReadOptions {
  readonly skipInvalid?: boolean;
  readonly batch?: string;
  readonly filesDigest?: string;
}

async function digestOf(source: Source): Promise<{ size: number; sha256: string }> {
  const digest = createHash('sha256');
  let size = 0;
  for await (const chunk of (await uncompressed(source)).open()) {
    digest.update(chunk);
    size += chunk.length;
  }
  return { size, sha256: digest.digest('hex') };
}

const combined = (digests: readonly string[]) =>
  hash('sha256', [...new Set(digests)].sort().join('\n'), 'hex');

/** The `filesDigest` of an import. Files in no known format do not count, and are not read: they may be huge. */
export async function digestOfFiles(
  sources: readonly Source[],
  { from }: ReadOptions,
): Promise<string | undefined> {
  // One file's digest is taken when it is stored.
  if (sources.length < 2) return undefined;
  const digests = [];
  for (const source of sources) {
    try {
      if (from === undefined) await recognise(await uncompressed(source));
      digests.push((await digestOf(source)).sha256);
    } catch (thrown) {
      // The import itself reports it.
      if (!isInputFault(thrown)) throw thrown;
    }
  }
  return combined(digests);
}

/** The options that decide what is stored, each in one spelling. */
function loggedOptions(given: ImportIdentity): ImportedFile['options'] {
  const { from, timezone, encoding, date, dateOrder, map = {}, contexts = {} } = given;
  const contextDigests = Object.entries(contexts).map(
    ([address, text]) => [address, hash('sha256', text.trim(), 'hex')] as const,
  );
  return compact({
    from: from?.toLowerCase(),
    package: given.package,
    timezone,
    encoding,
    date,
    dateOrder,
    map: Object.keys(map).length > 0 ? map : undefined,
    contexts: contextDigests.length > 0 ? Object.fromEntries(contextDigests) : undefined,
    skipInvalid: given.skipInvalid || undefined,
  });
}

export async function describeFile(source: Source, given: ImportIdentity): Promise<ImportedFile> {
  const { size, sha256 } = await digestOf(source);
  const options = loggedOptions(given);
  const identity = { files: given.filesDigest ?? combined([sha256]), options, batch: given.batch };
  const fingerprint = hash('sha256', canonicalJson(identity), 'hex');
  return { name: clipped(source.name, LONGEST_NAME), size, sha256, options, fingerprint };
}
