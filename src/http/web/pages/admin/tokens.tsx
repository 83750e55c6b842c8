/** The tokens, which programs send. */
import { failure, quote, type Problem } from '../../../../premis/problem.js';
import type { Account } from '../../../../service/access/accounts.js';
import { createToken, listTokens, revokeToken } from '../../../../service/access/tokens.js';
import { CHANGED_MEANWHILE } from '../../../../service/events/preconditions.js';
import { Badge, Notice } from '../../components/badges.js';
import { Field, Form, Submit } from '../../components/form.js';
import { DataTable, Section, type DataColumn } from '../../components/table.js';
import { Time } from '../../components/time.js';
import { fieldValue, formHandler, type PageArgs, type PageRoute } from '../../page.js';
import { capitalised } from '../../text-formatting.js';
import { AdminLayout } from './admin-layout.js';
import { RIGHTS_COLUMNS, RightsFields, rightsIn } from './rights.js';

async function tokens({ context, scope, form }: PageArgs, problems?: readonly Problem[], secret?: string) {
  if (context.caller.kind === 'open')
    return (
      <AdminLayout tab="Tokens">
        <p>
          A token lets a program use Annals. The first one closes the service to everyone else, so{' '}
          <a href={context.href('/admin/users')}>add a user for yourself</a> first.
        </p>
      </AdminLayout>
    );
  const rows = await listTokens(scope.store);
  const columns: DataColumn<Account>[] = [
    { label: 'Token', cell: ({ name }) => <b>{name}</b> },
    ...RIGHTS_COLUMNS,
    { label: 'Expires', kind: 'tight', cell: ({ expires }) => (expires ? <Time utc={expires} /> : 'Never') },
    {
      label: 'State',
      kind: 'tight',
      cell: ({ name, state, created }) =>
        state === 'active' ? (
          <form method="post" action={context.href('/admin/tokens')}>
            <input type="hidden" name="created" value={created} />
            <Badge tone="success">Active</Badge>{' '}
            <button class="plain" name="revoke" value={name}>
              Revoke<span class="unseen"> {name}</span>
            </button>
          </form>
        ) : (
          <Badge tone="other">{capitalised(state)}</Badge>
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
        <DataTable caption="Tokens" columns={columns} rows={rows} />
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
          <Submit>Create the token</Submit>
        </Form>
      </Section>
    </AdminLayout>
  );
}

async function changeTokens(args: PageArgs) {
  const { scope, form, context } = args;
  if (context.caller.kind === 'open') return context.href('/admin/tokens');
  const revoked = form.get('revoke');
  if (revoked !== null) {
    await revokeToken(scope.store, revoked, ({ created }) => {
      if (created === (form.get('created') ?? created)) return;
      const message = `Nothing was revoked: ${quote(revoked)} now names another token, created at ${created}. To revoke that one, press Revoke again.`;
      throw failure('conflict', CHANGED_MEANWHILE, message);
    });
    return context.href('/admin/tokens', { done: 'saved' });
  }
  const token = {
    name: fieldValue(form, 'name') ?? '',
    expires: fieldValue(form, 'expires'),
    ...(await rightsIn(args)),
  };
  return tokens(args, undefined, await createToken(scope.store, token));
}

export const tokenPages: PageRoute[] = [
  { path: '/admin/tokens', access: 'store-admin', get: tokens, post: formHandler(changeTokens, tokens) },
];
