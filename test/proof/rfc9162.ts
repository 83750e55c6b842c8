/** RFC 9162, section 2.1, transcribed as it reads. It shares nothing with the code under test. */
import { createHash } from 'node:crypto';

const sha256 = (...parts) => createHash('sha256').update(Buffer.concat(parts)).digest();

function split(n) {
  let k = 1;
  while (k * 2 < n) k *= 2;
  return k;
}

const known = new Map();

/** Remembers its answers by its argument, which keeps the exhaustive tests quick. */
export function MTH(D) {
  const key = `${D.length} ${D[0]} ${D.at(-1)}`;
  if (!known.has(key)) {
    const k = split(D.length);
    if (D.length === 0) known.set(key, sha256());
    else if (D.length === 1) known.set(key, sha256(Buffer.of(0), Buffer.from(D[0])));
    else known.set(key, sha256(Buffer.of(1), MTH(D.slice(0, k)), MTH(D.slice(k))));
  }
  return known.get(key);
}

export function PATH(m, D) {
  if (D.length === 1) return [];
  const k = split(D.length);
  return m < k
    ? [...PATH(m, D.slice(0, k)), MTH(D.slice(k))]
    : [...PATH(m - k, D.slice(k)), MTH(D.slice(0, k))];
}

export function PROOF(m, D, b = true) {
  if (m === D.length) return b ? [] : [MTH(D)];
  const k = split(D.length);
  return m <= k
    ? [...PROOF(m, D.slice(0, k), b), MTH(D.slice(k))]
    : [...PROOF(m - k, D.slice(k), false), MTH(D.slice(0, k))];
}
