import { counted } from '../../../../premis/display-text.js';
import { isError, type Problem } from '../../../../premis/problem.js';
import { Badge } from '../../components/badges.js';
import { DataTable, type DataColumn } from '../../components/table.js';
import { shortName } from '../../text-formatting.js';
import { formMessage } from './reading-options.js';

const ROWS_OPEN = 10;
const LINES_OPEN = 5;

/** A problem, with every line that has it. */
interface Row {
  readonly problem: Problem;
  readonly lines: number[];
}

function rowsOf(problems: readonly Problem[]): Row[] {
  const rows = new Map<string, Row>();
  for (const problem of problems) {
    const key = `${problem.severity} ${problem.message}`;
    const row = rows.get(key) ?? { problem, lines: [] };
    rows.set(key, row);
    if (problem.line !== undefined) row.lines.push(problem.line);
  }
  return [...rows.values()].sort((a, b) => Number(isError(b.problem)) - Number(isError(a.problem)));
}

function Lines({ lines }: Row) {
  if (lines.length === 0) return <>The file</>;
  if (lines.length <= LINES_OPEN)
    return <>{`${lines.length === 1 ? 'Line' : 'Lines'} ${lines.join(', ')}`}</>;
  return (
    <details>
      <summary>{counted(lines.length, 'line')}</summary>
      {lines.join(', ')}
    </details>
  );
}

const COLUMNS: DataColumn<Row>[] = [
  {
    label: 'Problem',
    kind: 'tight',
    cell: ({ problem }) =>
      isError(problem) ? <Badge tone="failure">Error</Badge> : <Badge tone="warning">Warning</Badge>,
  },
  { label: 'Where', kind: 'tight', cell: (row) => <Lines {...row} /> },
  {
    label: 'What',
    cell: ({ problem, lines }) => (
      <>
        {formMessage(problem)}
        <p class="hint">
          <code>{problem.code}</code>
          {problem.event && lines.length === 1 && `, event ${shortName(problem.event)}`}
        </p>
      </>
    ),
  },
];

/** One file's problems, errors first. */
export function ProblemTable({ problems }: { problems: readonly Problem[] }) {
  const rows = rowsOf(problems);
  const rest = rows.slice(ROWS_OPEN);
  return (
    <>
      {rows.length > 0 && (
        <DataTable look="problems" caption="Problems" columns={COLUMNS} rows={rows.slice(0, ROWS_OPEN)} />
      )}
      {rest.length > 0 && (
        <details>
          <summary>{counted(rest.length, 'more problem')}</summary>
          <DataTable look="problems" caption="More problems" columns={COLUMNS} rows={rest} />
        </details>
      )}
    </>
  );
}
