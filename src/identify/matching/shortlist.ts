/** Rules out nearly all of some thousands of signatures by a quick test of a file's first bytes. */
import { addTo } from '../../premis/multimap.js';
import { HEAD_SIZE } from '../content.js';
import type { Signature } from './matcher.js';
import type { Distance } from './sequence.js';

/** How many bytes are looked at for pairs. */
const SAMPLE_SIZE = 4608;
/** More would rule out little more. */
const PAIRS_EACH = 6;

/** Plain bytes that must start within a range of positions. */
interface RequiredBytes extends Distance {
  readonly bytes: Buffer;
}

/** The anchors that are tied to the start, and their leftmost fragments where those have no alternative. */
function requiredBytes({ opening }: Signature): RequiredBytes[] {
  const required: RequiredBytes[] = [];
  for (const [part] of opening) {
    if (!part) continue;
    const { anchor, left, min, max } = part;
    if (anchor.needle) {
      const { bytes, offset } = anchor.needle;
      required.push({ bytes, min: min + left.min + offset, max: max + left.max + offset });
    }
    const outermost = left.places.at(-1);
    const needle = outermost?.length === 1 ? outermost[0]?.pattern.needle : undefined;
    if (needle) required.push({ bytes: needle.bytes, min: min + needle.offset, max: max + needle.offset });
  }
  return required;
}

/** Pairs of neighbouring bytes that must occur within the first `SAMPLE_SIZE` bytes. */
function pairsOf(required: readonly RequiredBytes[]): number[] {
  const pairs: number[] = [];
  for (const { bytes, max } of required) {
    const count = Math.min(bytes.length - 1, PAIRS_EACH, SAMPLE_SIZE - 1 - max);
    for (let at = 0; at < count; at += 1) pairs.push(bytes.readUInt16BE(at));
  }
  return pairs;
}

/** Gives a function from a content's head to the signatures that it might match. */
export function shortlister<S extends Signature>(signatures: readonly S[]): (head: Buffer) => S[] {
  type Candidate = { readonly signature: S; readonly pairs: readonly number[] };
  const unkeyed: Candidate[] = [];
  /** Most signatures demand one byte at one exact position, and are filed under the two. */
  const keyed = new Map<number, Candidate[]>();
  const positions = new Set<number>();
  for (const signature of signatures) {
    const required = requiredBytes(signature);
    const exact = required.find(({ min, max }) => min === max && min < HEAD_SIZE);
    const candidate = { signature, pairs: pairsOf(required) };
    if (exact) {
      positions.add(exact.min);
      addTo(keyed, exact.min * 256 + exact.bytes.readUInt8(), candidate);
    } else unkeyed.push(candidate);
  }

  const seen = new Uint8Array(2 ** 16);
  return (head) => {
    seen.fill(0);
    const end = Math.min(head.length, SAMPLE_SIZE);
    for (let at = 1; at < end; at += 1) seen[((head[at - 1] ?? 0) << 8) | (head[at] ?? 0)] = 1;
    const shortlist: S[] = [];
    const isSeen = (pair: number) => seen[pair] === 1;
    const consider = (candidates: readonly Candidate[] = []) => {
      for (const { signature, pairs } of candidates) if (pairs.every(isSeen)) shortlist.push(signature);
    };
    consider(unkeyed);
    for (const position of positions) {
      if (position < head.length) consider(keyed.get(position * 256 + head.readUInt8(position)));
    }
    return shortlist;
  };
}
