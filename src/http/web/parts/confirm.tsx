import type { ComponentChildren } from 'preact';
import { failure } from '../../../premis/problem.js';
import { attempt, entered, type Call, type Page } from '../page.js';
import { Field, Form, type Filled } from './form.js';
import { Layout, type SectionName } from './layout.js';

export function reasonIn(form: URLSearchParams): string {
  const reason = entered(form, 'reason');
  if (reason !== undefined) return reason;
  throw failure('input', 'missing-reason', 'Give a reason. It is kept in the log.', { field: 'reason' });
}

export function ReasonField() {
  return <Field name="reason" label="Reason" hint="Kept in the log, with who gave it." required />;
}

export interface Withdrawal {
  readonly title: string;
  readonly section: SectionName;
  readonly explanation: ComponentChildren;
  readonly button: string;
  /** Where cancelling leads. */
  readonly back: string;
  /** Returns where to go next. */
  readonly act: (reason: string) => Promise<string>;
}

function Confirmation({ title, section, explanation, button, back, ...filled }: Withdrawal & Filled) {
  return (
    <Layout title={title} section={section} lead={explanation} narrow>
      <Form {...filled}>
        <ReasonField />
        <p class="actions">
          <button class="danger">{button}</button>
          <a href={back}>Cancel</a>
        </p>
      </Form>
    </Layout>
  );
}

/** A page that asks an administrator for a reason, and then takes something back. */
export function withdrawalPage(
  path: string,
  describe: (call: Call) => Withdrawal | Promise<Withdrawal>,
): Page {
  return {
    path,
    access: 'admin',
    get: async (call) => <Confirmation {...await describe(call)} />,
    async post(call) {
      const withdrawal = await describe(call);
      return attempt(
        call,
        () => withdrawal.act(reasonIn(call.form)),
        (problems) => <Confirmation {...withdrawal} values={call.form} problems={problems} />,
      );
    },
  };
}
