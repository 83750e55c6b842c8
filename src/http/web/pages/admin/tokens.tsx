/** The tokens, which programs send. */
import { failure, quote, type Problem } from '../../../../premis/problem.js';
import type { Account } from '../../../../service/access/accounts.js';
import { createToken, listTokens, revokeToken } from '../../../../service/access/tokens.js';
import { CHANGED_MEANWHILE } from '../../../../service/events/preconditions.js';
import { Notice, State } from '../../components/badges.js';
import { Field, Form } from '../../components/form.js';
import { Section, Table, type Column } from '../../components/table.js';
import { Time } from '../../components/time.js';
import { entered, submitting, type Call, type Page } from '../../page.js';
import { capitalised } from '../../text-formatting.js';
import { AdminLayout } from './admin-layout.js';
import { RIGHTS_COLUMNS, RightsFields, rightsIn } from './rights.js';

async function tokens(
  { visit, scope, form }: Call,
  { problems, secret }: { problems?: readonly Problem[]; secret?: string } = {},
) {
  if (visit.caller.kind === 'open')
    return (
      <AdminLayout tab="Tokens">
        <p>
          A token lets a program use Annals. The first one closes the service to everyone else, so{' '}
          <a href={visit.href('/admin/users')}>add a user for yourself</a> first.
        </p>
      </AdminLayout>
    );
  const rows = await listTokens(scope.store);
  const columns: Column<Account>[] = [
    { label: 'Token', cell: ({ name }) => <b>{name}</b> },
    ...RIGHTS_COLUMNS,
    { label: 'Expires', kind: 'tight', cell: ({ expires }) => (expires ? <Time utc={expires} /> : 'Never') },
    {
      label: 'State',
      kind: 'tight',
      cell: ({ name, state, created }) =>
        state === 'active' ? (
          <form method="post" action={visit.href('/admin/tokens')}>
            <input type="hidden" name="created" value={created} />
            <State tone="success">Active</State>{' '}
            <button class="plain" name="revoke" value={name}>
              Revoke<span class="unseen"> {name}</span>
            </button>
          </form>
        ) : (
          <State tone="other">{capitalised(state)}</State>
        ),
    },
  ];
  return (
    <AdminLayout tab="Tokens">
      {secret && (
        <Notice tone="success">
          <p>Copy the token now. It cannot be shown again.</p>
          <pre>{secret}</pre>
        </Notice>
      )}
      {rows.length > 0 ? (
        <Table caption="Tokens" columns={columns} rows={rows} />
      ) : (
        <p>A token lets a program use Annals. There is none yet.</p>
      )}
      <Section title="Create a token">
        <Form values={problems && form} problems={problems}>
          <Field
            name="name"
            label="Name"
            hint="The log shows it beside all that the program sends."
            required
          />
          <RightsFields />
          <Field
            name="expires"
            label="Expires"
            placeholder="Never"
            hint="After a time such as 90d, or on a day such as 2030-01-31 (UTC)."
          />
          <p class="actions">
            <button class="primary">Create the token</button>
          </p>
        </Form>
      </Section>
    </AdminLayout>
  );
}

async function changeTokens(call: Call) {
  const { scope, form, visit } = call;
  if (visit.caller.kind === 'open') return visit.href('/admin/tokens');
  const revoked = form.get('revoke');
  if (revoked !== null) {
    await revokeToken(scope.store, revoked, ({ created }) => {
      if (created === (form.get('created') ?? created)) return;
      const message = `Nothing was revoked: ${quote(revoked)} now names another token, created at ${created}. To revoke that one, press Revoke again.`;
      throw failure('conflict', CHANGED_MEANWHILE, message);
    });
    return visit.href('/admin/tokens', { done: 'saved' });
  }
  const token = { name: entered(form, 'name') ?? '', expires: entered(form, 'expires'), ...rightsIn(call) };
  return tokens(call, { secret: await createToken(scope.store, token) });
}

export const tokenPages: Page[] = [
  {
    path: '/admin/tokens',
    access: 'store-admin',
    get: (call) => tokens(call),
    post: submitting(changeTokens, (call, problems) => tokens(call, { problems })),
  },
];
