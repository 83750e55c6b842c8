/** Forms that keep what was entered, and show each problem beside its field. */
import { createContext, type ComponentChildren } from 'preact';
import { useContext, useId } from 'preact/hooks';
import type { Problem } from '../../../premis/problem.js';
import { DEFAULT_COLLECTION } from '../../../premis/product.js';
import { usePageContext } from '../page-context.js';
import type { FieldDiff } from '../version-diff.js';
import { Badge, Notice } from './badges.js';
import { ChangeList } from './records/versions.js';

export interface FormState {
  readonly values?: URLSearchParams;
  readonly problems?: readonly Problem[];
  /** Shown beside their fields only. */
  readonly fieldProblems?: readonly Problem[];
  /** What someone else changed while the form was open. */
  readonly changes?: readonly FieldDiff[];
}

const FormContext = createContext<FormState>({});

/** Hidden fields for a GET form, which loses the parameters of its action. */
export function HiddenParameters({ parameters = new URLSearchParams() }: { parameters?: URLSearchParams }) {
  const { collection } = usePageContext();
  const pairs = [...parameters].filter(([name]) => name !== 'collection');
  if (collection !== DEFAULT_COLLECTION) pairs.push(['collection', collection]);
  return (
    <>
      {pairs.map(([name, value]) => (
        <input type="hidden" name={name} value={value} />
      ))}
    </>
  );
}

interface FormProps extends FormState {
  /** A path. By default the form is posted to its own page. */
  readonly action?: string;
  readonly method?: 'get' | 'post';
  readonly files?: boolean;
  readonly children: ComponentChildren;
}

export function Form({ action, method = 'post', files, children, ...formState }: FormProps) {
  const { values, problems = [], fieldProblems = [], changes = [] } = formState;
  const basis = values?.get('basis') ?? undefined;
  const context = usePageContext();
  return (
    <form
      method={method}
      action={context.href(action ?? context.path)}
      enctype={files ? 'multipart/form-data' : undefined}
      class="form"
    >
      {method === 'get' && <HiddenParameters />}
      {method === 'post' && problems.length > 0 && (
        <Notice tone="failure">
          {problems.slice(0, 20).map(({ message }) => (
            <p>{message}</p>
          ))}
          <ChangeList changes={changes} />
        </Notice>
      )}
      {method === 'post' && basis !== undefined && <input type="hidden" name="basis" value={basis} />}
      <FormContext.Provider value={{ values, problems: [...problems, ...fieldProblems] }}>
        {children}
      </FormContext.Provider>
    </form>
  );
}

export type SelectOption = string | readonly [value: string, label: string];

interface FieldProps {
  readonly name: string;
  readonly label: string;
  readonly hint?: ComponentChildren;
  /** Which of several fields with this name it is. */
  readonly at?: number;
  readonly type?: 'text' | 'password' | 'lines' | 'checkbox';
  /** Makes it a list to choose from. A value that is not among them is added, so that it is not lost. */
  readonly choices?: readonly SelectOption[];
  readonly required?: boolean;
  readonly autocomplete?: string;
  readonly placeholder?: string;
  /** The id of a `datalist` of suggestions. */
  readonly list?: string;
}

function optionsOf(choices: readonly SelectOption[], value: string) {
  const pairs = choices.map((choice) => (typeof choice === 'string' ? ([choice, choice] as const) : choice));
  if (value !== '' && !pairs.some(([known]) => known === value)) pairs.push([value, value]);
  return pairs.map(([known, label]) => (
    <option value={known} selected={known === value}>
      {label}
    </option>
  ));
}

export function Field({ name, label, hint, at = 0, type = 'text', choices, required, ...rest }: FieldProps) {
  const { values, problems = [] } = useContext(FormContext);
  const id = useId();
  const value = values?.getAll(name)[at] ?? '';
  const faults = at > 0 ? [] : problems.filter(({ field }) => field?.split(/[.[]/)[0] === name);
  const described = [hint && `${id}-hint`, faults.length > 0 && `${id}-fault`].filter(Boolean).join(' ');
  const shared = {
    id,
    name,
    required,
    'aria-describedby': described || undefined,
    'aria-invalid': faults.length > 0 || undefined,
  };
  function control() {
    if (choices) return <select {...shared}>{optionsOf(choices, value)}</select>;
    if (type === 'lines')
      return (
        <textarea {...shared} rows={3}>
          {value}
        </textarea>
      );
    if (type === 'password') return <input {...shared} {...rest} type="password" />;
    return type === 'text' && <input {...shared} {...rest} type="text" value={value} />;
  }

  return (
    <div class={type === 'checkbox' ? 'field tick' : 'field'}>
      {type === 'checkbox' && <input {...shared} type="checkbox" checked={value !== ''} />}
      <label for={id}>{label}</label>
      {hint && (
        <p class="hint" id={`${id}-hint`}>
          {hint}
        </p>
      )}
      {control()}
      {faults.length > 0 && (
        <p class="fault" id={`${id}-fault`}>
          <Badge tone="failure">{faults.map(({ message }) => message).join(' ')}</Badge>
        </p>
      )}
    </div>
  );
}

export function Submit({ children }: { children: ComponentChildren }) {
  return (
    <p class="actions">
      <button class="primary">{children}</button>
    </p>
  );
}
