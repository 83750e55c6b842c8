/** The users, who sign in. */
import { failure, quote, type Problem } from '../../../premis/problem.js';
import type { Account } from '../../../service/access/accounts.js';
import { createUser, listUsers, removeUser, setPassword, setRole } from '../../../service/access/users.js';
import { signIn } from '../../access/session.js';
import { entered, submitting, type Call, type Page } from '../page.js';
import { Field, Form } from '../parts/form.js';
import { Notice } from '../parts/marks.js';
import { Section, Table, type Column } from '../parts/table.js';
import { Time } from '../parts/time.js';
import { changed } from '../visit.js';
import { AdminLayout } from './admin-layout.js';
import { RIGHTS_COLUMNS, RightsFields, rightsIn } from './rights.js';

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
  const { scope, id, form, visit } = call;
  const { store } = scope;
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

export const userPages: Page[] = [
  {
    path: '/admin/users',
    access: 'store-admin',
    get: (call) => users(call),
    post: submitting(addUser, users),
  },
  {
    path: '/admin/users/:id',
    access: 'store-admin',
    get: (call) => user(call),
    post: submitting(changeUser, user),
  },
];
