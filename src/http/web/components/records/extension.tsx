/** Extension XML as labelled values, for readers who do not know XML. */
import type { JSX } from 'preact';
import { parseExtension } from '../../../../formats/xml/extension.js';
import { isDeclaration } from '../../../../formats/xml/parser.js';
import { childrenOf, ownText, type XmlElement } from '../../../../formats/xml/tree.js';
import { clipped } from '../../../../premis/display-text.js';
import { labelFromKey } from '../../text-formatting.js';
import { TextOrLink } from './values.js';

const MOST_ELEMENTS = 1000;
const LONGEST_PARSED = 2 ** 21;

/** A branch with more elements than this starts closed, so that a long report shows its outline first. */
const MOST_OPEN = 12;

function outline(element: XmlElement, budget: { left: number }, isRoot = false): JSX.Element | null {
  if ((budget.left -= 1) < 0) return null;
  const attributes = Object.entries(element.attributes).filter(
    ([name]) => !isDeclaration(name) && !name.endsWith(':schemaLocation'),
  );
  const text = ownText(element).trim();
  const children = childrenOf(element);
  const before = budget.left;
  const branches = budget.left > 0 ? children.map((child) => outline(child, budget)) : [];
  // Reports often repeat one element and tell the repeats apart by a name inside.
  const named = children.find(({ local }) => local === 'name');
  const said = (
    <>
      {text && (
        <span class="prose">
          <TextOrLink text={text} />
        </span>
      )}{' '}
      {attributes.map(([name, value]) => (
        <span class="attribute">
          {name.replace(/^.*:/, '')}: <TextOrLink text={value} />{' '}
        </span>
      ))}
    </>
  );
  const list = branches.length > 0 && <ul>{branches}</ul>;
  if (isRoot || before - budget.left <= MOST_OPEN)
    return (
      <li>
        <b>{labelFromKey(element.local)}</b> {said}
        {list}
      </li>
    );
  return (
    <li>
      <details>
        <summary>
          <b>{labelFromKey(element.local)}</b> {named && clipped(ownText(named), 80)}
        </summary>
        {(text !== '' || attributes.length > 0) && <p>{said}</p>}
        {list}
      </details>
    </li>
  );
}

export function Extension({ xml }: { xml: string }) {
  const root = xml.length <= LONGEST_PARSED ? parseExtension(xml) : undefined;
  const budget = { left: MOST_ELEMENTS };
  return (
    <div class="extension">
      {root && <ul>{outline(root, budget, true)}</ul>}
      {budget.left <= 0 && <p class="hint">Only the start is shown here.</p>}
      <details open={!root}>
        <summary>Show as XML</summary>
        <pre>
          <TextOrLink text={xml} />
        </pre>
      </details>
    </div>
  );
}
