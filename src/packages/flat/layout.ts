/** A SIP as one folder, with `<stem>.manifest.json` and `<stem>.eventlog.json`. It is sealed once its log has an end. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isObject, parseJson } from '../../formats/json/values.js';
import { readSource } from '../../formats/read.js';
import { fileSource, headOf } from '../../formats/source.js';
import { typeOf } from '../../premis/normalize.js';
import { messageOf, quote } from '../../premis/problem.js';
import { commonCrosswalk } from '../../premis/terms/crosswalk.js';
import { staysInside } from '../../storage/file-names.js';
import type { Storage } from '../../storage/storage.js';
import { damagedCopy, sipCopy, withRetry, type PackageCopy } from '../copy.js';
import type { SipDraft, SipLayout, WriteSipFile } from '../layout.js';
import { damagedSip, type Sip, type SipFile } from '../sip.js';

const MANIFEST = '.manifest.json';
const LOG = '.eventlog.json';

export function packageNamedBy(path: string): string | undefined {
  const ending = [MANIFEST, LOG].find((each) => path.endsWith(each));
  return ending && path.slice(0, -ending.length);
}

async function writeManifest(write: WriteSipFile, { files, log, values }: SipDraft): Promise<void> {
  const entryOf = (file: SipDraft['files'][number]) => ({
    MD5Hash: file.checksums.md5,
    MD5HashDate: file.hashed,
    ObjectUID: file.path.replace(/(\.meta)?\.\w+$/, ''),
    Source: values.creatorUri,
    Dataset: values.dataset,
    URI: file.identifier?.value,
    FileFormat: file.format,
    OriginalFilename: file.originalName,
  });
  const manifest = Object.fromEntries(files.map((file) => [file.path, entryOf(file)]));
  await write(log.path.slice(0, -LOG.length) + MANIFEST, [`${JSON.stringify(manifest, undefined, 2)}\n`]);
}

async function readManifest(file: string): Promise<SipFile[]> {
  const damaged = (cause: string) => damagedSip(cause, file);
  if (!existsSync(file)) throw damaged('The manifest is missing.');
  // A file that cannot be read is not known to be damaged, so that fault is passed on as it is.
  const bytes = await headOf(fileSource(file));
  let manifest: unknown;
  try {
    manifest = parseJson(bytes.toString().replace(/^\ufeff/, ''));
  } catch (thrown) {
    throw damaged(`The manifest cannot be read (${messageOf(thrown)}).`);
  }
  if (!isObject(manifest)) throw damaged('The manifest is not a JSON object.');
  return Object.entries(manifest).map(([path, entry]) => {
    const members = isObject(entry) ? entry : {};
    const { MD5Hash: md5, URI: uri, OriginalFilename: original, FileFormat: format } = members;
    if (typeof md5 !== 'string' || !/^[\da-f]{32}$/i.test(md5))
      throw damaged(`${quote(path)} has no MD5Hash.`);
    if (!staysInside(path)) throw damaged(`${quote(path)} lies outside the SIP.`);
    const role = path.endsWith('.meta.json') ? 'metadata' : original === undefined ? 'derivative' : 'source';
    return {
      path,
      checksums: { md5: md5.toLowerCase() },
      role: path.endsWith(LOG) ? 'log' : role,
      identifier: typeof uri === 'string' && !path.endsWith(LOG) ? { type: 'URI', value: uri } : undefined,
      originalName: typeof original === 'string' ? original : undefined,
      format: typeof format === 'string' ? format : undefined,
    };
  });
}

/** `paths` are those of the files that are there. Nothing if no manifest or log is among them. */
async function readFlatSip(folder: string, paths: readonly string[]): Promise<Sip | undefined> {
  const stem = paths
    .filter((path) => !path.includes('/'))
    .map(packageNamedBy)
    .find(Boolean);
  if (!stem) return undefined;
  const [manifest, log] = [stem + MANIFEST, stem + LOG];
  const files = await readManifest(join(folder, manifest));
  let sealed = false;
  let named: string | undefined;
  for await (const reading of paths.includes(log) ? readSource(fileSource(join(folder, log))) : []) {
    if (reading.kind !== 'record' || reading.record.kind !== 'event') continue;
    named ??= reading.record.package;
    sealed ||= typeOf(reading.record, commonCrosswalk) === 'ine';
  }
  const unlisted = [manifest, log].filter((path) => !files.some((file) => file.path === path));
  return { folder, layout: 'flat', package: named ?? stem, sealed, log, files, unlisted, deselected: [] };
}

/** One folder or bucket can hold many flat SIPs, since every name starts with its SIP's. */
async function* flatCopies(storage: Storage, names: readonly string[]): AsyncIterable<PackageCopy, void> {
  for (const stem of new Set(names.flatMap((name) => packageNamedBy(name) || []))) {
    const own = [stem + MANIFEST, stem + LOG];
    const present = own.filter((name) => names.includes(name));
    const read = async (folder: string) => {
      const sip = await readFlatSip(folder, present);
      if (!sip) throw new Error(`${stem} was taken for a SIP, and is none.`);
      return sipCopy(storage, sip);
    };
    yield await withRetry(() => storage.withFolder(present, read)).catch((thrown: unknown) =>
      damagedCopy(storage, stem, own, present, thrown),
    );
  }
}

export const flatLayout: SipLayout = {
  copiesIn: flatCopies,
  filesWith(file, files) {
    const stem = packageNamedBy(file);
    return stem ? files.filter((each) => packageNamedBy(each) === stem) : undefined;
  },
  mayHoldSip: (files) => files.some(packageNamedBy),
  readSip: readFlatSip,
  isManifest: (path) => Boolean(packageNamedBy(path)),
  writeManifests: writeManifest,
};
