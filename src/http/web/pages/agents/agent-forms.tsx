import { identifierOf } from '../../../../premis/identifiers.js';
import { failure, quote } from '../../../../premis/problem.js';
import { agentNamed, registerAgent } from '../../../../service/events/agents.js';
import { amendRecord, recordFrom, retractRecord } from '../../../../service/events/amend.js';
import type { Precondition } from '../../../../service/events/preconditions.js';
import { findAgent } from '../../../../store/index.js';
import { withdrawalPage } from '../../components/confirm.js';
import { Field, Form, type Filled } from '../../components/form.js';
import { Layout } from '../../components/layout.js';
import { choicesOf, LinkRows } from '../../components/records/link-rows.js';
import { agentPath, agentTitle } from '../../components/records/values.js';
import { entered, submitting, type Call, type Page } from '../../page.js';
import { agentFrom } from '../../record-fields.js';
import { amending, formValues, sequenceIn } from '../../stale-forms.js';

function AgentForm({ editing, ...filled }: Filled & { editing?: boolean }) {
  const { values = new URLSearchParams() } = filled;
  return (
    <Layout
      title={editing ? 'Edit the agent' : 'Add an agent'}
      section="Agents"
      narrow
      lead={
        editing
          ? 'The earlier description stays in the log.'
          : 'A person, an organisation or a program that carries out events.'
      }
    >
      <Form {...filled}>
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
        <p class="actions">
          <button class="primary">{editing ? 'Save the agent' : 'Add the agent'}</button>
        </p>
      </Form>
    </Layout>
  );
}

async function add({ visit, scope, form }: Call) {
  const given = agentFrom(form);
  const identifiers = given.identifiers ?? given.names?.map(identifierOf);
  for (const { value } of identifiers ?? []) {
    // An empty package stands for none, so that the same local identifier in some package is no obstacle.
    const holder = await scope.store.read(scope.collection, (view) =>
      findAgent(view, value, given.package ?? ''),
    );
    if (!holder) continue;
    const message = `The agent ${quote(agentTitle(holder))} has the identifier ${quote(value)} already. Edit that one, or choose another.`;
    throw failure('conflict', 'identifier-taken', message, { field: 'identifier' });
  }
  const { agent } = await registerAgent(
    scope,
    recordFrom({ ...given, ...(identifiers && { identifiers }) }, 'agent'),
  );
  return visit.href(agentPath(agent.id), { done: 'saved' });
}

const namedAgent = ({ scope, id }: Call) => agentNamed(scope, id);

async function edit({ visit, scope, form, id }: Call, precondition: Precondition) {
  const { record } = await amendRecord(
    scope,
    'agent',
    (await agentNamed(scope, id)).id,
    (current) => recordFrom(agentFrom(form, current), 'agent'),
    { reason: entered(form, 'reason'), ...precondition },
  );
  return visit.href(agentPath(record.id), { done: 'amended' });
}

export const agentFormPages: Page[] = [
  {
    path: '/add-agent',
    access: 'write',
    get: ({ visit }) => <AgentForm values={visit.query} />,
    post: submitting(add, ({ form }, problems) => <AgentForm values={form} problems={problems} />),
  },
  {
    path: '/agent/:id/edit',
    access: 'admin',
    get: async (call) => <AgentForm values={formValues(await namedAgent(call))} editing />,
    post: amending(namedAgent, edit, (_call, filled) => <AgentForm {...filled} editing />),
  },
  withdrawalPage('/agent/:id/retract', async ({ visit, scope, form, id }) => {
    const agent = await agentNamed(scope, id);
    return {
      section: 'Agents',
      title: 'Retract this agent?',
      explanation: `“${agentTitle(agent)}” will leave the list of agents. Its events stay, and name it by its identifier.`,
      button: 'Retract the agent',
      back: visit.href(agentPath(agent.id)),
      record: agent,
      async act(reason) {
        await retractRecord(scope, 'agent', agent.id, { reason, ...sequenceIn(form) });
        return visit.href('/agent/', { done: 'retracted' });
      },
    };
  }),
];
