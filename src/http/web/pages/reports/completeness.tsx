import { figure } from '../../../../premis/display-text.js';
import type { IncompleteObject } from '../../../../store/index.js';
import { Badge } from '../../components/badges.js';
import type { DataColumn } from '../../components/table.js';
import { capitalised } from '../../text-formatting.js';
import { reportPage, RowSubject } from './report-page.js';

const COLUMNS: DataColumn<IncompleteObject>[] = [
  { label: 'Object', cell: (row) => <RowSubject {...row} /> },
  {
    label: 'Lacks',
    cell: ({ missing }) => (
      <Badge tone="warning">{capitalised(missing.map(({ label }) => label).join(', '))}</Badge>
    ),
  },
];

export const completenessReportPage = reportPage(
  'completeness',
  () => ({}),
  ({ profile, requirements, counts: { incomplete } }, { context }) => ({
    about: `Objects that lack an event that the profile “${profile}” requires${incomplete ? `: ${figure(incomplete)} in all` : ''}.`,
    empty:
      requirements.length > 0 ? (
        'Every object has the events that it should.'
      ) : (
        <>
          This profile requires no particular events.{' '}
          {context.may('admin') && <a href={context.href('/admin/')}>Choose another profile</a>}
        </>
      ),
    columns: COLUMNS,
  }),
);
