/** The role and collections of a user or a token, in a list and in a form. */
import { failure, quote } from '../../../../premis/problem.js';
import type { Account } from '../../../../service/access/accounts.js';
import { ROLES, type Rights } from '../../../../service/access/caller.js';
import { Field, type SelectOption } from '../../components/form.js';
import type { DataColumn } from '../../components/table.js';
import { fieldValue, type PageArgs } from '../../page.js';
import { usePageContext } from '../../page-context.js';
import { capitalised } from '../../text-formatting.js';

const ROLE_CHOICES: SelectOption[] = [
  ['read', 'Read: see everything'],
  ['write', 'Write: also add events and agents'],
  ['admin', 'Admin: also amend, retract and manage'],
];

export const RIGHTS_COLUMNS: DataColumn<Account>[] = [
  { label: 'Role', kind: 'tight', cell: ({ role }) => capitalised(role) },
  { label: 'Collections', cell: ({ collections }) => collections?.join(', ') ?? 'All' },
];

export function RightsFields() {
  return (
    <>
      <Field name="role" label="Role" choices={ROLE_CHOICES} />
      <Field
        name="collections"
        label="Collections"
        placeholder="All"
        hint={`Leave it empty for all, or name some of: ${usePageContext().readable.join(', ')}.`}
      />
    </>
  );
}

export async function rightsIn({ form, scope }: PageArgs): Promise<Rights> {
  const role = ROLES.find((known) => known === form.get('role'));
  if (!role) throw failure('usage', 'invalid-role', 'Choose a role.', { field: 'role' });
  const collections = fieldValue(form, 'collections')
    ?.split(/[\s,]+/)
    .filter(Boolean);
  for (const name of collections ?? []) {
    if (await scope.store.findCollection(name)) continue;
    throw failure('input', 'unknown-collection', `There is no collection ${quote(name)}.`, {
      field: 'collections',
    });
  }
  return { role, collections };
}
