import type { Digest } from '../premis/model.js';
import { failure, quote } from '../premis/problem.js';

/** Weakest first, by the names that Node and BagIt share. */
const ALGORITHMS = [
  { name: 'md5', label: 'MD5', length: 32 },
  { name: 'sha1', label: 'SHA-1', length: 40 },
  { name: 'sha224', label: 'SHA-224', length: 56 },
  { name: 'sha256', label: 'SHA-256', length: 64 },
  { name: 'sha384', label: 'SHA-384', length: 96 },
  { name: 'sha512', label: 'SHA-512', length: 128 },
] as const;

export type Algorithm = (typeof ALGORITHMS)[number]['name'];
/** In lower-case hexadecimal. */
export type Checksums = Readonly<Partial<Record<Algorithm, string>>>;

/** From any spelling: `SHA-256`, `sha256`. */
export function findAlgorithm(written: string): Algorithm | undefined {
  const folded = written.toLowerCase().replace(/[^a-z\d]/g, '');
  return ALGORITHMS.find(({ name }) => name === folded)?.name;
}

export function requireAlgorithm(written: string): Algorithm {
  const algorithm = findAlgorithm(written);
  if (algorithm) return algorithm;
  const names = ALGORITHMS.map(({ name }) => name).join(', ');
  const message = `The digest ${quote(written)} is unknown. Choose from ${names}.`;
  throw failure('usage', 'unknown-algorithm', message);
}

export function algorithmOfLength(hex: string): Algorithm | undefined {
  return ALGORITHMS.find(({ length }) => length === hex.length)?.name;
}

/** Weakest first. */
export function algorithmsOf(checksums: Checksums): Algorithm[] {
  return ALGORITHMS.map(({ name }) => name).filter((name) => checksums[name] !== undefined);
}

export function digestsOf(checksums: Checksums): Digest[] {
  return ALGORITHMS.flatMap(({ name, label }) => {
    const value = checksums[name];
    return value === undefined ? [] : { algorithm: label, value };
  });
}

/** Those in an algorithm that Annals knows. */
export function checksumsOf(digests: readonly Digest[]): Checksums {
  const checksums: Partial<Record<Algorithm, string>> = {};
  for (const { algorithm, value } of digests) {
    const name = findAlgorithm(algorithm);
    if (name) checksums[name] = value.toLowerCase();
  }
  return checksums;
}

export function describeChecksums(checksums: Checksums): string {
  return digestsOf(checksums)
    .map(({ algorithm, value }) => `${algorithm} ${value}`)
    .join('; ');
}

/** Both values of each digest that differs, in words. Nothing if all that both sides have are equal. */
export function describeMismatch(expected: Checksums, found: Checksums): string | undefined {
  const differences = ALGORITHMS.flatMap(({ name, label }) => {
    const [should, is] = [expected[name], found[name]];
    return should && is && should !== is ? `${label} should be ${should} but is ${is}` : [];
  });
  return differences.length > 0 ? differences.join('; ') : undefined;
}
