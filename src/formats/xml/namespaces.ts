export type PremisVersion = 2 | 3;

export const PREMIS = { 2: 'info:lc/xmlns/premis-v2', 3: 'http://www.loc.gov/premis/v3' } as const;
export const METS = 'http://www.loc.gov/METS/';
export const XLINK = 'http://www.w3.org/1999/xlink';
export const XML = 'http://www.w3.org/XML/1998/namespace';
export const XML_SCHEMA = 'http://www.w3.org/2001/XMLSchema';
export const XSI = 'http://www.w3.org/2001/XMLSchema-instance';
export const ANNALS_XML = 'urn:annals:xml';

export const PREMIS_NAMESPACES: ReadonlySet<string> = new Set([
  'http://www.loc.gov/standards/premis',
  'http://www.loc.gov/standards/premis/v1',
  PREMIS[2],
  PREMIS[3],
]);
export const METS_NAMESPACES: ReadonlySet<string> = new Set([METS, 'http://www.loc.gov/METS/v2']);

/** The prefixes that Annals writes, and assumes in a fragment that was cut from its declarations. */
export const CUSTOMARY_PREFIXES: ReadonlyMap<string, string> = new Map([
  ['premis', PREMIS[2]],
  ['mets', METS],
  ['xlink', XLINK],
  ['xsi', XSI],
]);

/** The `TYPE` of a METS document that is no one package: each section names its own in `GROUPID`. */
export const MIXED_EXPORT = 'Annals export';
/** The `STATUS` of a METS section whose event counts for no object. */
export const BROKEN_LINK = 'broken link';
