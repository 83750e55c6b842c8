/** DROID's two XML files as trees. */
import { isAscii } from 'node:buffer';
import { bytesSource, headOf, type Source } from '../../formats/source.js';
import { wholeText } from '../../formats/text.js';
import { childrenOf, ownText, parseTree, type XmlElement } from '../../formats/xml/tree.js';
import { AnnalsError, failure } from '../../premis/problem.js';

/** Indentation, and tables for DROID's own search: two thirds of the file, and of no use here. */
const UNUSED_MARKUP =
  /(?<=>)\r?\n[ \t]*(?=<)|<Shift Byte="\w+">-?\d+<\/Shift>|<DefaultShift>-?\d+<\/DefaultShift>/g;

async function decoded(source: Source): Promise<string> {
  const bytes = await headOf(source);
  if (isAscii(bytes) && !bytes.includes(0)) return bytes.toString('latin1');
  return wholeText(bytesSource(bytes, source.name));
}

export async function parseSignatureXml(source: Source): Promise<XmlElement> {
  const text = await decoded(source);
  try {
    return parseTree(text.replace(UNUSED_MARKUP, ''));
  } catch (thrown) {
    if (!(thrown instanceof AnnalsError)) throw thrown;
    const message = 'The signature file is damaged, cut short or not XML. Get it again.';
    throw failure('input', 'bad-signature-file', message, { file: source.name });
  }
}

/** The elements at the end of a path of local names: the files have been published in several namespaces. */
export function elementsAt(element: XmlElement, ...path: readonly string[]): XmlElement[] {
  return path.reduce((found, name) => found.flatMap((parent) => childrenOf(parent, name)), [element]);
}

export function textsOf(element: XmlElement, name: string): string[] {
  return childrenOf(element, name).map((child) => ownText(child).trim());
}
