/** A SIP as one folder, with `<stem>.manifest.json` and `<stem>.eventlog.json`. It is sealed once its log has an end. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isObject, parseJson } from '../../formats/json/values.js';
import { readSource } from '../../formats/read.js';
import { fileSource, headOf } from '../../formats/source.js';
import { commonCrosswalk } from '../../premis/crosswalk.js';
import { typeOf } from '../../premis/normalize.js';
import { failure, messageOf, quote } from '../../premis/problem.js';
import type { Plan } from '../../ingest/journal.js';
import { legible, staysInside } from '../../storage/file-names.js';
import { identifierOf } from '../../ingest/naming.js';
import { fill } from '../../profiles/template.js';
import type { Sip, SipFile } from '../sip.js';
import type { Put, StoredFile } from '../../ingest/sip/write.js';

const MANIFEST = '.manifest.json';
const LOG = '.eventlog.json';

export function packageNamedBy(path: string): string | undefined {
  const ending = [MANIFEST, LOG].find((each) => path.endsWith(each));
  return ending && path.slice(0, -ending.length);
}

function entryOf(plan: Plan, { path, role, item, checksums, hashed }: StoredFile) {
  return {
    MD5Hash: checksums.md5,
    MD5HashDate: hashed,
    ObjectUID: path.replace(/(\.meta)?\.\w+$/, ''),
    Source: plan.values.creatorUri,
    Dataset: plan.values.dataset,
    URI: identifierOf(plan, item, role).value,
    FileFormat:
      role === 'metadata'
        ? undefined
        : item.formats?.map(({ key }) => key).join(', ') || (item.mimeTypes?.[0] ?? 'unknown'),
    OriginalFilename: role === 'source' ? legible(item.originalName) : undefined,
  };
}

export async function writeFlat(put: Put, plan: Plan, files: readonly StoredFile[]): Promise<void> {
  const manifest = Object.fromEntries(files.map((file) => [file.path, entryOf(plan, file)]));
  const path = fill(plan.settings.paths.log, plan.values).slice(0, -LOG.length) + MANIFEST;
  await put(path, [`${JSON.stringify(manifest, undefined, 2)}\n`]);
}

async function readManifest(file: string): Promise<SipFile[]> {
  const damaged = (cause: string) =>
    failure('input', 'damaged-sip', `${cause} Restore the SIP from a copy.`, { file });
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
    const {
      MD5Hash: md5,
      URI: uri,
      OriginalFilename: original,
      FileFormat: format,
    } = isObject(entry) ? entry : {};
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
export async function readFlatSip(folder: string, paths: readonly string[]): Promise<Sip | undefined> {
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
