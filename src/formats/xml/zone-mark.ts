/**
 * The zone assumed for a time that was written without one. An offset would change what the source said, and
 * PREMIS has no attribute for it, so it goes in a processing instruction, which other software passes over.
 */
import { zoneFault } from '../../premis/time/zones.js';
import type { XmlElement } from './tree.js';

const MARK = /^<\?annals timezone="([^"]+)"\s*\?>$/;

/** A zone's name has no character that XML would need escaped. */
export function zoneMark(zone: string | undefined): string {
  return zone === undefined || zoneFault(zone) ? '' : `<?annals timezone="${zone}"?>`;
}

export function markedZone({ children }: XmlElement): string | undefined {
  for (const node of children) {
    const zone = typeof node !== 'string' && 'markup' in node ? MARK.exec(node.markup)?.[1] : undefined;
    if (zone !== undefined && !zoneFault(zone)) return zone;
  }
  return undefined;
}
