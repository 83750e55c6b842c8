import { asFlag, toMessage } from '../../../premis/cure.js';
import { textOfProblem, type Problem } from '../../../premis/problem.js';
import { VOCABULARIES } from '../../../premis/terms/vocabularies.js';
import { FILTER_NAMES, FILTERS, type FilterName } from '../../../service/events/filters.js';
import { Field, Form, Submit, type FormState } from '../components/form.js';

export const FILTER_FIELDS: Readonly<
  Record<FilterName, { label: string; placeholder?: string; list?: string }>
> = {
  type: { label: 'Type', list: 'types', placeholder: 'Such as virus check' },
  outcome: { label: 'Outcome', list: 'outcomes', placeholder: 'Such as failure' },
  agent: { label: 'Agent', placeholder: 'Its identifier' },
  object: { label: 'Object', placeholder: 'Its identifier' },
  package: { label: 'Package' },
  identifier: { label: 'Event identifier' },
  since: { label: 'Happened from', placeholder: 'YYYY-MM-DD' },
  until: { label: 'Happened until', placeholder: 'YYYY-MM-DD' },
  recordedSince: { label: 'Logged from', placeholder: 'YYYY-MM-DD' },
  recordedUntil: { label: 'Logged until', placeholder: 'YYYY-MM-DD' },
  text: { label: 'Words' },
};

/** The message stands right below the field's label, so it need not name the filter. */
function belowLabel(problem: Problem): Problem {
  const message = toMessage(textOfProblem(problem), (cure) =>
    cure.as === 'subject' ? 'This' : asFlag(cure),
  );
  return { ...problem, message };
}

function Suggestions({ id, words }: { id: string; words: readonly string[] }) {
  return (
    <datalist id={id}>
      {words.map((word) => (
        <option value={word} />
      ))}
    </datalist>
  );
}

/** Every filter, with a field for each value that it has. */
export function FilterForm({ values, problems = [], zone }: FormState & { zone: string }) {
  return (
    <details class="card filters" open={problems.length > 0}>
      <summary>All filters</summary>
      <Form method="get" action="/event/" values={values} problems={problems.map(belowLabel)}>
        <Suggestions id="types" words={Object.values(VOCABULARIES.eventType).sort()} />
        <Suggestions id="outcomes" words={['success', 'warning', 'failure']} />
        <div class="grid">
          {FILTER_NAMES.flatMap((filter) => {
            const { name } = FILTERS[filter];
            const length = Math.max(values?.getAll(name).length ?? 0, 1);
            return Array.from({ length }, (_, at) => (
              <Field name={name} at={at} {...FILTER_FIELDS[filter]} />
            ));
          })}
          <Field
            name="order"
            label="Order"
            choices={[
              ['', 'Newest first'],
              ['oldest', 'Oldest first'],
            ]}
          />
        </div>
        <p class="hint">
          A date may be just a year or a month, such as 2024-03. Dates are read in the zone {zone}.
        </p>
        <Submit>Apply filters</Submit>
      </Form>
    </details>
  );
}
