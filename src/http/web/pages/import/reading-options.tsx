/** The form that changes how an upload is read. */
import { FORMATS } from '../../../../formats/table.js';
import { Field, Form, type Choice, type Filled } from '../../parts/form.js';
import { useVisit } from '../../visit.js';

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

/** A problem's advice in the form's words, since readers word it for the command line. */
export function inFormWords(message: string): string {
  const label = (flag: string) => FIELDS.get(flag) && `“${FIELDS.get(flag)}”`;
  return message
    .replace('Add --date-order dmy or --date-order mdy.', 'Say which comes first.')
    .replace(/\b(add|use) --map ("[^"]*"|[^\s.]+)/, `write $2 under ${label('map')}`)
    .replace(/, such as --date /, ', such as ')
    .replace(/"[^"]*"|(?<=^| )--([a-z-]+)/g, (text, flag?: string) => (flag && label(flag)) || text);
}

export function ReadingOptions({ values, problems = [] }: Filled) {
  const formats = FORMATS.map(({ name, label }): Choice => [name, label]);
  const named = (name: keyof typeof LABELS) => ({ name, label: LABELS[name] });
  const isChanged = [...FIELDS.keys()].some((name) => values?.get(name));
  return (
    <details class="card filters" open={isChanged || problems.length > 0}>
      <summary>Change how the files are read</summary>
      <Form method="get" values={values} problems={problems}>
        <div class="grid wide">
          <Field {...named('from')} choices={[['', 'Recognise it'], ...formats]} />
          <Field {...named('package')} placeholder="As the files say" />
          <Field {...named('timezone')} placeholder={useVisit().settings.timezone} />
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
