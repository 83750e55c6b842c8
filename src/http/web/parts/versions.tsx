import type { StoredRecord } from '../../../premis/model.js';
import type { Version } from '../../../service/versions.js';
import { figure, spacedOut } from '../words.js';
import { Section } from './table.js';
import { Time } from './time.js';
import { Fact, Value } from './values.js';

const ACTIONS: Partial<Record<Version['action'], string>> = {
  record: 'Recorded',
  amend: 'Amended',
  retract: 'Retracted',
  redact: 'Erased',
};
const NOT_SAID = new Set(['kind', 'id', 'sequence', 'recorded', 'normalized']);

function plain(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean')
    return String(value);
  if (typeof value !== 'object' || value === null) return '';
  return Object.values(value)
    .map(plain)
    .join(Array.isArray(value) ? '; ' : ', ');
}

function membersOf(record: StoredRecord | undefined): Map<string, string> {
  const said = Object.entries(record ?? {}).filter(([name]) => !NOT_SAID.has(name));
  return new Map(said.map(([name, value]) => [name, plain(value)]));
}

function Changes({ before, after }: { before?: StoredRecord; after?: StoredRecord }) {
  const [old, next] = [membersOf(before), membersOf(after)];
  const names = [...new Set([...old.keys(), ...next.keys()])].filter(
    (name) => old.get(name) !== next.get(name),
  );
  if (names.length === 0) return null;
  return (
    <dl class="facts">
      {names.map((name) => (
        <Fact label={spacedOut(name)}>
          {old.has(name) && (
            <div>
              <span class="quiet">Was</span> <Value text={old.get(name) ?? ''} />
            </div>
          )}
          {next.has(name) && (
            <div>
              <span class="quiet">Now</span> <Value text={next.get(name) ?? ''} />
            </div>
          )}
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
                Reason: <Value text={reason} />
              </p>
            )}
            {action !== 'record' && <Changes before={versions[at - 1]?.record} after={record} />}
          </li>
        ))}
      </ol>
    </Section>
  );
}
