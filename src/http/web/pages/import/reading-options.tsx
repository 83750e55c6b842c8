/** The form that changes how an upload is read. */
import { FORMATS } from '../../../../formats/table.js';
import { asFlag, toMessage, type Cure } from '../../../../premis/cure.js';
import { textOfProblem, type Problem } from '../../../../premis/problem.js';
import { Field, Form, type FormState, type SelectOption } from '../../components/form.js';
import { usePageContext } from '../../page-context.js';

/** Each field has the name of the flag of `annals import` that it stands for. */
const LABELS = {
  from: 'Format',
  package: 'Package of all events',
  timezone: 'Zone of times without one',
  'date-order': 'Order of dates',
  encoding: 'Text encoding',
  date: 'When the tool ran',
  map: 'Spreadsheet columns',
};
const FIELDS = new Map(Object.entries(LABELS));

export const DATE_ORDERS = [
  ['dmy', 'Day first'],
  ['mdy', 'Month first'],
] as const;

function asLabel(cure: Cure): string {
  const label = FIELDS.get(cure.option);
  if (label === undefined || cure.as === 'subject' || cure.as === 'noun') return asFlag(cure);
  if (cure.as === 'sentence') return 'Say which comes first.';
  if (cure.as === 'example') return cure.value;
  if (cure.as) return `write ${cure.value} under “${label}”`;
  return cure.value === undefined ? `“${label}”` : `“${label}” ${cure.value}`;
}

/** A problem's message, which names the fields of this form where the command would name flags. */
export function formMessage(problem: Problem): string {
  return toMessage(textOfProblem(problem), asLabel);
}

export function ReadingOptions({ values, problems = [] }: FormState) {
  const formats = FORMATS.map(({ name, label }): SelectOption => [name, label]);
  const named = (name: keyof typeof LABELS) => ({ name, label: LABELS[name] });
  const isChanged = [...FIELDS.keys()].some((name) => values?.get(name));
  return (
    <details class="card filters" open={isChanged || problems.length > 0}>
      <summary>Change how the files are read</summary>
      <Form method="get" values={values} problems={problems}>
        <div class="grid wide">
          <Field {...named('from')} choices={[['', 'Recognise it'], ...formats]} />
          <Field {...named('package')} placeholder="As the files say" />
          <Field {...named('timezone')} placeholder={usePageContext().settings.timezone} />
          <Field {...named('date-order')} choices={[['', 'Work it out'], ...DATE_ORDERS]} />
          <Field {...named('encoding')} placeholder="Such as windows-1252" />
          <Field {...named('date')} placeholder="For a report that does not say" />
        </div>
        <Field
          {...named('map')}
          type="lines"
          hint="What each column holds, one to a line, such as Action=type."
        />
        <p class="actions">
          <button>Check again</button>
        </p>
      </Form>
    </details>
  );
}
