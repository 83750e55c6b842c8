import type { Format, Sample } from '../format.js';

const xml = {
  mediaType: 'application/xml',
  extension: 'xml',
  reader: async () => (await import('./read/reader.js')).readXml,
};

const premisWriter = (version: 2 | 3) => async () =>
  (await import('./write/premis-writer.js')).premisWriter(version);

/** PREMIS turns up within any wrapper, so all XML is taken. Turtle and N-Triples may also begin with `<`. */
function isXml({ text }: Sample): boolean {
  return /^<([?!]|[\p{L}_][\p{L}\d_.-]*(:[\p{L}_][\p{L}\d_.-]*)?(\s|\/?>|$))/u.test(text);
}

/** One reader serves all three. */
export const xmlFormats: readonly Format[] = [
  { ...xml, name: 'premis3', label: 'PREMIS 3 XML', recognises: isXml, writer: premisWriter(3) },
  { ...xml, name: 'premis2', label: 'PREMIS 2 XML', writer: premisWriter(2) },
  {
    ...xml,
    name: 'mets',
    label: 'METS with PREMIS 3',
    mediaType: 'application/mets+xml',
    writer: async () => (await import('./write/mets-writer.js')).writeMets,
  },
];
