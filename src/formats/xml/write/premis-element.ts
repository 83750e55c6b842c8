import type { OutputRecord } from '../../../premis/model.js';
import type { Problem } from '../../../premis/problem.js';
import type { Spool } from '../../spill/spool.js';
import { PREMIS, XLINK, XSI, type PremisVersion } from '../namespaces.js';
import { writeAgent } from './agent.js';
import { writeEvent } from './event.js';
import { Losses } from './losses.js';
import { Markup } from './markup.js';
import { writeObject } from './object.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const SCHEMAS = {
  2: 'https://www.loc.gov/standards/premis/v2/premis-v2-3.xsd',
  3: 'https://www.loc.gov/standards/premis/v3/premis-v3-0.xsd',
};

/** The attributes of a root element within which records are written. */
export function rootAttributes(version: PremisVersion, otherSchemas = ''): string {
  const locations = `${otherSchemas} ${PREMIS[version]} ${SCHEMAS[version]}`.trim();
  return ` xmlns:premis="${PREMIS[version]}" xmlns:xlink="${XLINK}" xmlns:xsi="${XSI}" xsi:schemaLocation="${locations}"`;
}

/** The lines of one record, in pieces. They must come back through `withResolvedRefs` or `resolveRefs`. */
export function recordXml(record: OutputRecord, out: Markup): string[] {
  return out.record(record, () => {
    if (record.kind === 'event') writeEvent(record, out);
    else if (record.kind === 'agent') writeAgent(record, out);
    else writeObject(record, out);
  });
}

/** The spooled records, without the references to XML ids that were never written. */
export async function* withResolvedRefs(spool: Spool, out: Markup): AsyncGenerator<string> {
  if (!out.hasRefs) yield* spool.text();
  else for await (const line of spool.lines()) yield `${out.resolveRefs(line)}\n`;
}

/** One record as an element that can stand alone or within any XML, such as an Atom entry, `depth` levels in. It comes in pieces. */
export function premisPieces(
  record: OutputRecord,
  version: PremisVersion,
  warn: (problem: Problem) => void = () => {},
  depth = 0,
): string[] {
  const losses = new Losses(warn);
  const out = new Markup(version, losses, depth);
  const pieces = recordXml(record, out).map((piece) => out.resolveRefs(piece));
  const has = (text: string) => pieces.some((piece) => piece.includes(text));
  losses.end();
  const declarations = [
    ` xmlns:premis="${PREMIS[version]}"`,
    has(' xlink:') ? ` xmlns:xlink="${XLINK}"` : '',
    record.kind === 'object' ? ` xmlns:xsi="${XSI}"` : '',
    // Extension XML in no namespace must not fall into the default namespace of its surroundings.
    has('Extension>') ? ' xmlns=""' : '',
  ];
  return pieces.map((piece, at) => {
    const xml = at === 0 ? piece.replace(/<[\w:]+/, (start) => start + declarations.join('')) : piece;
    return at === pieces.length - 1 ? xml.trimEnd() : xml;
  });
}

/** `premisPieces` in one string. */
export function premisElement(...parameters: Parameters<typeof premisPieces>): string {
  return premisPieces(...parameters).join('');
}
