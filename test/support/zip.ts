import { crc32, deflateRawSync } from 'node:zlib';

/** Little-endian numbers, each given as `[bytes, value]`. */
const fields = (...list) =>
  Buffer.concat(
    list.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, Math.min(size, 6));
      return bytes;
    }),
  );

/** A size or an offset, or the mark that sends a reader to its ZIP64 field. */
const narrow = (value, wide) => [4, wide ? 0xffffffff : value];

/** An entry's local header with its content, and its header in the central directory. */
function partsOf(
  { name, content = '', method = 8, flags = 0, mode = 0o100644, system = 3, crc },
  offset,
  wide,
) {
  const [path, bytes] = [Buffer.from(name), Buffer.from(content)];
  const deflated = method === 8 ? deflateRawSync(bytes) : bytes;
  // An encrypted entry starts with twelve bytes that are not its content.
  const packed = Buffer.concat([Buffer.alloc(flags & 1 ? 12 : 0), deflated]);
  const extra = wide ? fields([2, 1], [2, 24], [8, bytes.length], [8, packed.length], [8, offset]) : fields();
  const shared = fields(
    [2, wide ? 45 : 20],
    [2, flags],
    [2, method],
    [4, 0x210000],
    [4, crc ?? crc32(bytes)],
    narrow(packed.length, wide),
    narrow(bytes.length, wide),
    [2, path.length],
    [2, extra.length],
  );
  const place = fields([8, 0], [2, mode], narrow(offset, wide));
  return {
    body: Buffer.concat([Buffer.from('PK\x03\x04'), shared, path, extra, packed]),
    header: Buffer.concat([Buffer.from('PK\x01\x02'), Buffer.of(45, system), shared, place, path, extra]),
  };
}

/**
 * A zip file from contents by name, or from a list of `{name, content}`. An entry's `method`, `flags`, `mode`,
 * `system` and `crc` can be given with it, or for all. With `wide`, sizes and offsets are in ZIP64 fields.
 */
export function zipOf(files, { wide = false, comment = '', ...forAll } = {}) {
  const entries = Array.isArray(files)
    ? files
    : Object.entries(files).map(([name, content]) => ({ name, content }));
  const [bodies, headers] = [[], []];
  let offset = 0;
  for (const entry of entries) {
    const { body, header } = partsOf({ ...forAll, ...entry }, offset, wide);
    bodies.push(body);
    headers.push(header);
    offset += body.length;
  }
  const [directory, count] = [Buffer.concat(headers), entries.length];
  const end64 = [
    fields([4, 0x06064b50], [8, 44], [12, 45], [8, count], [8, count], [8, directory.length], [8, offset]),
    fields([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    narrow(directory.length, wide),
    narrow(offset, wide),
    [2, comment.length],
  );
  return Buffer.concat([...bodies, directory, ...(wide ? end64 : []), end, Buffer.from(comment)]);
}

export const ENCRYPTED_ZIP = zipOf({ 'secret.txt': 'x'.repeat(28) }, { method: 0, flags: 1 });
