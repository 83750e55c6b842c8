import type { FailureRow } from '../../../../store/index.js';
import { State } from '../../components/badges.js';
import { About, EventSummary, listingOf } from '../../components/records/event-table.js';
import type { Column } from '../../components/table.js';
import { EventTime, Time } from '../../components/time.js';
import { entered } from '../../page.js';
import { reportPage } from './report-page.js';
import { Choice } from './subset-link.js';

export const failuresReport = reportPage(
  'failures',
  (query) => ({ unresolved: query.has('unresolved'), since: entered(query, 'since') }),
  async ({ rows, counts }, { visit, scope }) => {
    const { directory } = await listingOf(
      scope,
      rows.map(({ event }) => event),
    );
    const only = visit.query.has('unresolved');
    const columns: Column<FailureRow>[] = [
      {
        label: 'Event',
        cell: ({ event, forced }) => (
          <>
            <EventSummary event={event} /> {forced && <span class="tag">Forced through</span>}
          </>
        ),
      },
      {
        label: 'State',
        kind: 'tight',
        cell: ({ resolved }) =>
          resolved ? <State tone="success">Resolved</State> : <State tone="failure">Unresolved</State>,
      },
      {
        label: 'About',
        cell: ({ event, location }) => (
          <>
            <About event={event} directory={directory} />
            {location && <p class="hint">at {location}</p>}
          </>
        ),
      },
      { label: 'Failed', kind: 'tight', cell: ({ event }) => <EventTime event={event} /> },
      {
        label: 'Last success',
        kind: 'tight',
        cell: ({ resolvedAt }) => resolvedAt && <Time utc={resolvedAt} />,
      },
    ];
    return {
      about:
        'Events that failed. One is resolved when a later event of the same type succeeded for the same objects.',
      empty: only ? 'No failure is unresolved.' : 'No event has failed.',
      columns,
      choices: (
        <>
          <Choice
            label="All"
            count={counts.failures}
            chosen={!only}
            href={visit.here({ unresolved: null, cursor: null })}
          />
          <Choice
            label="Unresolved"
            count={counts.unresolved}
            chosen={only}
            href={visit.here({ unresolved: 'true', cursor: null })}
          />
        </>
      ),
    };
  },
);
