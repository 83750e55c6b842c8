import type { ComponentChildren } from 'preact';
import type { StoredAgent, StoredEvent } from '../../../premis/model.js';
import { failure } from '../../../premis/problem.js';
import { CHANGED_MEANWHILE } from '../../../service/events/preconditions.js';
import { fieldValue, tryForm, type PageArgs, type PageRoute } from '../page.js';
import { withParameters } from '../page-context.js';
import { formValues, recordFormState } from '../stale-forms.js';
import { Field, Form, type FormState } from './form.js';
import { PageLayout, type SectionName } from './layout.js';

export function reasonIn(form: URLSearchParams): string {
  const reason = fieldValue(form, 'reason');
  if (reason !== undefined) return reason;
  throw failure('input', 'missing-reason', 'Give a reason. It is kept in the log.', { field: 'reason' });
}

export function ReasonField() {
  return <Field name="reason" label="Reason" hint="Kept in the log, with who gave it." required />;
}

export interface Confirmable {
  readonly title: string;
  readonly section: SectionName;
  readonly explanation: ComponentChildren;
  readonly button: string;
  /** Where cancelling leads. */
  readonly back: string;
  /** What is taken back, if it can change while the page is open. `act` must then pass on `sequenceIn`. */
  readonly record?: StoredEvent | StoredAgent;
  /** Without a `record`: a summary of what is taken back. If it has changed meanwhile, the page is shown again. */
  readonly basis?: string;
  /** Returns where to go next. */
  readonly act: (reason: string) => Promise<string>;
}

function Confirmation({ title, section, explanation, button, back, ...formState }: Confirmable & FormState) {
  return (
    <PageLayout title={title} section={section} lead={explanation} narrow>
      <Form {...formState}>
        <ReasonField />
        <p class="actions">
          <button class="danger">{button}</button>
          <a href={back}>Cancel</a>
        </p>
      </Form>
    </PageLayout>
  );
}

function valuesOf({ record, basis }: Confirmable): URLSearchParams | undefined {
  if (record) return formValues(record);
  return basis === undefined ? undefined : new URLSearchParams({ basis });
}

function checkBasis({ basis }: Confirmable, form: URLSearchParams): void {
  if (basis === undefined || (form.get('basis') ?? basis) === basis) return;
  const message =
    'Nothing was done, because what this would take back has changed since you opened the page. Read it again above, and confirm.';
  throw failure('conflict', CHANGED_MEANWHILE, message);
}

/** A page that asks an administrator for a reason, and then takes something back. */
export function confirmationPage(
  path: string,
  describe: (args: PageArgs) => Confirmable | Promise<Confirmable>,
): PageRoute {
  return {
    path,
    access: 'admin',
    async get(args) {
      const action = await describe(args);
      return <Confirmation {...action} values={valuesOf(action)} />;
    },
    async post(args) {
      const action = await describe(args);
      return tryForm(
        args,
        () => {
          checkBasis(action, args.form);
          return action.act(reasonIn(args.form));
        },
        async (problems) => {
          const { record, basis } = action;
          const formState = record
            ? await recordFormState(args, record, problems)
            : { values: withParameters(args.form, { basis }), problems };
          return <Confirmation {...action} {...formState} />;
        },
      );
    },
  };
}
