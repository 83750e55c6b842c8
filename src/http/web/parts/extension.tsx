/** Extension XML as labelled values, for readers who do not know XML. */
import type { JSX } from 'preact';
import { parseExtension } from '../../../formats/xml/extension.js';
import { isDeclaration } from '../../../formats/xml/parser.js';
import { childrenOf, ownText, type XmlElement } from '../../../formats/xml/tree.js';
import { spacedOut } from '../words.js';
import { Value } from './values.js';

const MOST_ELEMENTS = 1000;
const LONGEST_PARSED = 2 ** 21;

function outline(element: XmlElement, budget: { left: number }): JSX.Element | null {
  if ((budget.left -= 1) < 0) return null;
  const attributes = Object.entries(element.attributes).filter(
    ([name]) => !isDeclaration(name) && !name.endsWith(':schemaLocation'),
  );
  const text = ownText(element).trim();
  const children = childrenOf(element);
  return (
    <li>
      <b>{spacedOut(element.local)}</b>{' '}
      {text && (
        <span class="prose">
          <Value text={text} />
        </span>
      )}{' '}
      {attributes.map(([name, value]) => (
        <span class="attribute">
          {name.replace(/^.*:/, '')}: <Value text={value} />{' '}
        </span>
      ))}
      {children.length > 0 && budget.left > 0 && <ul>{children.map((child) => outline(child, budget))}</ul>}
    </li>
  );
}

export function Extension({ xml }: { xml: string }) {
  const root = xml.length <= LONGEST_PARSED ? parseExtension(xml) : undefined;
  const budget = { left: MOST_ELEMENTS };
  return (
    <div class="extension">
      {root && <ul>{outline(root, budget)}</ul>}
      {budget.left <= 0 && <p class="hint">Only the start is shown here.</p>}
      <details open={!root}>
        <summary>Show as XML</summary>
        <pre>
          <Value text={xml} />
        </pre>
      </details>
    </div>
  );
}
