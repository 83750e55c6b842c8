import { readdir } from 'node:fs/promises';
import { codeOf, failure, messageOf } from '../premis/problem.js';
import { walk, type FolderEntry } from '../storage/walk.js';
import { Journal, WORK_FOLDER } from '../ingest/journal.js';
import { INVENTORY, readBagSip } from './bag/sip.js';
import { readFlatSip } from './flat/sip.js';
import type { Sip } from './sip.js';

/** All that is in a SIP's folder, but for the work folder of one that is still open. */
export function entriesIn(folder: string): FolderEntry[] {
  return [...walk(folder)].filter(({ name }) => name.split('/', 1)[0] !== WORK_FOLDER);
}

/** What the SIP says of itself, or nothing if the folder holds none. It hashes nothing: `verifySip` does. */
export async function findSip(folder: string): Promise<Sip | undefined> {
  const top = await readdir(folder).catch((thrown: unknown) => {
    const cause = codeOf(thrown) === 'ENOENT' ? 'There is no such folder' : messageOf(thrown);
    throw failure('input', 'not-a-sip', `${cause}. Name the folder of a SIP.`, { file: folder });
  });
  if (!top.includes('bagit.txt') && !top.includes(INVENTORY)) return readFlatSip(folder, top);
  return readBagSip(
    folder,
    entriesIn(folder).flatMap(({ kind, name }) => (kind === 'file' ? name : [])),
  );
}

export async function readSip(folder: string): Promise<Sip> {
  const sip = await findSip(folder);
  if (sip) return sip;
  const message = Journal.existsIn(folder)
    ? 'The ingest into this folder is not finished. Run the same "annals ingest" again.'
    : 'The folder has no manifest and event log of a SIP. Name one that "annals ingest" made.';
  throw failure('input', 'not-a-sip', message, { file: folder });
}
