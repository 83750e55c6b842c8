import { useVisit } from '../page-context.js';
import { Icon } from './badges.js';
import { Carried } from './form.js';

/** The one search box. `within` holds filters that the search is to keep. */
export function SearchBox({ value, within }: { value?: string; within?: URLSearchParams }) {
  const visit = useVisit();
  return (
    <form role="search" class="search" action={visit.href('/event/')}>
      <Carried parameters={within} />
      <input
        type="search"
        name="q"
        value={value}
        aria-label="Search"
        placeholder="File, package, identifier or words"
      />
      <button>
        <Icon name="search" /> <span>Search</span>
      </button>
    </form>
  );
}
