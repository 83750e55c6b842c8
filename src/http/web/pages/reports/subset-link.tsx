import { figure } from '../../../../premis/display-text.js';

/** One of the subsets that a report can be narrowed to. */
export function SubsetLink({
  href,
  chosen,
  label,
  count,
}: {
  href: string;
  chosen: boolean;
  label: string;
  count: number;
}) {
  return (
    <li>
      <a href={href} aria-current={chosen || undefined}>
        {label} <b>{figure(count)}</b>
      </a>
    </li>
  );
}
