/** The all-or-nothing ways in: events that are sent as they happen. */
import type { Reading, ReadOptions } from '../../../formats/format.js';
import { readingOf } from '../../../formats/json/reading.js';
import { readSource, recognise } from '../../../formats/read.js';
import { uncompressed, type Source } from '../../../formats/source.js';
import { LIMITS } from '../../../premis/limits.js';
import { compact, type PremisRecord } from '../../../premis/model.js';
import { AnnalsError, error, type Problem } from '../../../premis/problem.js';
import type { Profile } from '../../../profiles/profile.js';
import type { AppendResult, Store, Submission } from '../../../store/index.js';
import { profileOf, type Scope } from '../../scope.js';
import { checkReadings, noEvents } from '../files/check.js';
import { zoneFor } from './import.js';
import { Stage } from './staging.js';

export interface Acknowledgement {
  readonly id: string;
  readonly status: AppendResult['status'];
  /** Of the entry that first stored it; absent for a redacted one. */
  readonly sequence?: number;
  readonly recorded?: string;
}

/** Everything in a receipt is durable. */
export interface Receipt {
  /** In the order in which they were sent. */
  readonly events: readonly Acknowledgement[];
  readonly agents?: readonly Acknowledgement[];
  readonly objects?: readonly Acknowledgement[];
  readonly problems: readonly Problem[];
}

export interface RecordingOptions extends Pick<
  Submission,
  'openPackage' | 'refuseReusedUuid' | 'keepRepeats' | 'batch'
> {
  /** An event must have a type, and one without a time happens now. */
  readonly live?: boolean;
  /** Rules that apply besides the collection's own. */
  readonly profile?: Profile;
  readonly timezone?: string;
  /** What problems call the input. */
  readonly file?: string;
}

/** In microseconds. */
const lastStamps = new WeakMap<Store, number>();

/** A clock that is further behind the last stamp than this has been set back. */
const LONGEST_LEAD = 60_000_000;

/** Now, or a microsecond after the last stamp, so that like events keep their order and are not taken for duplicates. */
function stamp(store: Store, now: Date): string {
  const clock = now.getTime() * 1000;
  const last = lastStamps.get(store) ?? -Infinity;
  const time = last >= clock && last < clock + LONGEST_LEAD ? last + 1 : clock;
  lastStamps.set(store, time);

  const toMilliseconds = new Date(Math.floor(time / 1000)).toISOString();
  const rest = time % 1000;
  return rest === 0 ? toMilliseconds : toMilliseconds.replace('Z', `${String(rest).padStart(3, '0')}Z`);
}

async function* asLive(
  readings: AsyncIterable<Reading> | Iterable<Reading>,
  nextTime: () => string,
  stamped: WeakSet<PremisRecord>,
): AsyncGenerator<Reading> {
  for await (const reading of readings) {
    if (reading.kind !== 'record' || reading.record.kind !== 'event') {
      yield reading;
    } else if (reading.record.type === undefined) {
      const place = compact({ field: 'type', line: reading.line });
      const problem = error(
        'missing-type',
        'The event has no type. Give one, such as "fixity check".',
        place,
      );
      yield { kind: 'unreadable', problems: [...(reading.problems ?? []), problem] };
    } else if (reading.record.dateTime === undefined) {
      const record = { ...reading.record, dateTime: nextTime() };
      stamped.add(record);
      yield { ...reading, record };
    } else {
      yield reading;
    }
  }
}

/** A live event may leave it to Annals to name it, unless the profile makes that an error. */
export function lacksOnlyIdentifier({ code, field }: Problem): boolean {
  return code === 'missing-member' && field === 'identifier';
}

/** Stores all that `read` gives, or throws with every problem and stores none. `read` may be called more than once. */
export async function recordReadings(
  scope: Scope,
  read: (zone: string | undefined) => AsyncIterable<Reading> | Iterable<Reading>,
  recording: RecordingOptions = {},
): Promise<Receipt> {
  const { file = 'input', live } = recording;
  const { settings } = await scope.store.collection(scope.collection);
  const timezone = zoneFor(recording, settings.timezone);
  const stamped = new WeakSet<PremisRecord>();
  const now = scope.store.now();
  async function* given() {
    yield* live ? asLive(read(timezone), () => stamp(scope.store, now), stamped) : read(timezone);
  }
  const own = await profileOf(settings);
  const extra = recording.profile === own ? undefined : recording.profile;
  const prechecked = extra ? () => checkReadings(given, file, extra) : given;

  const stage = new Stage();
  try {
    await stage.add(checkReadings(prechecked, file, own), stamped);
    if (stage.size === 0 && !stage.problems.hasErrors)
      stage.problems.add([
        { ...noEvents(file), severity: 'error', message: 'No events were sent. Send at least one.' },
      ]);
    if (stage.problems.hasErrors) throw new AnnalsError('input', stage.problems.list());
    const taken: Record<PremisRecord['kind'], Acknowledgement[]> = { event: [], agent: [], object: [] };
    const { openPackage, batch, keepRepeats, refuseReusedUuid = stage.accepted === 1 } = recording;
    const { store, collection, sender } = scope;
    await store.append(collection, {
      submissions: stage.submissions({ sender, timezone, openPackage, batch, keepRepeats, refuseReusedUuid }),
      size: stage.size,
      allOrNone: true,
      onBatchStored: (admitted) =>
        stage.addResults(admitted, file, (kind, { id, status, entry }) =>
          taken[kind].push({ id, status, ...(entry && { sequence: entry.sequence, recorded: entry.time }) }),
        ),
    });
    const { event: events, agent: agents, object: objects } = taken;
    return {
      events,
      ...(agents.length > 0 && { agents }),
      ...(objects.length > 0 && { objects }),
      problems: stage.problems.list().filter((problem) => !(live && lacksOnlyIdentifier(problem))),
    };
  } finally {
    await stage.close();
  }
}

/** Records in the shape of the `json` format, short forms included. */
export function recordValues(
  scope: Scope,
  values: readonly unknown[],
  recording: RecordingOptions = {},
): Promise<Receipt> {
  return recordReadings(scope, () => values.map((value) => readingOf(value, undefined)), recording);
}

/** A document in any format. Annals' own JSON is taken as live, unless `recording` says otherwise. */
export async function recordSource(
  scope: Scope,
  given: Source,
  options: ReadOptions = {},
  recording: RecordingOptions = {},
): Promise<Receipt> {
  const source = await uncompressed(given, LIMITS.requestSize);
  const from = options.from?.toLowerCase() ?? (await recognise(source)).name;
  return recordReadings(scope, (timezone) => readSource(source, { ...options, from, timezone }), {
    live: from === 'json' || from === 'jsonl',
    timezone: options.timezone,
    file: source.name,
    ...recording,
  });
}
