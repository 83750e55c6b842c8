/** Reads the Merkle tree. */
import { failure } from '../../premis/problem.js';
import { subtreesOf, type LeafRange } from '../../proof/paths.js';
import { appendLeaves, EMPTY_TREE, merkleRoot, type Subtree } from '../../proof/tree.js';
import { sql } from '../engines/sql.js';
import { LOWEST_STORED_LEVEL, refOf } from '../schema.js';
import type { View } from './collections.js';

async function subtreeHash(view: View, { level, index }: Subtree): Promise<Uint8Array> {
  const { number } = view.collection;
  const stored = level >= LOWEST_STORED_LEVEL;
  const before = refOf(number, index * 2 ** level);
  const rows = await view.session.all<{ hash: Uint8Array }>(
    stored
      ? sql`SELECT hash FROM nodes WHERE collection = ${number} AND level = ${level} AND position = ${index}`
      : sql`SELECT hash FROM entries WHERE collection = ${number} AND ref > ${before} AND ref <= ${before + 2 ** level} ORDER BY ref`,
  );
  if (rows.length !== (stored ? 1 : 2 ** level)) {
    const message = 'A part of the log is missing. "annals verify" says which.';
    throw failure('unavailable', 'database-damaged', message);
  }
  const hashes = rows.map(({ hash }) => hash);
  return merkleRoot(appendLeaves(EMPTY_TREE, hashes).hashes);
}

/** The root over a range of a collection's leaves. The range must be a node of its tree at some size. */
export async function rangeHash(view: View, range: LeafRange): Promise<Buffer> {
  const hashes = [];
  for (const subtree of subtreesOf(range)) hashes.push(await subtreeHash(view, subtree));
  return merkleRoot(hashes);
}
