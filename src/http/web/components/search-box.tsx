import { usePageContext } from '../page-context.js';
import { Icon } from './badges.js';
import { HiddenParameters } from './form.js';

/** The one search box. `within` holds filters that the search is to keep. */
export function SearchBox({ value, within }: { value?: string; within?: URLSearchParams }) {
  const context = usePageContext();
  return (
    <form role="search" class="search" action={context.href('/event/')}>
      <HiddenParameters parameters={within} />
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
