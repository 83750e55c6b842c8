import { signIn, signOut } from '../../access/session.js';
import { Field, Form, Submit, type FormState } from '../components/form.js';
import { PageLayout } from '../components/layout.js';
import { fieldValue, formHandler, type PageArgs, type PageRoute } from '../page.js';
import { basePath, usePageContext } from '../page-context.js';

/** A path of this service: one slash first, and nothing that a browser would read as another host. */
const OWN_PATH = /^\/(?![/\\])[!-~]*$/;

function SignIn({ values, problems }: FormState) {
  const context = usePageContext();
  return (
    <PageLayout title="Sign in" narrow>
      <Form values={values} problems={problems}>
        <input type="hidden" name="next" value={values?.get('next') ?? ''} />
        <Field name="name" label="User name" autocomplete="username" required />
        <Field name="password" label="Password" type="password" autocomplete="current-password" required />
        <Submit>Sign in</Submit>
      </Form>
      {context.readable.length > 0 && (
        <p>
          Open to everyone:{' '}
          {context.readable.map((collection) => (
            <>
              <a href={context.href('/', { collection })}>{collection}</a>{' '}
            </>
          ))}
        </p>
      )}
      <p class="hint">
        No account, or a lost password? An administrator can help, here or with the command{' '}
        <code>annals user</code>.
      </p>
    </PageLayout>
  );
}

async function submit({ request, reply, form, context }: PageArgs) {
  await signIn(request, reply, fieldValue(form, 'name') ?? '', form.get('password') ?? '');
  const next = form.get('next') ?? '';
  return OWN_PATH.test(next) ? basePath(request) + next : context.href('/');
}

export const signInPages: PageRoute[] = [
  {
    path: '/sign-in',
    access: 'open',
    get: ({ context }) =>
      context.caller.kind === 'open' ? context.href('/admin/users') : <SignIn values={context.query} />,
    post: formHandler(submit, ({ form }, problems) => <SignIn values={form} problems={problems} />),
  },
  {
    path: '/sign-out',
    access: 'open',
    async post({ request, reply, context }) {
      await signOut(request, reply);
      return context.href('/');
    },
  },
];
