/** Icons, badges and notices. A badge always has text, so that nothing depends on colour or icon alone. */
import type { ComponentChildren } from 'preact';
import { clipped } from '../../../premis/display-text.js';
import type { OutcomeMeaning, OutputEvent } from '../../../premis/model.js';
import { outcomeLabel } from '../../../premis/terms/labels.js';
import { capitalised } from '../text-formatting.js';

export type Tone = OutcomeMeaning | 'other';

const CIRCLE = 'M8 1.5a6.5 6.5 0 1 0 0 13a6.5 6.5 0 0 0 0-13z';
const PATHS = {
  success: `${CIRCLE}M5.2 8.2l2 2l3.6-4`,
  warning: 'M8 1.8L15 14H1zM8 6.5v3.2M8 11.8v.1',
  failure: 'M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3zM5.8 5.8l4.4 4.4M10.2 5.8l-4.4 4.4',
  other: `${CIRCLE}M5.5 8h5`,
  search: 'M7 2a5 5 0 1 0 0 10A5 5 0 0 0 7 2zM10.7 10.7l3.8 3.8',
  remove: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  upload: 'M8 11V2M4.5 5.5L8 2l3.5 3.5M2 11v3h12v-3',
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" width="16" height="16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function Badge({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <span class={`state ${tone}`}>
      <Icon name={tone} />
      <span>{children}</span>
    </span>
  );
}

export function toneOf(value: string | null | undefined): Tone {
  return value === 'success' || value === 'warning' || value === 'failure' ? value : 'other';
}

export function OutcomeBadge({ event, none = 'Not stated' }: { event: OutputEvent; none?: string }) {
  return (
    <Badge tone={toneOf(event.normalized?.outcome)}>
      {capitalised(clipped(outcomeLabel(event), 40)) || none}
    </Badge>
  );
}

export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  return (
    <div class={`notice ${tone}`} role={tone === 'failure' ? 'alert' : 'status'}>
      <Icon name={tone} />
      <div>{children}</div>
    </div>
  );
}
