import { createHash } from 'node:crypto';

/** A UUID (RFC 9562, version 8) made from `content`, so that a file read twice gives the same identifiers. */
export function contentUuid(content: string): string {
  const hash = createHash('sha256').update(content).digest();
  hash.writeUInt8(0x80 | (hash.readUInt8(6) & 0x0f), 6);
  hash.writeUInt8(0x80 | (hash.readUInt8(8) & 0x3f), 8);
  return hash.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
