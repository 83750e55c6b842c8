/** Small signature files, and containers for them to match. */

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
