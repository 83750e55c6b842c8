import { identifierOf } from '../../../../premis/identifiers.js';
import { compact } from '../../../../premis/model.js';
import { failure, quote } from '../../../../premis/problem.js';
import { agentNamed, lookUpAgent, registerAgent } from '../../../../service/events/agents.js';
import { amendRecord, recordFrom, retractRecord } from '../../../../service/events/amend.js';
import type { Precondition } from '../../../../service/events/preconditions.js';
import { confirmationPage } from '../../components/confirm.js';
import { Field, Form, Submit, type FormState } from '../../components/form.js';
import { PageLayout } from '../../components/layout.js';
import { choicesOf, LinkRows } from '../../components/records/link-rows.js';
import { agentPath, agentTitle } from '../../components/records/values.js';
import { fieldValue, formHandler, type PageArgs, type PageRoute } from '../../page.js';
import { agentFrom } from '../../record-fields.js';
import { amendHandler, formValues, sequenceIn } from '../../stale-forms.js';

function AgentForm({ editing, ...formState }: FormState & { editing?: boolean }) {
  const { values = new URLSearchParams() } = formState;
  return (
    <PageLayout
      title={editing ? 'Edit the agent' : 'Add an agent'}
      section="Agents"
      narrow
      lead={
        editing
          ? 'The earlier description stays in the log.'
          : 'A person, an organisation or a program that carries out events.'
      }
    >
      <Form {...formState}>
        <Field name="name" label="Name" required={!editing} />
        <div class="grid">
          <Field name="type" label="Kind" choices={choicesOf('agentType')} />
          <Field name="version" label="Version" />
        </div>
        <Field name="note" label="Note" type="lines" />
        <LinkRows
          name="identifier"
          legend="What events call it"
          hint={
            editing
              ? 'Events link to an agent by its identifier.'
              : 'Events link to an agent by its identifier. If you give none, the name serves.'
          }
          values={values}
        />
        <Field
          name="package"
          label="Package"
          hint="Only if the identifier means this agent within one package alone."
        />
        {editing && <Field name="reason" label="Reason (optional)" />}
        <Submit>{editing ? 'Save the agent' : 'Add the agent'}</Submit>
      </Form>
    </PageLayout>
  );
}

async function add({ context, scope, form }: PageArgs) {
  const given = agentFrom(form);
  const identifiers = given.identifiers ?? given.names?.map(identifierOf);
  for (const { value } of identifiers ?? []) {
    // An empty package stands for none, so that the same local identifier in some package is no obstacle.
    const holder = await lookUpAgent(scope, value, given.package ?? '');
    if (!holder) continue;
    const message = `The agent ${quote(agentTitle(holder))} has the identifier ${quote(value)} already. Edit that one, or choose another.`;
    throw failure('conflict', 'identifier-taken', message, { field: 'identifier' });
  }
  const { agent } = await registerAgent(scope, recordFrom(compact({ ...given, identifiers }), 'agent'));
  return context.href(agentPath(agent.id), { done: 'saved' });
}

const namedAgent = ({ scope, id }: PageArgs) => agentNamed(scope, id);

async function edit({ context, scope, form, id }: PageArgs, precondition: Precondition) {
  const { record } = await amendRecord(
    scope,
    'agent',
    (await agentNamed(scope, id)).id,
    (current) => recordFrom(agentFrom(form, current), 'agent'),
    { reason: fieldValue(form, 'reason'), ...precondition },
  );
  return context.href(agentPath(record.id), { done: 'amended' });
}

export const agentFormPages: PageRoute[] = [
  {
    path: '/add-agent',
    access: 'write',
    get: ({ context }) => <AgentForm values={context.query} />,
    post: formHandler(add, ({ form }, problems) => <AgentForm values={form} problems={problems} />),
  },
  {
    path: '/agent/:id/edit',
    access: 'admin',
    get: async (args) => <AgentForm values={formValues(await namedAgent(args))} editing />,
    post: amendHandler(namedAgent, edit, (_args, formState) => <AgentForm {...formState} editing />),
  },
  confirmationPage('/agent/:id/retract', async ({ context, scope, form, id }) => {
    const agent = await agentNamed(scope, id);
    return {
      section: 'Agents',
      title: 'Retract this agent?',
      explanation: `“${agentTitle(agent)}” will leave the list of agents. Its events stay, and name it by its identifier.`,
      button: 'Retract the agent',
      back: context.href(agentPath(agent.id)),
      record: agent,
      async act(reason) {
        await retractRecord(scope, 'agent', agent.id, { reason, ...sequenceIn(form) });
        return context.href('/agent/', { done: 'retracted' });
      },
    };
  }),
];
