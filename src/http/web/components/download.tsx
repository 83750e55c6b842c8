import { WRITABLE_FORMATS } from '../../../formats/table.js';
import { usePageContext, withParameters } from '../page-context.js';

const FIRST = ['csv', 'premis3', 'premis2', 'mets', 'json'];
const rank = (name: string) => (FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length);
const FORMATS = WRITABLE_FORMATS.toSorted((a, b) => rank(a.name) - rank(b.name));

interface Props {
  readonly path: string;
  readonly parameters?: URLSearchParams;
  /** The file's name without its extension. */
  readonly name: string;
}

/** A menu of every format. */
export function Download({ path, parameters = new URLSearchParams(), name }: Props) {
  const context = usePageContext();
  return (
    <details class="menu">
      <summary>Download</summary>
      <ul>
        {FORMATS.map((format) => (
          <li>
            <a
              href={context.href(path, withParameters(parameters, { format: format.name }))}
              download={`${name}.${format.extension}`}
            >
              {format.label}
              {format.name === 'csv' && <span class="quiet">, for spreadsheets</span>}
            </a>
          </li>
        ))}
      </ul>
    </details>
  );
}
