import type { ComponentChildren } from 'preact';
import { usePageContext } from '../page-context.js';

export interface DataColumn<Row> {
  readonly label: string;
  readonly cell: (row: Row) => ComponentChildren;
  readonly kind?: 'number' | 'tight';
}

interface Props<Row> {
  readonly caption: string;
  readonly columns: readonly DataColumn<Row>[];
  readonly rows: readonly Row[];
  /** For a table that the style sheet lays out in a way of its own. */
  readonly look?: 'events' | 'problems' | 'linked';
}

const isBlank = (cell: ComponentChildren) =>
  cell === undefined || cell === null || cell === false || cell === '';

/**
 * A column with nothing in it is left out. On a narrow screen each row becomes a card, in which `data-label`
 * stands in for the heading.
 */
export function DataTable<Row>({ caption, columns: all, rows, look }: Props<Row>) {
  const columns = all
    .map((column) => ({ ...column, cells: rows.map(column.cell) }))
    .filter(({ cells }) => !cells.every(isBlank));
  return (
    <table class={look}>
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
        {rows.map((_, at) => (
          <tr>
            {columns.map(({ label, cells, kind }) => (
              <td class={kind} data-label={label}>
                {cells[at]}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

interface PaginationProps {
  readonly next: string | null | undefined;
  /** Only for lists that are paged by offset. */
  readonly previous?: string;
  /** The parameter that holds the cursor. Any but the usual one is also the id of the section to return to. */
  readonly name?: string;
}

export function Pagination({ next, previous, name = 'cursor' }: PaginationProps) {
  const context = usePageContext();
  if (!next && !context.query.has(name)) return null;
  const at = (cursor: string | null) =>
    context.here({ [name]: cursor }) + (name === 'cursor' ? '' : `#${name}`);
  return (
    <p class="pager">
      {context.query.has(name) && <ButtonLink href={at(null)}>First page</ButtonLink>}
      {previous && (
        <a class="button" rel="prev" href={at(previous)}>
          Previous page
        </a>
      )}
      {next && (
        <a class="button" rel="next" href={at(next)}>
          Next page
        </a>
      )}
    </p>
  );
}

export function Section(props: {
  title: string;
  id?: string;
  aside?: ComponentChildren;
  children: ComponentChildren;
}) {
  return (
    <section id={props.id}>
      <div class="section-heading">
        <h2>{props.title}</h2>
        {props.aside}
      </div>
      {props.children}
    </section>
  );
}

export function ButtonLink({ href, children }: { href: string; children: ComponentChildren }) {
  return (
    <a class="button" href={href}>
      {children}
    </a>
  );
}
