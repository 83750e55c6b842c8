import { FILTER_NAMES, FILTERS, type FilterName } from '../../../service/filters.js';
import { Field, Form, type Filled } from '../parts/form.js';

export const FILTER_FIELDS: Readonly<Record<FilterName, { label: string; placeholder?: string }>> = {
  type: { label: 'Type' },
  outcome: { label: 'Outcome' },
  agent: { label: 'Agent' },
  object: { label: 'Object' },
  package: { label: 'Package' },
  identifier: { label: 'Event identifier' },
  since: { label: 'Happened from', placeholder: 'YYYY-MM-DD' },
  until: { label: 'Happened until', placeholder: 'YYYY-MM-DD' },
  recordedSince: { label: 'Logged from', placeholder: 'YYYY-MM-DD' },
  recordedUntil: { label: 'Logged until', placeholder: 'YYYY-MM-DD' },
  text: { label: 'Words' },
};

/** Every filter, with a field for each value that it has. */
export function FilterForm({ values, problems = [], zone }: Filled & { zone: string }) {
  return (
    <details class="card filters" open={problems.length > 0}>
      <summary>All filters</summary>
      <Form method="get" action="/event/" values={values} problems={problems}>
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
        <p class="actions">
          <button class="primary">Apply filters</button>
        </p>
      </Form>
    </details>
  );
}
