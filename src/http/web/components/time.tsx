import { clipped } from '../../../premis/display-text.js';
import type { OutputEvent } from '../../../premis/model.js';
import { timeLabel } from '../../../premis/terms/labels.js';
import { inZone } from '../../../premis/time/dates.js';
import { usePageContext } from '../page-context.js';
import { MONTHS } from '../text-formatting.js';

const PARTS = /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?(?:[T ](\d\d:\d\d:\d\d)(?:\.\d+)? ?(Z|UTC|[+-]\d\d:\d\d))?$/;

function Timestamp({ text, utc }: { text: string; utc?: string }) {
  const [, year, month, day, clock, zone = ''] = PARTS.exec(text) ?? [];
  if (year === undefined || utc === undefined)
    return <span class="quiet">{text === '' ? 'No date' : `“${clipped(text, 40)}”`}</span>;
  return (
    <time datetime={clock ? utc.replace(/(\.\d{3})\d+/, '$1') : text}>
      <span>{[day && Number(day), month && MONTHS[Number(month) - 1], year].filter(Boolean).join(' ')}</span>
      {clock && ' '}
      {clock && <span class="clock">{`${clock} UTC${/^[+-](?!00:00)/.test(zone) ? zone : ''}`}</span>}
    </time>
  );
}

/** When an event happened, no more exactly than its source said. */
export function EventTime({ event }: { event: OutputEvent }) {
  return <Timestamp text={timeLabel(event)} utc={event.normalized?.end ?? event.normalized?.start} />;
}

/** An instant in the collection's zone. */
export function Time({ utc }: { utc: string }) {
  return <Timestamp text={inZone(utc, usePageContext().settings.timezone)} utc={utc} />;
}

/** A whole day, given as `YYYY-MM-DD`. */
export function Day({ date }: { date: string }) {
  return <Timestamp text={date} utc={date} />;
}
