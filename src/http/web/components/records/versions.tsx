import { figure } from '../../../../premis/display-text.js';
import type { Version } from '../../../../store/index.js';
import { changesBetween, type FieldDiff } from '../../version-diff.js';
import { Section } from '../table.js';
import { Time } from '../time.js';
import { Extension } from './extension.js';
import { Fact, TextOrLink } from './values.js';

const ACTIONS: Partial<Record<Version['action'], string>> = {
  record: 'Recorded',
  amend: 'Amended',
  retract: 'Retracted',
  redact: 'Erased',
};
const MOST_VALUES = 20;

function Values({ word, values }: { word: string; values: readonly string[] }) {
  const more = values.length - MOST_VALUES;
  return (
    <>
      {values.slice(0, MOST_VALUES).map((text) => (
        <div>
          <span class="quiet">{word}</span>{' '}
          {text.startsWith('<') ? <Extension xml={text} /> : <TextOrLink text={text} />}
        </div>
      ))}
      {more > 0 && <div class="quiet">and {figure(more)} more</div>}
    </>
  );
}

export function ChangeList({ changes }: { changes: readonly FieldDiff[] }) {
  if (changes.length === 0) return null;
  return (
    <dl class="facts">
      {changes.map(({ label, was, now }) => (
        <Fact label={label}>
          <Values word="Was" values={was} />
          <Values word="Now" values={now} />
        </Fact>
      ))}
    </dl>
  );
}

export function Versions({ versions }: { versions: readonly Version[] }) {
  if (versions.length === 0) return null;
  return (
    <Section title="Versions">
      <ol class="versions">
        {versions.map(({ action, time, sender, reason, sequence, batch, undone, record }, at) => (
          <li>
            <p>
              <b>{ACTIONS[action] ?? action}</b> {sender && `by ${sender} `}on <Time utc={time} />
            </p>
            <p class="hint">
              Entry {figure(sequence)}
              {batch && `, import ${batch}`}
              {undone && ', which was undone'}
            </p>
            {reason && (
              <p class="prose">
                Reason: <TextOrLink text={reason} />
              </p>
            )}
            {action !== 'record' && <ChangeList changes={changesBetween(versions[at - 1]?.record, record)} />}
          </li>
        ))}
      </ol>
    </Section>
  );
}
