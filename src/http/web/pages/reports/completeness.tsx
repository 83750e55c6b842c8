import { figure } from '../../../../premis/display-text.js';
import type { CompletenessRow } from '../../../../store/index.js';
import { State } from '../../components/badges.js';
import type { Column } from '../../components/table.js';
import { capitalised } from '../../text-formatting.js';
import { reportPage } from './report-page.js';
import { Subject } from './row-subject.js';

const COLUMNS: Column<CompletenessRow>[] = [
  { label: 'Object', cell: (row) => <Subject {...row} /> },
  {
    label: 'Lacks',
    cell: ({ missing }) => (
      <State tone="warning">{capitalised(missing.map(({ label }) => label).join(', '))}</State>
    ),
  },
];

export const completenessReport = reportPage(
  'completeness',
  () => ({}),
  ({ profile, requirements, counts: { incomplete } }, { visit }) => ({
    about: `Objects that lack an event that the profile “${profile}” requires${incomplete ? `: ${figure(incomplete)} in all` : ''}.`,
    empty:
      requirements.length > 0 ? (
        'Every object has the events that it should.'
      ) : (
        <>
          This profile requires no particular events.{' '}
          {visit.may('admin') && <a href={visit.href('/admin/')}>Choose another profile</a>}
        </>
      ),
    columns: COLUMNS,
  }),
);
