export const P3 = 'http://www.loc.gov/premis/v3';

export const identifier = (stem, value, rest = '') =>
  `<p:${stem}Identifier><p:${stem}IdentifierType>local</p:${stem}IdentifierType><p:${stem}IdentifierValue>${value}</p:${stem}IdentifierValue>${rest}</p:${stem}Identifier>`;

export const event = (id, rest = '') =>
  `<p:event xmlns:p="${P3}">${identifier('event', id)}<p:eventType>validation</p:eventType><p:eventDateTime>2024-03-01T10:00:00Z</p:eventDateTime>${rest}</p:event>`;

export const object = (id, rest = '', category = 'file') =>
  `<p:object xmlns:p="${P3}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="p:${category}">${identifier('object', id)}${rest}</p:object>`;

export const section = (id, content, attributes = '') =>
  `<digiprovMD ID="${id}" ${attributes}><mdWrap MDTYPE="PREMIS"><xmlData>${content}</xmlData></mdWrap></digiprovMD>`;

export const mets = (content, attributes = 'OBJID="sip-1"') =>
  `<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink" ${attributes}>\n${content}\n</mets>`;
