/** Recording an event by hand, amending one and retracting one. */
import { randomUUID } from 'node:crypto';
import type { ComponentChildren } from 'preact';
import { identifierOf, isGlobal, uuidOf } from '../../../premis/identifiers.js';
import type { Problem } from '../../../premis/problem.js';
import { lastWord } from '../../../premis/terms/labels.js';
import { termLabel, VOCABULARIES } from '../../../premis/terms/vocabularies.js';
import type { TermList } from '../../../profiles/terms.js';
import { listAgents } from '../../../service/events/agents.js';
import { amendRecord, recordFrom, retractRecord } from '../../../service/events/amend.js';
import { recordValues } from '../../../service/events/import/record.js';
import type { Precondition } from '../../../service/events/preconditions.js';
import { recordWithId } from '../../../service/events/versions.js';
import { profileOf } from '../../../service/scope.js';
import { confirmationPage, ReasonField, reasonIn } from '../components/confirm.js';
import { Field, Form, type FormState, type SelectOption } from '../components/form.js';
import { PageLayout } from '../components/layout.js';
import { LinkRows } from '../components/records/link-rows.js';
import { agentTitle, typeTitle } from '../components/records/values.js';
import { EventTime } from '../components/time.js';
import { withIdentifiers } from '../name-lookup.js';
import { formHandler, type PageArgs, type PageRoute } from '../page.js';
import { withParameters } from '../page-context.js';
import { eventFields, eventFrom } from '../record-fields.js';
import { amendHandler, formValues, sequenceIn } from '../stale-forms.js';
import { capitalised } from '../text-formatting.js';

const AGENTS_SUGGESTED = 200;

/** The profile's own words. Where it has none, the standard ones. */
function termChoices({ all }: TermList, standard: readonly string[]): SelectOption[] {
  const own = all
    .filter(({ allowed }) => allowed)
    .map(({ word, code = '' }): [string, string] => {
      const label =
        lastWord(word) === code
          ? (termLabel('eventType', code) ?? code)
          : termLabel('eventOutcome', lastWord(word));
      return [word, capitalised(label ?? lastWord(word))];
    });
  const choices = own.length > 0 ? own : standard.map((word): [string, string] => [word, capitalised(word)]);
  return choices.sort((a, b) => a[1].localeCompare(b[1], 'en'));
}

/** Registered agents whose identifiers hold in every package. */
async function knownAgents({ scope }: PageArgs) {
  return (await listAgents(scope, { limit: AGENTS_SUGGESTED })).agents.flatMap((agent) => {
    const usable = agent.identifiers?.find(({ value }) => agent.package === undefined || isGlobal(value));
    return usable ? [[usable.value, agentTitle(agent)] as const] : [];
  });
}

async function eventForm(args: PageArgs, formState: FormState, ending: ComponentChildren) {
  const { values = new URLSearchParams() } = formState;
  const { context } = args;
  const { types, outcomes } = await profileOf(context.settings);
  return (
    <Form {...formState}>
      <div class="grid">
        <Field
          name="type"
          label="Type"
          choices={[['', 'Choose…'], ...termChoices(types, Object.values(VOCABULARIES.eventType))]}
        />
        {types.others !== 'error' && <Field name="other-type" label="Or a type of your own" />}
      </div>
      <Field name="detail" label="What was done" type="lines" />
      <Field
        name="outcome"
        label="Outcome"
        choices={[['', 'Not stated'], ...termChoices(outcomes, ['success', 'warning', 'failure'])]}
      />
      <Field name="outcomeDetail" label="Note on the outcome" type="lines" />
      <fieldset>
        <legend>When</legend>
        <p class="hint">
          Such as 2024-03-05 or 2024-03-05T14:30:00. A time without a zone is in {context.settings.timezone}.
        </p>
        <div class="grid">
          <Field
            name="dateTime"
            label="Happened or ended"
            placeholder={values.has('basis') ? undefined : 'Now'}
          />
          <Field name="startDateTime" label="Began (optional)" />
        </div>
      </fieldset>
      <LinkRows
        name="object"
        legend="What it is about"
        hint="Each file or other object, by its identifier. For one that the log knows, its file name will do."
        roles="eventRelatedObjectRole"
        values={values}
      />
      <Field
        name="package"
        label="Package"
        hint="With a package and no object, the event is about the whole package."
      />
      <LinkRows
        name="agent"
        legend="Who did it"
        hint="Each person, organisation or program, by its identifier or its name."
        roles="eventRelatedAgentRole"
        suggestions={await knownAgents(args)}
        values={values}
      />
      {ending}
    </Form>
  );
}

async function recordForm(args: PageArgs, values: URLSearchParams, problems?: readonly Problem[]) {
  // The form carries the event's UUID, so that sending it twice stores one event.
  const ending = (
    <p class="actions">
      <input type="hidden" name="uuid" value={randomUUID()} />
      <button class="primary">Record the event</button>
    </p>
  );
  return (
    <PageLayout
      title="Record an event"
      section="Events"
      narrow
      lead="For something that no system has logged."
    >
      {await eventForm(args, { values, problems }, ending)}
    </PageLayout>
  );
}

async function record({ context, scope, form }: PageArgs) {
  const identifier = identifierOf(uuidOf(form.get('uuid') ?? '') ?? randomUUID());
  const event = eventFrom(await withIdentifiers(scope, form));
  const { events } = await recordValues(scope, [{ ...event, identifier }], { live: true });
  return context.href(`/event/${events[0]?.id}/`, { done: 'recorded' });
}

async function amendForm(args: PageArgs, formState: FormState) {
  const ending = (
    <>
      <ReasonField />
      <p class="actions">
        <button class="primary">Save the amendment</button>
        <a href={args.context.href(`/event/${uuidOf(args.id)}/`)}>Cancel</a>
      </p>
    </>
  );
  return (
    <PageLayout
      title="Amend the event"
      section="Events"
      narrow
      lead="The earlier version stays in the log. Whatever this form does not show is kept."
    >
      {await eventForm(args, formState, ending)}
    </PageLayout>
  );
}

const namedEvent = ({ scope, id }: PageArgs) => recordWithId(scope, 'event', id);

async function amend({ context, scope, form, id }: PageArgs, precondition: Precondition) {
  const fields = await withIdentifiers(scope, form, eventFields(await recordWithId(scope, 'event', id)));
  const { record } = await amendRecord(
    scope,
    'event',
    id,
    (current) => recordFrom(eventFrom(fields, current), 'event'),
    { reason: reasonIn(form), ...precondition },
  );
  return context.href(`/event/${record.id}/`, { done: 'amended' });
}

export const eventFormPages: PageRoute[] = [
  {
    path: '/record',
    access: 'write',
    get: (args) => recordForm(args, withParameters(args.context.query, { basis: null })),
    post: formHandler(record, (args, problems) => recordForm(args, args.form, problems)),
  },
  {
    path: '/event/:id/amend',
    access: 'admin',
    get: async (args) => amendForm(args, { values: formValues(await namedEvent(args)) }),
    post: amendHandler(namedEvent, amend, amendForm),
  },
  confirmationPage('/event/:id/retract', async ({ context, scope, form, id }) => {
    const event = await recordWithId(scope, 'event', id);
    return {
      section: 'Events',
      title: 'Retract this event?',
      explanation: (
        <>
          “{typeTitle(event)}” of <EventTime event={event} /> will leave every list, history and report. The
          log keeps what it said.
        </>
      ),
      button: 'Retract the event',
      back: context.href(`/event/${event.id}/`),
      record: event,
      async act(reason) {
        await retractRecord(scope, 'event', id, { reason, ...sequenceIn(form) });
        return context.href('/event/', { done: 'retracted' });
      },
    };
  }),
];
