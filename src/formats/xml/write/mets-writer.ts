import { isPackageWide, type ArchivalObject, type OutputRecord } from '../../../premis/model.js';
import { VERSION } from '../../../premis/product.js';
import type { WriteOptions } from '../../format.js';
import { Spool } from '../../spill/spool.js';
import { Losses } from './losses.js';
import { Markup } from './markup.js';
import { MetsFiles, sectionId } from './mets-files.js';
import { BROKEN_LINK, METS, MIXED_EXPORT, type PremisVersion } from '../namespaces.js';
import { recordXml, rootAttributes, withResolvedRefs, XML_DECLARATION } from './premis-element.js';

export interface MetsLayout {
  /** By default 3. */
  readonly premis?: PremisVersion;
  /** The package of all the records, whatever they say. */
  readonly package?: string;
  /** The address of the METS profile that the document follows. */
  readonly profile?: string;
  /** An object's path within the package, with `/` between folders. Only those that have one are listed as files. */
  readonly locate?: (object: ArchivalObject) => string | undefined;
}

const METS_SCHEMA = `${METS} https://www.loc.gov/standards/mets/mets.xsd`;
const HEADER = `  <mets:metsHdr>
    <mets:agent ROLE="CREATOR" TYPE="OTHER" OTHERTYPE="SOFTWARE">
      <mets:name>Annals ${VERSION}</mets:name>
    </mets:agent>
  </mets:metsHdr>
`;
/** An event that nothing refers to is package-wide too, so the root division need not list them without end. */
const MOST_PACKAGE_REFS = 10_000;

/**
 * Writes METS 1, a section for each record. One package is named by `OBJID`. Where the records are of
 * several packages or of none, each section names its own in `GROUPID`.
 */
export async function* writeMets(
  records: AsyncIterable<OutputRecord> | Iterable<OutputRecord>,
  { warn }: WriteOptions,
  layout: MetsLayout = {},
): AsyncGenerator<string> {
  const { premis = 3, locate } = layout;
  const losses = new Losses(warn);
  const out = new Markup(premis, losses, 5);
  const technical = new Spool();
  const provenance = new Spool();
  const files = new MetsFiles();
  const packages = new Set<string | undefined>();
  const packageWide: number[] = [];
  let section = 0;
  try {
    for await (const given of records) {
      const record = layout.package === undefined ? given : { ...given, package: layout.package };
      section += 1;
      const xml = sectionXml(record, section, out, layout.package === undefined);
      for (const piece of xml) await (record.kind === 'object' ? technical : provenance).write(piece);
      // An agent or an object without a package is known everywhere, so it fits in any.
      if (packages.size < 2 && (record.kind === 'event' || record.package !== undefined))
        packages.add(record.package);
      if (record.kind === 'event') {
        if (locate) files.addEvent(record, section);
        if (isPackageWide(record) && packageWide.length < MOST_PACKAGE_REFS) packageWide.push(section);
      } else if (record.kind === 'object') {
        const path = locate?.(record);
        if (path !== undefined) files.addFile(record, section, path);
      }
    }
    const name = layout.package ?? (packages.size === 1 ? [...packages][0] : undefined);
    const identity = name === undefined ? ` TYPE="${MIXED_EXPORT}"` : out.attribute('OBJID', name);
    const refs =
      name !== undefined && packageWide.length > 0 ? packageWide.map(sectionId).join(' ') : undefined;
    const attributes =
      rootAttributes(premis, METS_SCHEMA) + identity + out.attribute('PROFILE', layout.profile);
    yield `${XML_DECLARATION}<mets:mets xmlns:mets="${METS}"${attributes}>\n${HEADER}  <mets:amdSec>\n`;
    yield* technical.text();
    yield* withResolvedRefs(provenance, out);
    yield '  </mets:amdSec>\n';
    yield* files.fileSec();
    yield `  <mets:structMap TYPE="physical">\n    <mets:div TYPE="package"${out.attribute('ADMID', refs)}>\n`;
    yield* files.divisions();
    losses.end();
    yield '    </mets:div>\n  </mets:structMap>\n</mets:mets>\n';
  } finally {
    await technical.close();
    await provenance.close();
  }
}

function sectionXml(record: OutputRecord, section: number, out: Markup, namesPackage: boolean): string[] {
  const xml = recordXml(record, out);
  const element = record.kind === 'object' ? 'mets:techMD' : 'mets:digiprovMD';
  const group = namesPackage ? out.attribute('GROUPID', record.package) : '';
  const status = record.kind === 'event' && record.brokenLink ? ` STATUS="${BROKEN_LINK}"` : '';
  const start = `    <${element} ID="${sectionId(section)}"${group}${status}>
      <mets:mdWrap MDTYPE="PREMIS:${record.kind.toUpperCase()}">
        <mets:xmlData>
`;
  const end = `        </mets:xmlData>
      </mets:mdWrap>
    </${element}>
`;
  return [start, ...xml, end];
}
