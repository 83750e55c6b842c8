import type { ComponentChildren } from 'preact';
import { clipped } from '../../../premis/display-text.js';
import { DEFAULT_COLLECTION, VERSION } from '../../../premis/product.js';
import { ASSET_VERSION } from '../assets.js';
import { usePageContext } from '../page-context.js';
import { Notice } from './badges.js';
import { SearchBox } from './search-box.js';

const SECTIONS = [
  { label: 'Overview', path: '/' },
  { label: 'Events', path: '/event/' },
  { label: 'Agents', path: '/agent/' },
  { label: 'Reports', path: '/reports/' },
  { label: 'Import', path: '/import', role: 'write' },
  { label: 'Admin', path: '/admin/', role: 'admin' },
] as const;

/** What `?done=` can say after a form. The words are fixed, so that a crafted link cannot make the page say anything else. */
const DONE = new Map([
  ['example', 'The example is loaded. An administrator can take it out again under Import.'],
  ['recorded', 'The event is recorded.'],
  ['amended', 'The change is saved. The earlier version stays in the log.'],
  ['retracted', 'It is retracted. The log keeps what it said.'],
  ['saved', 'Saved.'],
  ['removed', 'Removed.'],
  ['undone', 'The import is undone. Its files can be imported afresh.'],
]);

const LONG_TITLE = 32;

export type SectionName = (typeof SECTIONS)[number]['label'];

interface Props {
  readonly title: string;
  readonly section?: SectionName;
  /** What kind of thing the page is about, above its title. */
  readonly kicker?: ComponentChildren;
  readonly lead?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly narrow?: boolean;
  /** The page has the search box itself. */
  readonly searches?: boolean;
  readonly children: ComponentChildren;
}

function Collections({ section }: Pick<Props, 'section'>) {
  const context = usePageContext();
  const { readable, collection } = context;
  if (readable.every((name) => name === collection) && collection === DEFAULT_COLLECTION) return null;
  if (readable.length === 0) return null;
  const path = SECTIONS.find((entry) => entry.label === section && !('role' in entry))?.path ?? '/';
  return (
    <details class="menu">
      <summary>
        {readable.includes(collection) ? (
          <>
            <span class="roomy">Collection:</span> <b>{collection}</b>
          </>
        ) : (
          'Collections'
        )}
      </summary>
      <ul>
        {readable.map((name) => (
          <li>
            <a
              href={context.href(path, { collection: name })}
              aria-current={name === collection || undefined}
            >
              {name}
            </a>
          </li>
        ))}
        {context.hasMoreCollections && (
          <li class="hint">
            For others, add <code>?collection=NAME</code> to the address.
          </li>
        )}
      </ul>
    </details>
  );
}

function Account() {
  const context = usePageContext();
  const { kind, name } = context.caller;
  if (kind === 'user')
    return (
      <form method="post" action={context.href('/sign-out')} class="account">
        <span class="roomy">{name}</span> <button class="plain">Sign out</button>
      </form>
    );
  if (kind === 'open' || kind === 'token' || context.path === '/sign-in') return null;
  const next = `${context.path}${context.query.size > 0 ? '?' : ''}${context.query.toString()}`;
  return <a href={context.href('/sign-in', { next })}>Sign in</a>;
}

export function PageLayout({ title, section, kicker, lead, actions, narrow, searches, children }: Props) {
  const context = usePageContext();
  const asset = (name: string) =>
    context.href(`/assets/${name}`, { v: ASSET_VERSION, collection: DEFAULT_COLLECTION });
  const inside = context.readable.includes(context.collection);
  const done = DONE.get(context.query.get('done') ?? '');
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${clipped(title, 80)} · Annals`}</title>
        <link rel="stylesheet" href={asset('annals.css')} />
        <link rel="icon" type="image/svg+xml" href={asset('icon.svg')} />
        <script src={asset('annals.js')} defer />
      </head>
      <body>
        <a class="skip" href="#content">
          Skip to the content
        </a>
        <header class="masthead">
          <div class="bar">
            <a class="brand" href={context.href('/')}>
              <img src={asset('icon.svg')} alt="" width="28" height="28" /> Annals
            </a>
            {inside && !searches && <SearchBox />}
            <div class="who">
              <Collections section={section} />
              <Account />
            </div>
          </div>
          {inside && (
            <nav aria-label="Sections" class="tabs">
              {SECTIONS.filter((entry) => !('role' in entry) || context.may(entry.role)).map(
                ({ label, path }) => (
                  <a href={context.href(path)} aria-current={label === section || undefined}>
                    {label}
                  </a>
                ),
              )}
            </nav>
          )}
        </header>
        <main id="content" class={narrow ? 'narrow' : undefined}>
          {done && <Notice tone="success">{done}</Notice>}
          <div class="heading">
            <div>
              {kicker && <p class="kicker">{kicker}</p>}
              <h1 class={title.length > LONG_TITLE ? 'long' : undefined}>{clipped(title, 300)}</h1>
              {lead && <p class="lead">{lead}</p>}
            </div>
            {actions && <div class="actions">{actions}</div>}
          </div>
          {children}
        </main>
        <footer>
          <span>Annals {VERSION}, the event log of a digital archive</span>
          <a href={context.href('/docs', { collection: DEFAULT_COLLECTION })}>API for developers</a>
        </footer>
      </body>
    </html>
  );
}
