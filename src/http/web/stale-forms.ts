/**
 * A form that replaces something has a hidden field, `basis`, which tells what it was filled from. If that has changed
 * when the form is sent, nothing is saved, and the form comes back with both the change and what was typed.
 */
import type { StoredAgent, StoredEvent } from '../../premis/model.js';
import { AnnalsError, error, failure, type Problem } from '../../premis/problem.js';
import { versionsToCompare } from '../../service/events/amend.js';
import { CHANGED_MEANWHILE, type Precondition } from '../../service/events/preconditions.js';
import { beginErrorReply } from '../errors.js';
import type { FormState } from './components/form.js';
import { tryForm, type PageArgs, type PageResponse, type PageRoute } from './page.js';
import { withParameters } from './page-context.js';
import { agentFields, eventFields, isEdited } from './record-fields.js';
import { changesBetween, type FieldDiff } from './version-diff.js';

const STALE =
  'Nothing was saved, because someone changed this after you opened the page. What you entered is kept below, together with their changes. Check it, and send it again.';
const GONE = error(CHANGED_MEANWHILE, 'Nothing was saved. What you entered is kept below, for you to copy.');

const isStale = (problems: readonly Problem[]) => problems.some(({ code }) => code === CHANGED_MEANWHILE);

/** The fields of a list of links are compared and replaced as one group. */
const groupOf = (name: string) => name.replace(/-(type|role|kept)$/, '');

function differs(old: URLSearchParams, typed: URLSearchParams, names: readonly string[]): boolean {
  return names.some((name) => {
    const [before, after] = [old.getAll(name), typed.getAll(name)];
    return (before.length > after.length ? before : after).some((_, at) => isEdited(before[at], after[at]));
  });
}

/**
 * Fields that the user left alone take their current value, so that sending the form again undoes nobody's change.
 * Without `base`, it is not known which those are, and each that differs is marked.
 */
function rebased(
  form: URLSearchParams,
  versions: { base?: URLSearchParams; current: URLSearchParams; basis: string },
  changes: readonly FieldDiff[],
): FormState {
  const { base, current, basis } = versions;
  const all = [...new Set([...(base?.keys() ?? []), ...current.keys()])];
  let values = withParameters(form, { basis });
  const fieldProblems: Problem[] = [];
  for (const field of new Set(all.map(groupOf))) {
    const names = ['', '-type', '-role', '-kept'].map((suffix) => field + suffix);
    if (base && !differs(base, form, names)) {
      values = withParameters(values, Object.fromEntries(names.map((name) => [name, current.getAll(name)])));
    } else if ((!base || differs(base, current, names)) && differs(current, form, names)) {
      const message = current.has(`${field}-kept`)
        ? 'This list has become too long for the form, so what you entered here will not be saved. Use the API.'
        : 'This was changed meanwhile too. Saving puts what you entered in its place.';
      fieldProblems.push(error(CHANGED_MEANWHILE, message, { field }));
    }
  }
  return { values, problems: [error(CHANGED_MEANWHILE, STALE)], changes, fieldProblems };
}

/** For an event or an agent, the basis is its sequence. */
export function sequenceIn(form: URLSearchParams): Precondition {
  return form.has('basis') ? { ifSequence: Number(form.get('basis')) } : {};
}

const fieldsOf = (record: StoredEvent | StoredAgent) =>
  record.kind === 'event' ? eventFields(record) : agentFields(record);

export function formValues(record: StoredEvent | StoredAgent): URLSearchParams {
  return withParameters(fieldsOf(record), { basis: record.sequence });
}

/** The form about an event or an agent as it comes back with `problems`. */
export async function recordFormState(
  { scope, form }: PageArgs,
  { kind, id }: Pick<StoredEvent | StoredAgent, 'kind' | 'id'>,
  problems: readonly Problem[],
): Promise<FormState> {
  if (!isStale(problems)) return { values: form, problems };
  const { earlier, current } = await versionsToCompare(scope, kind, id, Number(form.get('basis')));
  const versions = { base: earlier && fieldsOf(earlier), current: fieldsOf(current) };
  return rebased(form, { ...versions, basis: String(current.sequence) }, changesBetween(earlier, current));
}

/** The `post` of a form that amends a record. What was typed also comes back if the record is gone by then. */
export function amendHandler(
  find: (args: PageArgs) => Promise<StoredEvent | StoredAgent>,
  act: (args: PageArgs, precondition: Precondition) => Promise<PageResponse>,
  showForm: (args: PageArgs, formState: FormState) => PageResponse | Promise<PageResponse>,
): PageRoute['post'] {
  return async (args) => {
    const { form, request, reply } = args;
    // The rows of links are matched by position, so these forms cannot be saved without a basis.
    const precondition = { ifSequence: [], ...sequenceIn(form) };
    try {
      return await tryForm(
        args,
        () => act(args, precondition),
        async (problems) => showForm(args, await recordFormState(args, await find(args), problems)),
      );
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError) || thrown.kind !== 'not-found' || !form.has('basis')) throw thrown;
      return showForm(args, {
        values: form,
        problems: [...beginErrorReply(thrown, request, reply).problems, GONE],
      });
    }
  };
}

/** How each value of a snapshot is shown. */
export type FieldLabels = Readonly<
  Record<string, readonly [label: string, shown: (value: string) => string]>
>;

/**
 * Settings and accounts keep no sequence, so their basis is a snapshot of the values themselves. Call this in the
 * write's transaction. A program's post may have no basis, and is then taken as it is.
 */
export function checkSnapshot(form: URLSearchParams, current: URLSearchParams): void {
  if (form.has('basis') && form.get('basis') !== current.toString())
    throw failure('conflict', CHANGED_MEANWHILE, STALE);
}

/** The form for a snapshot: new, or as it comes back with `problems`. */
export function snapshotForm(
  form: URLSearchParams,
  current: URLSearchParams,
  labels: FieldLabels,
  problems?: readonly Problem[],
): FormState {
  const basis = current.toString();
  if (!problems) return { values: withParameters(current, { basis }) };
  if (!isStale(problems))
    return { values: form.has('basis') ? form : withParameters(form, { basis }), problems };
  const base = new URLSearchParams(form.get('basis') ?? '');
  const changes = Object.entries(labels).flatMap(([name, [label, shown]]) => {
    const [was, now] = [base.get(name) ?? '', current.get(name) ?? ''];
    return was === now ? [] : { label, was: [shown(was)], now: [shown(now)] };
  });
  return rebased(form, { base, current, basis }, changes);
}
