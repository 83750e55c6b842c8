import { failure } from '../../premis/problem.js';
import { XmlParser, type XmlElement, type XmlHandler, type XmlNode } from './parser.js';

export type { XmlElement, XmlNode };

/** A tree takes far more memory than its text, so the length of the text is no guard. */
const MOST_ELEMENTS = 1_000_000;

/** Fills in the children of the elements that it is given. */
export class TreeBuilder implements XmlHandler {
  readonly #open: XmlElement[] = [];
  #size = 0;
  root: XmlElement | undefined;

  open(element: XmlElement): void {
    const parent = this.#open[this.#open.length - 1];
    if (parent) parent.children.push(element);
    else this.root = element;
    this.#size = parent ? this.#size + 1 : 1;
    if (this.#size > MOST_ELEMENTS) {
      const message = `<${this.root?.name}> holds more than ${MOST_ELEMENTS} elements, which is the limit. Split it.`;
      throw failure('too-large', 'limit-exceeded', message, { line: element.line });
    }
    this.#open.push(element);
  }

  close(): void {
    this.#open.pop();
  }

  content(node: XmlNode): void {
    this.#open[this.#open.length - 1]?.children.push(node);
  }
}

/** The root of a document that fits in memory. Throws `malformed-xml`, `xml-entity` or `limit-exceeded`. */
export function parseTree(xml: string): XmlElement {
  const builder = new TreeBuilder();
  const parser = new XmlParser(builder);
  parser.write(xml);
  parser.end();
  if (!builder.root) throw new Error('The parser passed a document that has no root.');
  return builder.root;
}

/** Streams a document of any size, and yields each outermost element that is `wanted` as a tree. */
export async function* streamTrees(
  pieces: AsyncIterable<string>,
  wanted: (element: XmlElement) => boolean,
): AsyncGenerator<XmlElement> {
  const finished: XmlElement[] = [];
  let builder: TreeBuilder | undefined;
  const parser = new XmlParser({
    open(element) {
      if (!builder && wanted(element)) builder = new TreeBuilder();
      builder?.open(element);
    },
    close(element) {
      builder?.close();
      if (builder?.root !== element) return;
      finished.push(element);
      builder = undefined;
    },
    content: (node) => builder?.content(node),
  });
  for await (const piece of pieces) {
    parser.write(piece);
    yield* finished.splice(0);
  }
  parser.end();
}

export function isElement(node: XmlNode): node is XmlElement {
  return typeof node !== 'string' && 'local' in node;
}

/** The child elements: all, or those with one local name. */
export function childrenOf(element: XmlElement | undefined, local?: string): XmlElement[] {
  const elements = element?.children.filter(isElement) ?? [];
  return local === undefined ? elements : elements.filter((child) => child.local === local);
}

export function childOf(element: XmlElement | undefined, local: string): XmlElement | undefined {
  return element?.children.find((node): node is XmlElement => isElement(node) && node.local === local);
}

/** The element's own text, untrimmed, without that of its descendants. */
export function ownText(element: XmlElement | undefined): string {
  let text = '';
  for (const node of element?.children ?? []) if (typeof node === 'string') text += node;
  return text;
}

/** The trimmed text of the first child with this local name, unless it is empty. */
export function childText(element: XmlElement | undefined, local: string): string | undefined {
  return ownText(childOf(element, local)).trim() || undefined;
}

/** An attribute in a namespace, whatever its prefix. */
export function attributeOf(element: XmlElement, uri: string, local: string): string | undefined {
  for (const name in element.attributes) {
    const prefix = name.slice(0, -local.length - 1);
    if (name.endsWith(`:${local}`) && element.namespaces.get(prefix) === uri) return element.attributes[name];
  }
  return undefined;
}
