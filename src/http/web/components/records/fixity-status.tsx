/** Fixity states in words, and what the reports say of one object. */
import { FIXITY_STATES, type FixityState } from '../../../../premis/custody.js';
import { figure } from '../../../../premis/display-text.js';
import type { ObjectStatus } from '../../../../store/index.js';
import { capitalised } from '../../text-formatting.js';
import { Badge, type Tone } from '../badges.js';
import { Day, Time } from '../time.js';
import { Fact } from './values.js';

export const FIXITY_LABELS: Readonly<Record<FixityState, { tone: Tone; label: string }>> = {
  failing: { tone: 'failure', label: 'Failing' },
  unreadable: { tone: 'failure', label: 'Unreadable' },
  overdue: { tone: 'warning', label: 'Overdue' },
  'never-checked': { tone: 'warning', label: 'Never checked' },
  due: { tone: 'other', label: 'Due' },
  ok: { tone: 'success', label: 'Intact' },
};

export function FixityBadge({ state }: { state: FixityState }) {
  return <Badge tone={FIXITY_LABELS[state].tone}>{FIXITY_LABELS[state].label}</Badge>;
}

const MOST_COPIES = 100;

/** Where there are too many to show, the most urgent. */
function shownCopies(fixity: ObjectStatus['fixity']): ObjectStatus['fixity'] {
  if (fixity.length <= MOST_COPIES) return fixity;
  return FIXITY_STATES.flatMap((state) => fixity.filter((row) => row.state === state)).slice(0, MOST_COPIES);
}

export function StatusFacts({ fixity, missing, removed }: ObjectStatus) {
  return (
    <>
      <Fact label="Custody">{removed && 'Deleted or deselected'}</Fact>
      <Fact label="Fixity">
        {shownCopies(fixity).map(({ state, location, lastSuccess, due }) => (
          <div>
            <FixityBadge state={state} /> {location && <code>{location}</code>}
            <p class="hint">
              {lastSuccess && (
                <>
                  Last found intact on <Time utc={lastSuccess} />.{' '}
                </>
              )}
              {due && (
                <>
                  Check due on <Day date={due} />.
                </>
              )}
            </p>
          </div>
        ))}
      </Fact>
      <Fact label="More copies">
        {fixity.length > MOST_COPIES &&
          `These are the ${MOST_COPIES} most urgent of ${figure(fixity.length)}. The fixity report has them all.`}
      </Fact>
      <Fact label="Required, but missing">
        {missing.map(({ label }) => (
          <div>
            <Badge tone="warning">{capitalised(label)}</Badge>
          </div>
        ))}
      </Fact>
    </>
  );
}
