import { clipped, figure } from '../../../../premis/display-text.js';
import { lastWord } from '../../../../premis/terms/labels.js';
import { NOT_STATED, type Total } from '../../../../store/index.js';
import { capitalised, readableStart, shortName } from '../../text-formatting.js';
import { Icon, toneOf } from '../badges.js';
import { unnamedAgent } from './values.js';

export type FacetName = 'type' | 'outcome' | 'agent';

export function totalTitle(
  facet: FacetName,
  { value, label }: Omit<Total, 'count'>,
  names?: ReadonlyMap<string, string>,
): string {
  if (facet !== 'agent' || value === null) return capitalised(clipped(lastWord(label), 60));
  const name = names?.get(value);
  if (name === undefined) return unnamedAgent(value);
  const hasNamesake = [...(names?.values() ?? [])].filter((other) => other === name).length > 1;
  const title = shortName(readableStart(name, 300), 48);
  if (!hasNamesake) return title;
  return value.startsWith(name) ? shortName(value) : `${title} (${shortName(value)})`;
}

interface Props {
  readonly facet: FacetName;
  readonly totals: readonly Total[];
  readonly names?: ReadonlyMap<string, string>;
  readonly link: (value: string) => string;
  readonly chosen?: readonly string[];
  /** Draws each total as a share of this. */
  readonly largest?: number;
}

export function Totals({ facet, totals, names, link, chosen = [], largest }: Props) {
  return (
    <ul class="totals">
      {totals.map((total) => {
        const { count } = total;
        const value = total.value ?? NOT_STATED;
        return (
          <li>
            <a href={link(value)} aria-current={chosen.includes(value) || undefined}>
              <span class="name">
                {facet === 'outcome' && (
                  <span class={toneOf(value)}>
                    <Icon name={toneOf(value)} />{' '}
                  </span>
                )}
                {totalTitle(facet, total, names)}
              </span>{' '}
              <span class="count">{figure(count)}</span>
              {largest !== undefined && (
                <svg class="share" height="4" aria-hidden="true">
                  <rect width={`${Math.max((100 * count) / largest, 0.5).toFixed(1)}%`} height="4" rx="2" />
                </svg>
              )}
            </a>
          </li>
        );
      })}
    </ul>
  );
}
