/** Events over time as stacked bars. Outcomes differ in pattern as well as colour, and a table has the figures. */
import { counted, figure } from '../../../../premis/display-text.js';
import { parametersOf, type Filters } from '../../../../service/events/filters.js';
import type { MonthTotal } from '../../../../store/index.js';
import { axisMaximum, datesOf, periodsOf, type ChartPeriod } from '../../chart-periods.js';
import { usePageContext } from '../../page-context.js';
import { capitalised } from '../../text-formatting.js';
import type { Tone } from '../badges.js';
import { DataTable, type DataColumn } from '../table.js';

const TONES: readonly Tone[] = ['success', 'other', 'warning', 'failure'];
const [TOP, BASE, HEIGHT] = [22, 190, 228];
const COLUMN_WIDTH = 40;
const COLUMNS_ON_A_PHONE = 8;
/** One failure among a million events must still show. */
const THINNEST = 4;
const BRIEF = new Intl.NumberFormat('en', { notation: 'compact' });

const toneTitle = (tone: Tone) => (tone === 'other' ? 'Other or not stated' : capitalised(tone));
const percent = (share: number) => `${(100 * share).toFixed(2)}%`;

function Patterns() {
  return (
    <defs>
      <pattern id="failure" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">
        <rect width="6" height="6" class="ground" />
        <rect width="1.5" height="6" class="mark" />
      </pattern>
      <pattern id="warning" width="5" height="5" patternUnits="userSpaceOnUse">
        <rect width="5" height="5" class="ground" />
        <circle cx="2.5" cy="2.5" r="1" class="mark" />
      </pattern>
    </defs>
  );
}

interface StackProps {
  readonly period: ChartPeriod;
  readonly ceiling: number;
  readonly left: number;
  readonly width: number;
}

function Stack({ period, ceiling, left, width }: StackProps) {
  const scale = (BASE - TOP - 3 * THINNEST) / Math.max(ceiling, period.count);
  let y = BASE;
  const parts = TONES.filter((tone) => period[tone] > 0).map((tone) => {
    const height = Math.max(Math.round(period[tone] * scale), THINNEST);
    y -= height;
    return (
      <rect
        class={`fill-${tone}`}
        x={percent(left + width * 0.18)}
        width={percent(width * 0.64)}
        y={y}
        height={height}
      />
    );
  });
  return (
    <>
      <rect class="reach" x={percent(left)} width={percent(width)} y="0" height={BASE} />
      {parts}
      {period.count > ceiling &&
        [0, 7].map((down) => (
          <line
            class="cut"
            x1={percent(left + width * 0.1)}
            x2={percent(left + width * 0.9)}
            y1={y + 36 + down}
            y2={y + 26 + down}
          />
        ))}
      <text x={percent(left + width / 2)} y={y - 6}>
        {BRIEF.format(period.count)}
      </text>
    </>
  );
}

export function Chart({ months, filters = {} }: { months: readonly MonthTotal[]; filters?: Filters }) {
  const context = usePageContext();
  const periods = periodsOf(months);
  if (periods.length === 0) return <p class="empty">None of these events has a date that can be read.</p>;
  const ceiling = axisMaximum(periods);
  const tones = TONES.filter((tone) => periods.some((period) => period[tone] > 0));
  const width = 1 / periods.length;
  const link = (period: ChartPeriod, outcome?: Tone) =>
    context.href(
      '/event/',
      parametersOf({ ...filters, ...datesOf(period, context.settings.timezone), outcome }),
    );
  const summary = (period: ChartPeriod) => {
    const parts = TONES.filter((tone) => period[tone] > 0).map((tone) => `${figure(period[tone])} ${tone}`);
    return `${period.label}: ${counted(period.count, 'event')} (${parts.join(', ')})`;
  };
  const columns: DataColumn<ChartPeriod>[] = [
    { label: 'Period (UTC)', cell: (period) => period.label },
    ...tones.map((tone): DataColumn<ChartPeriod> => ({
      label: toneTitle(tone),
      kind: 'number',
      cell: (period) =>
        period[tone] > 0 && tone !== 'other' ? (
          <a href={link(period, tone)}>{figure(period[tone])}</a>
        ) : (
          figure(period[tone])
        ),
    })),
    { label: 'All', kind: 'number', cell: (period) => <a href={link(period)}>{figure(period.count)}</a> },
  ];
  return (
    <div class="card">
      <div class="chart">
        <svg
          width={periods.length * COLUMN_WIDTH}
          height={HEIGHT}
          role="group"
          aria-label="Events over time, by outcome"
        >
          <Patterns />
          {periods.map((period, at) => {
            const [upper, lower] = period.label.split(/ |(?<=–)/);
            // A phone starts at the newest end, where the year must show too.
            const repeats =
              lower !== undefined && at < periods.length - 1 && periods[at - 1]?.label.endsWith(lower);
            const x = percent((at + 0.5) * width);
            return (
              <>
                {period.count > 0 && (
                  <a href={link(period)} aria-label={summary(period)}>
                    <title>{summary(period)}</title>
                    <Stack period={period} ceiling={ceiling} left={at * width} width={width} />
                  </a>
                )}
                <g aria-hidden="true">
                  <text x={x} y={BASE + 17}>
                    {upper}
                  </text>
                  {!repeats && lower && (
                    <text x={x} y={BASE + 33}>
                      {lower}
                    </text>
                  )}
                </g>
              </>
            );
          })}
          <line x1="0" x2="100%" y1={BASE} y2={BASE} />
        </svg>
      </div>
      {periods.length > COLUMNS_ON_A_PHONE && <p class="hint on-phone">Scroll sideways for earlier times.</p>}
      <ul class="legend">
        {tones.map((tone) => (
          <li>
            <svg width="14" height="14" aria-hidden="true">
              <rect class={`fill-${tone}`} x="1" y="1" width="12" height="12" />
            </svg>{' '}
            {toneTitle(tone)}
          </li>
        ))}
        {periods.some(({ count }) => count > ceiling) && <li>The tallest bar is cut short.</li>}
      </ul>
      <details>
        <summary>Show as a table</summary>
        <DataTable
          caption="Events over time"
          columns={columns}
          rows={periods.filter(({ count }) => count > 0)}
        />
      </details>
    </div>
  );
}
