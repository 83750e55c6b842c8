import { figure } from '../../../../premis/display-text.js';
import { VOCABULARIES, type Vocabulary } from '../../../../premis/terms/vocabularies.js';
import { capitalised } from '../../text-formatting.js';
import { Field, type SelectOption } from '../form.js';

export function choicesOf(vocabulary: Vocabulary): SelectOption[] {
  return [
    ['', 'Not stated'],
    ...Object.values(VOCABULARIES[vocabulary]).map((label): SelectOption => [label, capitalised(label)]),
  ];
}

interface Props {
  readonly name: string;
  readonly legend: string;
  readonly hint: string;
  readonly roles?: Vocabulary;
  readonly values: URLSearchParams;
  readonly suggestions?: readonly (readonly [identifier: string, name: string])[];
}

const SPARE_ROWS = 2;

/** A row of fields for each identifier, and spare rows for more. Emptying a row's identifier removes it. */
export function LinkRows({ name, legend, hint, roles, values, suggestions }: Props) {
  const kept = values.get(`${name}-kept`);
  const filledRows = Math.max(values.getAll(name).findLastIndex(Boolean) + 1, 1);
  const row = (at: number) => (
    <div class="grid row">
      <Field
        name={name}
        at={at}
        list={suggestions && `known-${name}s`}
        label={at === 0 ? capitalised(name) : `${capitalised(name)} ${at + 1}`}
      />
      <Field name={`${name}-type`} at={at} label="Kind of identifier" placeholder="Automatic" />
      {roles && <Field name={`${name}-role`} at={at} label="Role" choices={choicesOf(roles)} />}
    </div>
  );
  return (
    <fieldset>
      <legend>{legend}</legend>
      {suggestions && (
        <datalist id={`known-${name}s`}>
          {suggestions.map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
        </datalist>
      )}
      {kept === null ? (
        <>
          <p class="hint">{hint}</p>
          {Array.from({ length: filledRows }, (_, at) => row(at))}
          <details>
            <summary>Add more</summary>
            {Array.from({ length: SPARE_ROWS }, (_, at) => row(filledRows + at))}
          </details>
        </>
      ) : (
        <p class="hint">
          All {figure(Number(kept))} stay as they are. So many can be changed through the API.
          <input type="hidden" name={`${name}-kept`} value={kept} />
        </p>
      )}
    </fieldset>
  );
}
