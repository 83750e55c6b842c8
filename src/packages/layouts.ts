import { readdir } from 'node:fs/promises';
import { codeOf, failure, messageOf } from '../premis/problem.js';
import { bagLayout } from './bag/layout.js';
import { checksumListLayout } from './checksum-list/layout.js';
import { flatLayout } from './flat/layout.js';
import type { PackageLayout, SipLayout } from './layout.js';
import { hasWorkFolder, type Sip } from './sip.js';

/** By the name that a profile's `layout` gives. A folder is tried against them in this order. */
export const SIP_LAYOUTS: Readonly<Record<Sip['layout'], SipLayout>> = { bag: bagLayout, flat: flatLayout };

/** All that an audit can read, in the order in which they are tried. */
export const LAYOUTS: readonly PackageLayout[] = [...Object.values(SIP_LAYOUTS), checksumListLayout];

/** What the SIP says of itself, or nothing if the folder holds none. It hashes nothing: `verifySip` does. */
export async function findSip(folder: string): Promise<Sip | undefined> {
  const top = await readdir(folder).catch((thrown: unknown) => {
    const cause = codeOf(thrown) === 'ENOENT' ? 'There is no such folder' : messageOf(thrown);
    throw failure('input', 'not-a-sip', `${cause}. Name the folder of a SIP.`, { file: folder });
  });
  const layout = Object.values(SIP_LAYOUTS).find((each) => each.mayHoldSip(top));
  return layout?.readSip(folder, top);
}

export async function readSip(folder: string): Promise<Sip> {
  const sip = await findSip(folder);
  if (sip) return sip;
  const message = hasWorkFolder(folder)
    ? 'The ingest into this folder is not finished. Run the same "annals ingest" again.'
    : 'The folder has no manifest and event log of a SIP. Name one that "annals ingest" made.';
  throw failure('input', 'not-a-sip', message, { file: folder });
}
