import { identifierOf } from '../../../premis/identifiers.js';
import { failure, quote, type Problem } from '../../../premis/problem.js';
import { agentNamed, findAgent, registerAgent } from '../../../service/agents.js';
import { amendRecord, recordFrom, retractRecord } from '../../../service/amend.js';
import { agentFields, agentFrom, basisOf, checkBasis } from '../drafts.js';
import { entered, submitting, type Call, type Page } from '../page.js';
import { withdrawalPage } from '../parts/confirm.js';
import { Field, Form } from '../parts/form.js';
import { Layout } from '../parts/layout.js';
import { choicesOf, LinkRows } from '../parts/link-rows.js';
import { agentPath, agentTitle } from '../parts/values.js';
import { changed } from '../visit.js';

function AgentForm({
  values,
  problems,
  editing,
}: {
  values: URLSearchParams;
  problems?: readonly Problem[];
  editing?: boolean;
}) {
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
      <Form values={values} problems={problems}>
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
        {editing && (
          <>
            <input type="hidden" name="basis" value={values.get('basis') ?? ''} />
            <Field name="reason" label="Reason (optional)" />
          </>
        )}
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

async function edit({ visit, scope, form, id }: Call) {
  const { record } = await amendRecord(
    scope,
    'agent',
    (await agentNamed(scope, id)).id,
    (current) => {
      checkBasis(form, agentFields(current));
      return recordFrom(agentFrom(form, current), 'agent');
    },
    { reason: entered(form, 'reason') },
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
    async get({ scope, id }) {
      const fields = agentFields(await agentNamed(scope, id));
      return <AgentForm values={changed(fields, { basis: basisOf(fields) })} editing />;
    },
    post: submitting(edit, ({ form }, problems) => <AgentForm values={form} problems={problems} editing />),
  },
  withdrawalPage('/agent/:id/retract', async ({ visit, scope, id }) => {
    const agent = await agentNamed(scope, id);
    return {
      section: 'Agents',
      title: 'Retract this agent?',
      explanation: `“${agentTitle(agent)}” will leave the list of agents. Its events stay, and name it by its identifier.`,
      button: 'Retract the agent',
      back: visit.href(agentPath(agent.id)),
      async act(reason) {
        await retractRecord(scope, 'agent', agent.id, { reason });
        return visit.href('/agent/', { done: 'retracted' });
      },
    };
  }),
];
