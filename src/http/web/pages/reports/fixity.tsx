import { FIXITY_STATES } from '../../../../premis/custody.js';
import { counted } from '../../../../premis/display-text.js';
import type { CopyStatus } from '../../../../store/index.js';
import { FIXITY_LABELS, FixityBadge } from '../../components/records/fixity-status.js';
import type { DataColumn } from '../../components/table.js';
import { Day, Time } from '../../components/time.js';
import { reportPage, RowSubject } from './report-page.js';

const statesIn = (query: URLSearchParams) =>
  FIXITY_STATES.filter((state) => query.getAll('state').includes(state));

const COLUMNS: DataColumn<CopyStatus>[] = [
  {
    label: 'Copy',
    cell: (row) => (
      <>
        <RowSubject {...row} />
        {row.location && <p class="hint">at {row.location}</p>}
      </>
    ),
  },
  { label: 'State', cell: ({ state }) => <FixityBadge state={state} /> },
  { label: 'Last check', cell: ({ lastAttempt }) => lastAttempt && <Time utc={lastAttempt} /> },
  { label: 'Last intact', cell: ({ lastSuccess }) => lastSuccess && <Time utc={lastSuccess} /> },
  { label: 'Due (UTC)', cell: ({ due }) => due && <Day date={due} /> },
];

export const fixityReportPage = reportPage(
  'fixity',
  (query) => ({ state: statesIn(query).length > 0 ? statesIn(query) : undefined }),
  ({ counts, policy }, { context }) => {
    const chosen = statesIn(context.query);
    const unsound = FIXITY_STATES.reduce((sum, state) => sum + (state === 'ok' ? 0 : counts[state]), 0);
    return {
      about: `A fixity check shows that a file has not changed. Each copy should have one every ${counted(policy.interval, 'day')}, and is overdue ${counted(policy.grace, 'day')} later.`,
      empty: 'No copy is in this state.',
      columns: COLUMNS,
      subsets: [
        {
          label: 'All to look at',
          count: unsound,
          chosen: chosen.length === 0,
          href: context.href(context.path),
        },
        ...FIXITY_STATES.map((state) => ({
          label: FIXITY_LABELS[state].label,
          count: counts[state],
          chosen: chosen.includes(state),
          href: context.href(context.path, { state }),
        })),
      ],
    };
  },
);
