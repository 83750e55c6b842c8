import type { ComponentChildren } from 'preact';
import { useVisit } from '../visit.js';

export interface Column<Row> {
  readonly label: string;
  readonly cell: (row: Row) => ComponentChildren;
  readonly kind?: 'number' | 'tight';
}

interface Props<Row> {
  readonly caption: string;
  readonly columns: readonly Column<Row>[];
  readonly rows: readonly Row[];
}

/** On a narrow screen each row becomes a card, in which `data-label` stands in for the heading. */
export function Table<Row>({ caption, columns, rows }: Props<Row>) {
  return (
    <table>
      <caption class="unseen">{caption}</caption>
      <thead>
        <tr>
          {columns.map(({ label, kind }) => (
            <th scope="col" class={kind}>
              {label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr>
            {columns.map(({ label, cell, kind }) => (
              <td class={kind} data-label={label}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** Links to the next page and back to the first, by a cursor in the parameter `name`. */
export function Pager({ next, name = 'cursor' }: { next: string | null | undefined; name?: string }) {
  const visit = useVisit();
  if (!next && !visit.query.has(name)) return null;
  return (
    <p class="pager">
      {visit.query.has(name) && (
        <a class="button" href={visit.here({ [name]: null })}>
          First page
        </a>
      )}
      {next && (
        <a class="button" rel="next" href={visit.here({ [name]: next })}>
          Next page
        </a>
      )}
    </p>
  );
}

export function Section(props: { title: string; aside?: ComponentChildren; children: ComponentChildren }) {
  return (
    <section>
      <div class="section-heading">
        <h2>{props.title}</h2>
        {props.aside}
      </div>
      {props.children}
    </section>
  );
}
