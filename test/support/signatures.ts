/** Small signature files, and containers for them to match. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync } from 'node:zlib';
import { scratchFolder } from './scratch.js';

const escaped = (pattern) => pattern.replaceAll('&', '&amp;');

/** A fragment is `[position, pattern, least gap, greatest gap]`. */
export function part(anchor, { min = 0, max = min, left = [], right = [] } = {}) {
  const fragments = (name, list) =>
    list.map(
      ([position, pattern, least = 0, greatest = least]) =>
        `<${name} Position="${position}" MinOffset="${least}" MaxOffset="${greatest}">${escaped(pattern)}</${name}>`,
    );
  const content = [...fragments('LeftFragment', left), ...fragments('RightFragment', right)].join('');
  return `<SubSequence SubSeqMinOffset="${min}" SubSeqMaxOffset="${max}"><Sequence>${escaped(anchor)}</Sequence>${content}</SubSequence>`;
}

export const atStart = (...parts) => `<ByteSequence Reference="BOFoffset">${parts.join('')}</ByteSequence>`;
export const atEnd = (...parts) => `<ByteSequence Reference="EOFoffset">${parts.join('')}</ByteSequence>`;
export const anywhere = (...parts) => `<ByteSequence>${parts.join('')}</ByteSequence>`;

/** Each format is `{ puid, signature?, extensions?, outranks?, mime? }`. */
export function binaryFile(formats, version = 7) {
  const signatures = formats.map(({ signature }, id) =>
    signature ? `<InternalSignature ID="${id}">${signature}</InternalSignature>` : '',
  );
  const idOf = (puid) => 100 + formats.findIndex((format) => format.puid === puid);
  const elements = formats.map(({ puid, signature, extensions = [], outranks = [], mime = '' }, id) =>
    [
      `<FileFormat ID="${idOf(puid)}" PUID="${puid}" Name="Format ${puid}" MIMEType="${mime}">`,
      signature ? `<InternalSignatureID>${id}</InternalSignatureID>` : '',
      ...extensions.map((extension) => `<Extension>${extension}</Extension>`),
      ...outranks.map((other) => `<HasPriorityOverFileFormatID>${idOf(other)}</HasPriorityOverFileFormatID>`),
      '</FileFormat>',
    ].join(''),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<FFSignatureFile Version="${version}" xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile">
  <InternalSignatureCollection>${signatures.join('\n')}</InternalSignatureCollection>
  <FileFormatCollection>${elements.join('\n')}</FileFormatCollection>
</FFSignatureFile>`;
}

/** Each signature is `{ puid, type, entries }`, with byte sequences or `''` for each entry's path. */
export function containerFile(signatures, version = 3) {
  const file = ([path, sequences]) =>
    `<File><Path>${path}</Path>${sequences && `<BinarySignatures><InternalSignatureCollection><InternalSignature>${sequences}</InternalSignature></InternalSignatureCollection></BinarySignatures>`}</File>`;
  const elements = signatures.map(
    ({ type, entries }, id) =>
      `<ContainerSignature Id="${id}" ContainerType="${type}"><Description>Container ${id}</Description><Files>${Object.entries(entries).map(file).join('')}</Files></ContainerSignature>`,
  );
  const mappings = signatures.map(
    ({ puid }, id) => `<FileFormatMapping signatureId="${id}" Puid="${puid}"/>`,
  );
  return `<ContainerSignatureMapping signatureVersion="${version}">
  <ContainerSignatures>${elements.join('\n')}</ContainerSignatures>
  <FileFormatMappings>${mappings.join('')}</FileFormatMappings>
  <TriggerPuids><TriggerPuid ContainerType="ZIP" Puid="x-fmt/263"/><TriggerPuid ContainerType="OLE2" Puid="fmt/111"/></TriggerPuids>
</ContainerSignatureMapping>`;
}

/** A scratch folder with these files, given as content by name. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Little-endian numbers, each given as `[bytes, value]`. */
const fields = (...list) =>
  Buffer.concat(
    list.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, Math.min(size, 6));
      return bytes;
    }),
  );

/** A ZIP file without checksums. With `wide`, it has its sizes and offsets in ZIP64 fields. */
export function zipOf(entries, { method = 8, wide = false, flags = 0, comment = '' } = {}) {
  const [bodies, headers] = [[], []];
  const narrow = (value) => [4, wide ? 0xffffffff : value];
  let offset = 0;
  for (const [path, content] of Object.entries(entries)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = method === 8 ? deflateRawSync(bytes) : bytes;
    const extra = wide
      ? fields([2, 1], [2, 24], [8, bytes.length], [8, packed.length], [8, offset])
      : fields();
    const common = fields(
      [2, 45],
      [2, flags],
      [2, method],
      [8, 0],
      narrow(packed.length),
      narrow(bytes.length),
      [2, name.length],
      [2, extra.length],
    );
    const body = Buffer.concat([Buffer.from('PK\x03\x04'), common, name, extra, packed]);
    headers.push(Buffer.from('PK\x01\x02\x2d\0'), common, fields([10, 0], narrow(offset)), name, extra);
    bodies.push(body);
    offset += body.length;
  }
  const [directory, count] = [Buffer.concat(headers), bodies.length];
  const end64 = [
    fields([4, 0x06064b50], [8, 44], [12, 45], [8, count], [8, count], [8, directory.length], [8, offset]),
    fields([4, 0x07064b50], [4, 0], [8, offset + directory.length], [4, 1]),
  ];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, count],
    [2, count],
    narrow(directory.length),
    narrow(offset),
    [2, comment.length],
  );
  return Buffer.concat([...bodies, directory, ...(wide ? end64 : []), end, Buffer.from(comment)]);
}
