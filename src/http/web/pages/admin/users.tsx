/** The users, who sign in. */
import { error, failure, quote, type Problem } from '../../../../premis/problem.js';
import { accountVersion, type Account, type AccountVersion } from '../../../../service/access/accounts.js';
import { changeUser, createUser, listUsers, removeUser } from '../../../../service/access/users.js';
import { CHANGED_MEANWHILE } from '../../../../service/events/preconditions.js';
import { signIn } from '../../../access/session.js';
import { Notice } from '../../components/badges.js';
import { Field, Form, Submit } from '../../components/form.js';
import { DataTable, Section, type DataColumn } from '../../components/table.js';
import { Time } from '../../components/time.js';
import { fieldValue, formHandler, type PageArgs, type PageRoute } from '../../page.js';
import { withParameters } from '../../page-context.js';
import { checkSnapshot, snapshotForm, type FieldLabels } from '../../stale-forms.js';
import { AdminLayout } from './admin-layout.js';
import { RIGHTS_COLUMNS, RightsFields, rightsIn } from './rights.js';

const userPath = (name: string) => `/admin/users/${encodeURIComponent(name)}`;

async function users({ context, scope, form }: PageArgs, problems?: readonly Problem[]) {
  const first = context.caller.kind === 'open';
  const columns: DataColumn<Account>[] = [
    {
      label: 'User',
      cell: ({ name }) => (
        <a class="strong" href={context.href(userPath(name))}>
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
        <DataTable caption="Users" columns={columns} rows={await listUsers(scope.store)} />
      )}
      <Section title={first ? 'Add the first user' : 'Add a user'}>
        <Form values={form} problems={problems}>
          <Field name="name" label="User name" autocomplete="off" required />
          <Field name="password" label="Password" type="password" autocomplete="new-password" required />
          {!first && <RightsFields />}
          <Submit>Add the user</Submit>
        </Form>
      </Section>
    </AdminLayout>
  );
}

async function addUser(args: PageArgs) {
  const { context, scope, form, request, reply } = args;
  const [name, password] = [fieldValue(form, 'name') ?? '', form.get('password') ?? ''];
  const first = context.caller.kind === 'open';
  await createUser(scope.store, { name, password, ...(first ? { role: 'admin' } : await rightsIn(args)) });
  if (first) await signIn(request, reply, name, password);
  return context.href('/admin/users', { done: 'saved' });
}

/** Nobody takes away their own rights, so that there is always someone left who can give them. */
const isSelf = ({ context: { caller }, id }: PageArgs) => caller.kind === 'user' && caller.name === id;

function snapshotOf({ role, collections, created, secretVersion }: AccountVersion): URLSearchParams {
  return withParameters(new URLSearchParams(), {
    role,
    collections: collections?.join(', '),
    created,
    secretVersion,
  });
}

const LABELS: FieldLabels = {
  created: ['User of this name', (time) => `the one added at ${time}`],
  role: ['Role', String],
  collections: ['Collections', (names) => names || 'all'],
  secretVersion: ['Password', (version) => `version ${version}`],
};

/** A page never holds a password, so it is the one thing that does not come back. */
const TYPE_AGAIN = error(CHANGED_MEANWHILE, 'The new password was not saved. Type it again.', {
  field: 'password',
});

async function user(args: PageArgs, problems?: readonly Problem[]) {
  const { scope, id, form } = args;
  const account = await accountVersion(scope.store, 'user', id);
  if (!account) throw failure('not-found', 'unknown-account', `There is no user ${quote(id)}.`);
  // The form that removes the user has no fields, which must not read as emptied ones.
  const typed = form.has('remove')
    ? withParameters(new URLSearchParams(form.get('basis') ?? ''), form)
    : form;
  const formState = snapshotForm(typed, snapshotOf(account), LABELS, problems);
  const retype = formState.changes && form.get('password') ? [TYPE_AGAIN] : [];
  const self = isSelf(args);
  return (
    <AdminLayout tab="Users" title={account.name}>
      <Form {...formState} fieldProblems={[...(formState.fieldProblems ?? []), ...retype]}>
        {self ? <p>Only another administrator can change your role or remove you.</p> : <RightsFields />}
        <Field
          name="password"
          label="New password"
          type="password"
          autocomplete="new-password"
          hint="Leave it empty to keep the present one. A new one signs the user out everywhere."
        />
        <Submit>Save the user</Submit>
      </Form>
      {!self && (
        <Form values={formState.values}>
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

async function saveUser(args: PageArgs) {
  const { scope, id, form, context } = args;
  const { store } = scope;
  const check = (current: AccountVersion) => checkSnapshot(form, snapshotOf(current));
  if (form.has('remove') && !isSelf(args)) {
    await removeUser(store, id, check);
    return context.href('/admin/users', { done: 'removed' });
  }
  const rights = isSelf(args) ? undefined : await rightsIn(args);
  await changeUser(store, id, { rights, password: form.get('password') || undefined }, check);
  return context.href('/admin/users', { done: 'saved' });
}

export const userPages: PageRoute[] = [
  { path: '/admin/users', access: 'store-admin', get: users, post: formHandler(addUser, users) },
  { path: '/admin/users/:id', access: 'store-admin', get: user, post: formHandler(saveUser, user) },
];
