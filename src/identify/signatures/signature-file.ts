/** What DROID's binary and container signature files say. */
import type { Source } from '../../formats/source.js';
import type { XmlElement } from '../../formats/xml/tree.js';
import { addTo } from '../../premis/multimap.js';
import { failure, quote, warning, type Problem } from '../../premis/problem.js';
import type { Signature } from '../matching/matcher.js';
import { UnsupportedSignature } from '../matching/pattern.js';
import { SignatureCompiler } from './signature-compiler.js';
import { elementsAt, parseSignatureXml, textsOf } from './signature-xml.js';

export interface PronomFormat {
  readonly puid: string;
  readonly name: string;
  readonly version?: string;
  readonly mimeTypes: readonly string[];
}

export interface FormatDefinition {
  readonly format: PronomFormat;
  /** In lower case. */
  readonly extensions: readonly string[];
  /** The PUIDs over which it has priority. */
  readonly outranks: readonly string[];
  /** Absent where PRONOM has none. */
  readonly signatures?: readonly Signature[];
}

interface FileInfo {
  /** The file's path or address. */
  readonly name: string;
  readonly version: string;
  /** A warning for each signature that had to be left out. */
  readonly problems: readonly Problem[];
}

export interface BinaryFile extends FileInfo {
  readonly kind: 'binary';
  readonly created?: string;
  readonly definitions: readonly FormatDefinition[];
}

export type ContainerType = 'ZIP' | 'OLE2';

export interface ContainerSignature {
  readonly type: ContainerType;
  readonly description: string;
  readonly puids: readonly string[];
  /** Every path must exist, and match one of its signatures if it has any. */
  readonly entries: ReadonlyMap<string, readonly Signature[]>;
}

export interface ContainerFile extends FileInfo {
  readonly kind: 'container';
  readonly signatures: readonly ContainerSignature[];
  /** The binary hits that call for a look inside. */
  readonly triggers: ReadonlyMap<string, ContainerType>;
}

export type SignatureFile = BinaryFile | ContainerFile;

/** Runs `read`, and gives nothing but a warning where that meets something it does not understand. */
type Attempt = <T>(what: string, read: () => T) => T | undefined;

const SIGNATURES = ['InternalSignatureCollection', 'InternalSignature'];

function readBinary(root: XmlElement, attempt: Attempt): Pick<BinaryFile, 'definitions'> {
  const compiler = new SignatureCompiler();
  const signatures = new Map(
    elementsAt(root, ...SIGNATURES).map((element) => {
      const id = element.attributes.ID;
      return [id, attempt(`Signature ${id}`, () => compiler.compile(element))];
    }),
  );
  const elements = elementsAt(root, 'FileFormatCollection', 'FileFormat');
  const puids = new Map(elements.map(({ attributes }) => [attributes.ID, attributes.PUID]));
  const definitions = elements.flatMap((element) => {
    const { PUID: puid, Name: name, Version: version, MIMEType: types = '' } = element.attributes;
    if (!puid) return [];
    const ids = textsOf(element, 'InternalSignatureID');
    const mimeTypes = types.split(/[,\s]+/).filter(Boolean);
    return {
      format: { puid, name: name?.trim() ?? puid, version: version?.trim() || undefined, mimeTypes },
      extensions: textsOf(element, 'Extension').map((extension) => extension.toLowerCase()),
      outranks: textsOf(element, 'HasPriorityOverFileFormatID').flatMap((id) => puids.get(id) ?? []),
      signatures: ids.length > 0 ? ids.flatMap((id) => signatures.get(id) ?? []) : undefined,
    };
  });
  return { definitions };
}

function containerTypeOf({ attributes: { ContainerType: type = '' } }: XmlElement): ContainerType {
  if (type === 'ZIP' || type === 'OLE2') return type;
  throw new UnsupportedSignature(`the container type ${quote(type)}`);
}

function entriesOf(element: XmlElement, compiler: SignatureCompiler): ContainerSignature['entries'] {
  const files = elementsAt(element, 'Files', 'File');
  if (files.length === 0) throw new UnsupportedSignature('a signature without a File');
  return new Map(
    files.map((file) => {
      const [path = ''] = textsOf(file, 'Path');
      if (/^$|[*?{]/.test(path)) throw new UnsupportedSignature(`the path ${quote(path)}`);
      const signatures = elementsAt(file, 'BinarySignatures', ...SIGNATURES);
      return [path, signatures.map((signature) => compiler.compile(signature))];
    }),
  );
}

function readContainer(root: XmlElement, attempt: Attempt): Pick<ContainerFile, 'signatures' | 'triggers'> {
  const compiler = new SignatureCompiler();
  const puids = new Map<string | undefined, string[]>();
  for (const { attributes } of elementsAt(root, 'FileFormatMappings', 'FileFormatMapping')) {
    const { signatureId: id, Puid: puid } = attributes;
    if (puid) addTo(puids, id, puid);
  }
  const signatures = elementsAt(root, 'ContainerSignatures', 'ContainerSignature').flatMap((element) => {
    const id = element.attributes.Id;
    const read = () => ({
      type: containerTypeOf(element),
      description: textsOf(element, 'Description')[0] ?? '',
      puids: puids.get(id) ?? [],
      entries: entriesOf(element, compiler),
    });
    return attempt(`Container signature ${id}`, read) ?? [];
  });
  const triggers = new Map<string, ContainerType>();
  for (const element of elementsAt(root, 'TriggerPuids', 'TriggerPuid')) {
    const { Puid: puid = '' } = element.attributes;
    attempt(`The trigger ${puid}`, () => triggers.set(puid, containerTypeOf(element)));
  }
  return { signatures, triggers };
}

/** Reads either kind of file; its root element says which it is. */
export async function readSignatureFile(source: Source): Promise<SignatureFile> {
  const { name } = source;
  const root = await parseSignatureXml(source);
  const problems: Problem[] = [];
  const attempt: Attempt = (what, read) => {
    try {
      return read();
    } catch (thrown) {
      if (!(thrown instanceof UnsupportedSignature)) throw thrown;
      const message = `${what} is left out, since Annals does not understand ${thrown.message}. Check files of its format with DROID.`;
      problems.push(warning('unsupported-signature', message, { file: name }));
      return undefined;
    }
  };

  const { Version, signatureVersion, DateCreated: created } = root.attributes;
  const info = { name, version: Version ?? signatureVersion ?? '', problems };
  if (info.version !== '' && root.local === 'FFSignatureFile') {
    const content = readBinary(root, attempt);
    if (content.definitions.length > 0) return { kind: 'binary', ...info, created, ...content };
  } else if (info.version !== '' && root.local === 'ContainerSignatureMapping') {
    return { kind: 'container', ...info, ...readContainer(root, attempt) };
  }
  const message =
    'This is not a DROID signature file with a version and formats. Give DROID_SignatureFile_V….xml or container-signature-….xml.';
  throw failure('input', 'bad-signature-file', message, { file: name });
}
