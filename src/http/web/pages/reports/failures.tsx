import type { FailedEvent } from '../../../../store/index.js';
import { Badge } from '../../components/badges.js';
import { About, EventSummary, listingOf } from '../../components/records/event-table.js';
import type { DataColumn } from '../../components/table.js';
import { EventTime, Time } from '../../components/time.js';
import { fieldValue } from '../../page.js';
import { reportPage } from './report-page.js';

export const failuresReportPage = reportPage(
  'failures',
  (query) => ({ unresolved: query.has('unresolved'), since: fieldValue(query, 'since') }),
  async ({ rows, counts }, { context, scope }) => {
    const { directory } = await listingOf(
      scope,
      rows.map(({ event }) => event),
    );
    const only = context.query.has('unresolved');
    const subset = (unresolved: string | null) => context.here({ unresolved, cursor: null });
    const columns: DataColumn<FailedEvent>[] = [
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
          resolved ? <Badge tone="success">Resolved</Badge> : <Badge tone="failure">Unresolved</Badge>,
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
      subsets: [
        { label: 'All', count: counts.failures, chosen: !only, href: subset(null) },
        { label: 'Unresolved', count: counts.unresolved, chosen: only, href: subset('true') },
      ],
    };
  },
);
