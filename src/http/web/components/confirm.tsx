import type { ComponentChildren } from 'preact';
import type { StoredAgent, StoredEvent } from '../../../premis/model.js';
import { failure } from '../../../premis/problem.js';
import { CHANGED_MEANWHILE } from '../../../service/events/preconditions.js';
import { attempt, entered, type Call, type Page } from '../page.js';
import { changed } from '../page-context.js';
import { formValues, refusedRecordForm } from '../stale-forms.js';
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
  /** What is taken back, if it can change while the page is open. `act` must then pass on `sequenceIn`. */
  readonly record?: StoredEvent | StoredAgent;
  /** For what is no record: the page is shown afresh, and nothing is done, if this has changed meanwhile. */
  readonly basis?: string;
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

function valuesOf({ record, basis }: Withdrawal): URLSearchParams | undefined {
  if (record) return formValues(record);
  return basis === undefined ? undefined : new URLSearchParams({ basis });
}

function checkBasis({ basis }: Withdrawal, form: URLSearchParams): void {
  if (basis === undefined || (form.get('basis') ?? basis) === basis) return;
  const message =
    'Nothing was done, because what this would take back has changed since you opened the page. Read it again above, and confirm.';
  throw failure('conflict', CHANGED_MEANWHILE, message);
}

/** A page that asks an administrator for a reason, and then takes something back. */
export function withdrawalPage(
  path: string,
  describe: (call: Call) => Withdrawal | Promise<Withdrawal>,
): Page {
  return {
    path,
    access: 'admin',
    async get(call) {
      const withdrawal = await describe(call);
      return <Confirmation {...withdrawal} values={valuesOf(withdrawal)} />;
    },
    async post(call) {
      const withdrawal = await describe(call);
      return attempt(
        call,
        () => {
          checkBasis(withdrawal, call.form);
          return withdrawal.act(reasonIn(call.form));
        },
        async (problems) => {
          const { record, basis } = withdrawal;
          const filled = record
            ? await refusedRecordForm(call, record, problems)
            : { values: changed(call.form, { basis }), problems };
          return <Confirmation {...withdrawal} {...filled} />;
        },
      );
    },
  };
}
