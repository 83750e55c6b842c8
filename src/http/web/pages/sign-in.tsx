import { signIn, signOut } from '../../access/session.js';
import { Field, Form, type Filled } from '../components/form.js';
import { Layout } from '../components/layout.js';
import { entered, submitting, type Call, type Page } from '../page.js';
import { rootOf, useVisit } from '../page-context.js';

/** A path of this service: one slash first, and nothing that a browser would read as another host. */
const OWN_PATH = /^\/(?![/\\])[!-~]*$/;

function SignIn({ values, problems }: Filled) {
  const visit = useVisit();
  return (
    <Layout title="Sign in" narrow>
      <Form values={values} problems={problems}>
        <input type="hidden" name="next" value={values?.get('next') ?? ''} />
        <Field name="name" label="User name" autocomplete="username" required />
        <Field name="password" label="Password" type="password" autocomplete="current-password" required />
        <p class="actions">
          <button class="primary">Sign in</button>
        </p>
      </Form>
      {visit.readable.length > 0 && (
        <p>
          Open to everyone:{' '}
          {visit.readable.map((collection) => (
            <>
              <a href={visit.href('/', { collection })}>{collection}</a>{' '}
            </>
          ))}
        </p>
      )}
      <p class="hint">
        No account, or a lost password? An administrator can help, here or with the command{' '}
        <code>annals user</code>.
      </p>
    </Layout>
  );
}

async function enter({ request, reply, form, visit }: Call) {
  await signIn(request, reply, entered(form, 'name') ?? '', form.get('password') ?? '');
  const next = form.get('next') ?? '';
  return OWN_PATH.test(next) ? rootOf(request) + next : visit.href('/');
}

export const signInPages: Page[] = [
  {
    path: '/sign-in',
    access: 'open',
    get: ({ visit }) =>
      visit.caller.kind === 'open' ? visit.href('/admin/users') : <SignIn values={visit.query} />,
    post: submitting(enter, ({ form }, problems) => <SignIn values={form} problems={problems} />),
  },
  {
    path: '/sign-out',
    access: 'open',
    async post({ request, reply, visit }) {
      await signOut(request, reply);
      return visit.href('/');
    },
  },
];
