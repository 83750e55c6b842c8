/** Signed checkpoints, and proofs against them. */
import type { PremisRecord } from '../../premis/model.js';
import { failure } from '../../premis/problem.js';
import { toBase64 } from '../../proof/base64.js';
import { signCheckpoint, type Checkpoint } from '../../proof/checkpoint.js';
import { verifierKey, verifierOf } from '../../proof/note.js';
import {
  consistencyRanges,
  inclusionRanges,
  isConsistent,
  isIncluded,
  type LeafRange,
  type TreeHead,
} from '../../proof/paths.js';
import type { ConsistencyProof, InclusionProof } from '../../proof/saved-proof.js';
import { leafHash, merkleRoot } from '../../proof/tree.js';
import { entriesAbout, leavesFitting, rangeHash, type Store, type View } from '../../store/index.js';
import { checkCount } from '../paging.js';
import type { Scope } from '../scope.js';
import type { SigningKey } from './signing-key.js';

export interface SignedCheckpoint {
  readonly origin: string;
  readonly size: number;
  /** In base64. */
  readonly root: string;
  /** The checkpoint itself: the three above, signed. */
  readonly note: string;
  readonly verifierKey: string;
}

export interface ProveOptions {
  readonly kind?: PremisRecord['kind'];
  /** The entry of an earlier version, in place of the latest. */
  readonly sequence?: number;
  /** The size of an earlier checkpoint, in place of the log's. */
  readonly size?: number;
}

const damaged = () =>
  failure(
    'unavailable',
    'database-damaged',
    'The log does not agree with its own tree. "annals verify" says where.',
  );

async function pathOf(view: View, ranges: readonly LeafRange[]): Promise<Buffer[]> {
  const path = [];
  for (const range of ranges) path.push(await rangeHash(view, range));
  return path;
}

/** The tree at an earlier size, with the proof that the present one begins with it. */
async function earlierHead(
  view: View,
  size: number,
  later: TreeHead,
): Promise<{ head: TreeHead; path: Buffer[] }> {
  if (size > later.size) {
    const message = `The log has ${later.size} entries, not ${size}. If a checkpoint says ${size}, the log has been cut short.`;
    throw failure('conflict', 'log-truncated', message);
  }
  const head = { size, root: await rangeHash(view, [0, size]) };
  const path = await pathOf(view, consistencyRanges(size, later.size));
  if (!isConsistent(head, path, later)) throw damaged();
  return { head, path };
}

async function headAt(store: Store, view: View, size?: number): Promise<Checkpoint> {
  const { name, tree } = view.collection;
  const present = { size: tree.size, root: merkleRoot(tree.hashes) };
  checkCount('size', size ?? 0);
  return {
    origin: store.originOf(name),
    ...(size === undefined ? present : (await earlierHead(view, size, present)).head),
  };
}

export async function checkpointOf({ store, collection }: Scope, key: SigningKey): Promise<SignedCheckpoint> {
  const head = await store.readLatest(collection, (view) => headAt(store, view));
  const privateKey = await key(store);
  return {
    origin: head.origin,
    size: head.size,
    root: toBase64(head.root),
    note: signCheckpoint(head, privateKey),
    verifierKey: verifierKey(verifierOf(head.origin, privateKey)),
  };
}

/** Proves the latest entry about a record, which may be its retraction or redaction. */
export async function proveRecord(
  { store, collection }: Scope,
  key: SigningKey,
  id: string,
  options: ProveOptions = {},
): Promise<InclusionProof> {
  const prove = async (view: View) => {
    const head = await headAt(store, view, options.size);
    const entries = await entriesAbout(view, id, options.kind);
    const found = entries.findLast(
      ({ sequence }) => sequence <= head.size && sequence === (options.sequence ?? sequence),
    );
    if (!found) {
      const message = `The record has no such entry among the first ${head.size}. Its entries are ${entries.map(({ sequence }) => sequence).join(', ')}.`;
      throw failure('not-found', 'not-found', message);
    }
    const index = found.sequence - 1;
    const [{ text: entry = '' } = {}] = await leavesFitting(view, index, 1);
    const hash = leafHash(entry);
    const path = await pathOf(view, inclusionRanges(index, head.size));
    if (!isIncluded({ index, hash }, path, head)) throw damaged();
    return { head, ...found, entry, leafHash: toBase64(hash), path: path.map(toBase64) };
  };
  const { head, ...proof } = await store.readLatest(collection, prove);
  return { proof: 'inclusion', ...proof, checkpoint: signCheckpoint(head, await key(store)) };
}

/** Proves that the log, now or at `to` entries, begins with the log as it was at `from`. */
export async function proveConsistency(
  { store, collection }: Scope,
  key: SigningKey,
  from: number,
  to?: number,
): Promise<ConsistencyProof> {
  const prove = async (view: View) => {
    checkCount('from', from);
    if (from > (to ?? Infinity))
      throw failure('usage', 'invalid-number', `A proof cannot run from ${from} entries back to ${to}.`, {
        field: 'from',
      });
    const head = await headAt(store, view, to);
    const { path } = await earlierHead(view, from, head);
    return { head, path: path.map(toBase64) };
  };
  const { head, path } = await store.readLatest(collection, prove);
  return { proof: 'consistency', from, path, checkpoint: signCheckpoint(head, await key(store)) };
}
