/** A SIP as an RFC 8493 bag. bag-info.txt names the log and tells whether the SIP is sealed. */
import { join } from 'node:path';
import { isObject, parseJson } from '../../formats/json/values.js';
import { fileSource } from '../../formats/source.js';
import type { Identifier } from '../../premis/model.js';
import { VERSION } from '../../premis/product.js';
import { algorithmsOf } from '../../storage/algorithms.js';
import type { SipDraft, WriteSipFile } from '../layout.js';
import { linesOfNames } from '../listed-file.js';
import { damagedSip, type Sip, type SipFile } from '../sip.js';
import { BAGIT_DECLARATION, infoText, infoValue, isBagItFile, manifestLines, readBag } from './bagit.js';

/** A tag file with a line for each file: its path, its role, and the identifier that events know it by. */
export const INVENTORY = 'inventory.jsonl';
const ROLES = ['source', 'derivative', 'metadata'] as const;

export function isTagFile(path: string): boolean {
  return path === INVENTORY || isBagItFile(path);
}

export async function writeBag(write: WriteSipFile, sip: SipDraft): Promise<void> {
  const { files, log, sealed } = sip;
  const payload = [...files, log];
  const algorithms = algorithmsOf(log.checksums);
  const inventory = [
    ...files.map(({ path, role, identifier }) => ({ path, role, identifier })),
    ...sip.deselected.map((identifier) => ({ identifier })),
  ];
  const info = infoText([
    ['Bag-Software-Agent', `Annals ${VERSION}`],
    ['Bagging-Date', (sealed ?? sip.started).slice(0, 10)],
    ['External-Identifier', sip.values.package ?? ''],
    ['Payload-Oxum', `${payload.reduce((sum, { size }) => sum + size, 0)}.${payload.length}`],
    ['SIP-Profile', sip.profile],
    ['SIP-Event-Log', log.path],
    ['SIP-Status', sealed ? 'sealed' : 'open'],
  ]);
  const lines = inventory.map((entry) => `${JSON.stringify(entry)}\n`);
  const tags = [await write(INVENTORY, lines)];
  for (const name of algorithms) tags.push(await write(`manifest-${name}.txt`, manifestLines(payload, name)));
  tags.push(await write('bag-info.txt', [info]), await write('bagit.txt', [BAGIT_DECLARATION]));
  for (const name of algorithms) await write(`tagmanifest-${name}.txt`, manifestLines(tags, name));
}

async function readInventory(folder: string) {
  const file = join(folder, INVENTORY);
  const byPath = new Map<string, Pick<SipFile, 'role' | 'identifier'>>();
  const deselected: Identifier[] = [];
  for await (const line of linesOfNames(fileSource(file))) {
    let entry: unknown;
    try {
      entry = parseJson(line);
    } catch {
      throw damagedSip('A line is not JSON.', file);
    }
    const { path, role, identifier: written } = isObject(entry) ? entry : {};
    const { type, value } = isObject(written) ? written : {};
    if (typeof type !== 'string' || typeof value !== 'string')
      throw damagedSip('A line has no identifier.', file);
    const identifier = { type, value };
    if (typeof path !== 'string') deselected.push(identifier);
    else byPath.set(path, { role: ROLES.find((known) => known === role) ?? 'source', identifier });
  }
  return { byPath, deselected };
}

/** `paths` are those of the files that are there. Nothing if Annals did not make the bag. */
export async function readBagSip(folder: string, paths: readonly string[]): Promise<Sip | undefined> {
  const { info, payload, tags } = await readBag(new Map(paths.map((path) => [path, join(folder, path)])));
  const [log, name] = ['SIP-Event-Log', 'External-Identifier'].map((label) => infoValue(info, label));
  if (log === undefined && !paths.includes(INVENTORY)) return undefined;
  if (log === undefined || name === undefined)
    throw damagedSip('It is missing, or names no event log or package.', join(folder, 'bag-info.txt'));
  const { byPath, deselected } = await readInventory(folder);
  const algorithms = new Set(payload.flatMap(({ checksums }) => algorithmsOf(checksums)));
  return {
    folder,
    layout: 'bag',
    package: name,
    sealed: infoValue(info, 'SIP-Status') === 'sealed',
    log,
    files: [
      ...payload.map((file): SipFile => ({
        ...file,
        role: file.path === log ? 'log' : 'source',
        ...byPath.get(file.path),
      })),
      ...tags.map((file): SipFile => ({ ...file, role: 'tag' })),
    ],
    unlisted: [...algorithms].map((algorithm) => `tagmanifest-${algorithm}.txt`),
    deselected,
  };
}
