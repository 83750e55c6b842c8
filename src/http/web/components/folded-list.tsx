import type { ComponentChildren } from 'preact';
import { figure } from '../../../premis/display-text.js';

const SHOWN = 4;

/** The first few of a list, with the rest a click away. On paper they are all shown. */
export function FoldedList({ items }: { items: readonly ComponentChildren[] }) {
  if (items.length <= SHOWN + 1) return <>{items}</>;
  return (
    <>
      {items.slice(0, SHOWN)}
      <details class="folded">
        <summary>{figure(items.length - SHOWN)} more</summary>
        {items.slice(SHOWN)}
      </details>
    </>
  );
}
