/** Where signature files are kept, and which of them are used. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { fileSource, headOf } from '../../formats/source.js';
import { sampleText } from '../../formats/text.js';
import { codeOf, failure, messageOf } from '../../premis/problem.js';
import { readSignatureFile, type SignatureFile } from './signature-file.js';
import { combineSignatures, type Signatures } from './signatures.js';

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
