import { SaxesParser } from 'saxes';
import type { MemberValue } from './members.js';

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: Element[];
  text: string;
}

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

/** Every element of the extensions, at any depth. */
function elementsIn(extensions: readonly MemberValue[]): Element[] {
  const all: Element[] = [];
  for (const { value: xml } of extensions) {
    const open: Element[] = [];
    const addText = (text: string) => open.forEach((element) => (element.text += text));
    const parser = new SaxesParser({ fragment: true, xmlns: false });
    parser.on('opentag', ({ name, attributes }) => {
      const element = { name: localName(name), attributes, children: [], text: '' };
      open.at(-1)?.children.push(element);
      open.push(element);
      all.push(element);
    });
    parser.on('closetag', () => open.pop());
    parser.on('text', addText);
    parser.on('cdata', addText);
    // Readers refuse XML that is not well-formed. In a record made in code, what can be read counts.
    parser.on('error', () => {});
    parser.write(xml).close();
  }
  return all;
}

/**
 * The values at a path such as `report/finding/@ID`, in one group for each element that could hold them.
 * Names match without their prefix, and the first step matches at any depth.
 */
export function valuesAt(path: string, extensions: readonly MemberValue[]): MemberValue[][] {
  const steps = path.split('/');
  const last = steps.pop() ?? '';
  let parents: Pick<Element, 'children' | 'attributes'>[] = [
    { children: elementsIn(extensions), attributes: {} },
  ];
  for (const step of steps)
    parents = parents.flatMap(({ children }) => children.filter(({ name }) => name === step));
  if (last.startsWith('@')) {
    return parents.map(({ attributes }) =>
      Object.entries(attributes).flatMap(([name, value]) =>
        `@${localName(name)}` === last ? [{ value }] : [],
      ),
    );
  }
  // An element that is there counts, even when it holds no text.
  return parents.map(({ children }) =>
    children.filter(({ name }) => name === last).map(({ text }) => ({ value: text.trim() })),
  );
}
