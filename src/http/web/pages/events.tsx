import { counted, figure } from '../../../premis/display-text.js';
import type { Problem } from '../../../premis/problem.js';
import { commonCrosswalk } from '../../../premis/terms/crosswalk.js';
import { agentNames } from '../../../service/events/directory.js';
import {
  FILTER_NAMES,
  FILTERS,
  filtersFrom,
  parametersOf,
  valuesOf,
  type FilterName,
  type Filters,
} from '../../../service/events/filters.js';
import { queryEvents, statsOf } from '../../../service/events/query.js';
import { lookUp } from '../../../service/events/search.js';
import { cursorAtName, NOT_STATED, type Total } from '../../../store/index.js';
import { QueryParameters, searchFilters } from '../../unt/parameters.js';
import { Icon, Notice } from '../components/badges.js';
import { Download } from '../components/download.js';
import { PageLayout } from '../components/layout.js';
import { EventTable, listingOf } from '../components/records/event-table.js';
import { Totals, totalTitle, type FacetName } from '../components/records/totals.js';
import { agentPath, termTitle } from '../components/records/values.js';
import { SearchBox } from '../components/search-box.js';
import { ButtonLink, Pagination } from '../components/table.js';
import { agentsCalled } from '../name-lookup.js';
import { fieldValue, tryForm, type PageArgs, type PageRoute } from '../page.js';
import { usePageContext, withParameters } from '../page-context.js';
import { capitalised, shortName } from '../text-formatting.js';
import { FILTER_FIELDS, FilterForm } from './filter-form.js';

const PAGE_SIZE = 25;
const [FACETS_OPEN, MOST_FACETS] = [8, 60];

interface Search {
  readonly filters: Filters;
  /** The filters and the order, as they stand in an address. */
  readonly parameters: URLSearchParams;
  readonly names?: ReadonlyMap<string, string>;
}

function valueTitle(filter: FilterName, value: string, names: Search['names']): string {
  if (filter === 'type') return capitalised(termTitle('eventType', value));
  if (filter === 'agent' || filter === 'outcome') return totalTitle(filter, { value, label: value }, names);
  return shortName(value);
}

function ActiveFilters({ filters, parameters, names }: Search) {
  const context = usePageContext();
  const chips = FILTER_NAMES.flatMap((filter) => {
    const values = valuesOf(filters[filter]);
    return values.map((value) => {
      const without = withParameters(parameters, {
        [FILTERS[filter].name]: values.filter((other) => other !== value),
      });

      return (
        <li>
          <a href={context.href('/event/', without)}>
            <span class="unseen">Remove the filter </span>
            <span>
              {FILTER_FIELDS[filter].label}: <b>{valueTitle(filter, value, names)}</b>
            </span>{' '}
            <Icon name="remove" />
          </a>
        </li>
      );
    });
  });
  return chips.length > 0 ? <ul class="chips">{chips}</ul> : null;
}

function Facet({ facet, totals, search }: { facet: FacetName; totals: readonly Total[]; search: Search }) {
  const { filters, parameters, names } = search;
  const context = usePageContext();
  if (totals.length === 0) return null;
  const chosen = valuesOf(filters[facet]).map(
    (value) => (facet !== 'agent' && commonCrosswalk[facet](value)) || value,
  );
  const link = (value: string) => {
    const values = chosen.includes(value) ? chosen.filter((other) => other !== value) : [...chosen, value];
    return context.href('/event/', withParameters(parameters, { [facet]: values }));
  };
  const shared = { facet, names, link, chosen };
  const rest = totals.slice(FACETS_OPEN, MOST_FACETS);
  return (
    <div>
      <h2>{FILTER_FIELDS[facet].label}</h2>
      <Totals {...shared} totals={totals.slice(0, FACETS_OPEN)} />
      {rest.length > 0 && (
        <details open={rest.some(({ value }) => chosen.includes(value ?? NOT_STATED))}>
          <summary>{figure(rest.length)} more</summary>
          <Totals {...shared} totals={rest} />
        </details>
      )}
    </div>
  );
}

function Controls(search: Search & { problems?: readonly Problem[] }) {
  const { filters, parameters, problems } = search;
  return (
    <>
      <SearchBox value={valuesOf(filters.text)[0]} within={withParameters(parameters, { text: null })} />
      <FilterForm values={parameters} problems={problems} zone={usePageContext().settings.timezone} />
      <ActiveFilters {...search} />
    </>
  );
}

/** Where the text of the search box leads. Words, a type or an agent narrow the list that the other filters give. */
async function destinationOf(
  { context, scope }: PageArgs,
  text: string | undefined,
  within: URLSearchParams,
) {
  const list = (filter: string) => context.href('/event/', withParameters(within, { [filter]: text }));
  if (text === undefined) return list('text');
  const meant = await lookUp(scope, text);
  if (meant.kind === 'event') return context.href(`/event/${meant.id}/`);
  if (meant.kind === 'agent') return within.size > 0 ? list('agent') : context.href(agentPath(meant.id));
  if (meant.kind === 'object') return context.href('/history', { object: meant.id });
  return meant.kind === 'package' ? context.href('/history', { package: text }) : list(meant.kind);
}

/** An agent's name is not among the words of its events, so a search for it is pointed to the agent. */
async function agentSuggestions({ context, scope }: PageArgs, [text]: readonly string[]) {
  if (text === undefined) return null;
  const [agent, another] = await agentsCalled(scope, text);
  if (!agent) return null;
  return (
    <Notice tone="other">
      “{shortName(text)}” is also the name of{' '}
      {another ? (
        <a href={context.href('/agent/', { cursor: cursorAtName(text) })}>several agents</a>
      ) : (
        <a href={context.href(agentPath(agent.id))}>an agent</a>
      )}
      .
    </Notice>
  );
}

async function results(args: PageArgs, { filters, parameters }: Search) {
  const { context, scope } = args;
  const order = parameters.has('order') ? 'oldest' : 'newest';
  const page = await queryEvents(scope, filters, {
    order,
    limit: PAGE_SIZE,
    cursor: fieldValue(context.query, 'cursor'),
  });
  const stats = await statsOf(scope, filters);
  // A facet is counted without its own filter, so that its other values can be added.
  const beside = async (facet: FacetName) =>
    filters[facet] ? statsOf(scope, { ...filters, [facet]: [] }) : stats;
  const { outcomes } = await beside('outcome');
  const { types } = await beside('type');
  const { agents } = await beside('agent');

  const search = { filters, parameters, names: await agentNames(scope, agents.slice(0, MOST_FACETS)) };
  const reversed = withParameters(parameters, { order: order === 'newest' ? 'oldest' : null });
  return (
    <PageLayout
      title="Events"
      section="Events"
      searches
      actions={
        context.may('write') && <ButtonLink href={context.href('/record')}>Record an event</ButtonLink>
      }
    >
      <Controls {...search} />
      {await agentSuggestions(args, valuesOf(filters.text))}
      <div class="faceted">
        <section>
          <div class="section-heading">
            <h2>{counted(stats.count, 'event')}</h2>
            {stats.count > 0 && (
              <div class="actions">
                <a class="on-phone" href="#narrow">
                  Narrow
                </a>
                <a href={context.href('/event/', reversed)}>
                  {order === 'newest' ? 'Oldest' : 'Newest'} first
                </a>
                <Download path="/api/v1/export" parameters={parametersOf(filters)} name="events" />
              </div>
            )}
          </div>
          {page.events.length > 0 ? (
            <EventTable {...await listingOf(scope, page.events)} />
          ) : (
            <p class="empty">
              {parametersOf(filters).size > 0
                ? 'No event matches. Remove a filter, or try fewer words.'
                : 'There are no events yet.'}
            </p>
          )}
          <Pagination next={page.next} />
        </section>
        <nav id="narrow" aria-label="Narrow the list" class="facets">
          <Facet facet="outcome" totals={outcomes} search={search} />
          <Facet facet="type" totals={types} search={search} />
          <Facet facet="agent" totals={agents} search={search} />
        </nav>
      </div>
    </PageLayout>
  );
}

/** Annals' own parameters, and those of UNT's search form. A date that UNT's rules refuse is kept, to be shown as wrong. */
function requestedFilters({ context: { query }, request }: PageArgs): Filters {
  const own = filtersFrom(Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name)])));
  const asWritten = { since: fieldValue(query, 'start_date'), until: fieldValue(query, 'end_date') };
  return { ...asWritten, ...searchFilters(new QueryParameters(request.url)), ...own };
}

async function events(args: PageArgs) {
  const { context } = args;
  const { query } = context;
  const filters = requestedFilters(args);
  const parameters = withParameters(parametersOf(filters), {
    order: query.get('order') === 'oldest' ? 'oldest' : null,
  });
  if (query.has('q')) return destinationOf(args, fieldValue(query, 'q'), parameters);
  return tryForm(
    args,
    () => results(args, { filters, parameters }),
    (problems) => (
      <PageLayout title="Events" section="Events" searches>
        <Notice tone="failure">
          {problems.slice(0, 1).map(({ field, message }) => (
            <p>{parameters.has(field ?? '') ? 'A filter cannot be read. It is marked below.' : message}</p>
          ))}
        </Notice>
        <Controls filters={filters} parameters={parameters} problems={problems} />
      </PageLayout>
    ),
  );
}

export const eventsPages: PageRoute[] = ['/event/', '/event/search/'].map((path) => ({
  path,
  access: 'read',
  get: events,
}));
