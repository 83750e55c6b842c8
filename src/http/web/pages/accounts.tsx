/** Users, who sign in, and tokens, which programs send. */
import { failure, quote, type Problem } from '../../../premis/problem.js';
import type { Account } from '../../../service/access/accounts.js';
import { ROLES, type Rights } from '../../../service/access/caller.js';
import { createToken, listTokens, revokeToken } from '../../../service/access/tokens.js';
import { createUser, listUsers, removeUser, setPassword, setRole } from '../../../service/access/users.js';
import { signIn } from '../../access/session.js';
import { attempt, entered, type Call, type Page } from '../page.js';
import { Field, Form, type Choice } from '../parts/form.js';
import { Notice, State } from '../parts/marks.js';
import { Section, Table, type Column } from '../parts/table.js';
import { Time } from '../parts/time.js';
import { changed, useVisit } from '../visit.js';
import { capitalised } from '../words.js';
import { AdminLayout } from './admin-layout.js';

const ROLE_CHOICES: Choice[] = [
  ['read', 'Read: see everything'],
  ['write', 'Write: also add events and agents'],
  ['admin', 'Admin: also amend, retract and manage'],
];

const RIGHTS_COLUMNS: Column<Account>[] = [
  { label: 'Role', kind: 'tight', cell: ({ role }) => capitalised(role) },
  { label: 'Collections', cell: ({ collections }) => collections?.join(', ') ?? 'All' },
];

function RightsFields() {
  return (
    <>
      <Field name="role" label="Role" choices={ROLE_CHOICES} />
      <Field
        name="collections"
        label="Collections"
        placeholder="All"
        hint={`Leave it empty for all, or name some of: ${useVisit().readable.join(', ')}.`}
      />
    </>
  );
}

function rightsIn({ form, visit }: Call): Rights {
  const role = ROLES.find((known) => known === form.get('role'));
  if (!role) throw failure('usage', 'invalid-role', 'Choose a role.', { field: 'role' });
  const collections = entered(form, 'collections')
    ?.split(/[\s,]+/)
    .filter(Boolean);
  const unknown = collections?.find((name) => !visit.readable.includes(name));
  if (unknown === undefined) return { role, collections };
  throw failure('input', 'unknown-collection', `There is no collection ${quote(unknown)}.`, {
    field: 'collections',
  });
}

const userPath = (name: string) => `/admin/users/${encodeURIComponent(name)}`;

async function users({ visit, scope, form }: Call, problems?: readonly Problem[]) {
  const first = visit.caller.kind === 'open';
  const columns: Column<Account>[] = [
    {
      label: 'User',
      cell: ({ name }) => (
        <a class="strong" href={visit.href(userPath(name))}>
          {name}
        </a>
      ),
    },
    ...RIGHTS_COLUMNS,
    { label: 'Added', kind: 'tight', cell: ({ created }) => <Time utc={created} /> },
  ];
  return (
    <AdminLayout tab="Users">
      {first ? (
        <Notice tone="warning">
          Annals is open: anyone on this machine may read and change everything. Adding the first user closes
          it, and signs you in as its administrator.
        </Notice>
      ) : (
        <Table caption="Users" columns={columns} rows={await listUsers(scope.store)} />
      )}
      <Section title={first ? 'Add the first user' : 'Add a user'}>
        <Form values={form} problems={problems}>
          <Field name="name" label="User name" autocomplete="off" required />
          <Field name="password" label="Password" type="password" autocomplete="new-password" required />
          {!first && <RightsFields />}
          <p class="actions">
            <button class="primary">Add the user</button>
          </p>
        </Form>
      </Section>
    </AdminLayout>
  );
}

async function addUser(call: Call) {
  const { visit, scope, form, request, reply } = call;
  const [name, password] = [entered(form, 'name') ?? '', form.get('password') ?? ''];
  const first = visit.caller.kind === 'open';
  await createUser(scope.store, { name, password, ...(first ? { role: 'admin' } : rightsIn(call)) });
  if (first) await signIn(request, reply, name, password);
  return visit.href('/admin/users', { done: 'saved' });
}

/** Nobody takes away their own rights, so that there is always someone left who can give them. */
const isSelf = ({ visit: { caller }, id }: Call) => caller.kind === 'user' && caller.name === id;

async function user(call: Call, problems?: readonly Problem[]) {
  const { scope, id, form } = call;
  const account = (await listUsers(scope.store)).find(({ name }) => name === id);
  if (!account) throw failure('not-found', 'unknown-account', `There is no user ${quote(id)}.`);
  const stored = changed(new URLSearchParams(), {
    role: account.role,
    collections: account.collections?.join(', '),
  });
  const self = isSelf(call);
  return (
    <AdminLayout tab="Users" title={account.name}>
      <Form values={problems ? form : stored} problems={problems}>
        {self ? <p>Only another administrator can change your role or remove you.</p> : <RightsFields />}
        <Field
          name="password"
          label="New password"
          type="password"
          autocomplete="new-password"
          hint="Leave it empty to keep the present one. A new one signs the user out everywhere."
        />
        <p class="actions">
          <button class="primary">Save the user</button>
        </p>
      </Form>
      {!self && (
        <Form>
          <p class="actions">
            <button class="danger" name="remove" value="yes">
              Remove the user
            </button>
          </p>
        </Form>
      )}
    </AdminLayout>
  );
}

async function changeUser(call: Call) {
  const {
    scope: { store },
    id,
    form,
    visit,
  } = call;
  if (form.has('remove') && !isSelf(call)) {
    await removeUser(store, id);
    return visit.href('/admin/users', { done: 'removed' });
  }
  const rights = isSelf(call) ? undefined : rightsIn(call);
  const password = form.get('password');
  if (password) await setPassword(store, id, password);
  if (rights) await setRole(store, id, rights);
  return visit.href('/admin/users', { done: 'saved' });
}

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
      cell: ({ name, state }) =>
        state === 'active' ? (
          <form method="post" action={visit.href('/admin/tokens')}>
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
    await revokeToken(scope.store, revoked);
    return visit.href('/admin/tokens', { done: 'saved' });
  }
  const token = { name: entered(form, 'name') ?? '', expires: entered(form, 'expires'), ...rightsIn(call) };
  return tokens(call, { secret: await createToken(scope.store, token) });
}

export const accountPages: Page[] = [
  {
    path: '/admin/users',
    access: 'store-admin',
    get: (call) => users(call),
    post: (call) =>
      attempt(
        call,
        () => addUser(call),
        (problems) => users(call, problems),
      ),
  },
  {
    path: '/admin/users/:id',
    access: 'store-admin',
    get: (call) => user(call),
    post: (call) =>
      attempt(
        call,
        () => changeUser(call),
        (problems) => user(call, problems),
      ),
  },
  {
    path: '/admin/tokens',
    access: 'store-admin',
    get: (call) => tokens(call),
    post: (call) =>
      attempt(
        call,
        () => changeTokens(call),
        (problems) => tokens(call, { problems }),
      ),
  },
];
