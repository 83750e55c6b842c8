import { hash } from 'node:crypto';
import { figure } from '../../../../premis/display-text.js';
import type { Problem } from '../../../../premis/problem.js';
import { canonicalJson } from '../../../../proof/canonical.js';
import {
  allCollections,
  configureCollection,
  createCollection,
  type CollectionInfo,
  type SettingsChange,
} from '../../../../service/admin/collections.js';
import { loadShippedProfile, SHIPPED_PROFILES } from '../../../../service/profile-files.js';
import { DEFAULT_POLICY, needsReindex, type Settings } from '../../../../store/index.js';
import { Notice } from '../../components/badges.js';
import { Field, Form, Submit, type SelectOption } from '../../components/form.js';
import { DataTable, Pagination, Section, type DataColumn } from '../../components/table.js';
import { fieldValue, formHandler, type PageArgs, type PageRoute } from '../../page.js';
import { COLLECTIONS_LISTED, withParameters } from '../../page-context.js';
import { checkSnapshot, snapshotForm, type FieldLabels } from '../../stale-forms.js';
import { AdminLayout } from './admin-layout.js';

async function settingsFields(own?: string) {
  const choices: SelectOption[] = own === undefined ? [] : [['', `${own}, the collection’s own`]];
  for (const name of SHIPPED_PROFILES) {
    const { title } = (await loadShippedProfile(name)).definition;
    choices.push([name, title ? `${name}: ${title}` : name]);
  }
  return (
    <>
      <Field
        name="profile"
        label="Profile"
        hint="The terms and rules that new events must follow."
        choices={choices}
      />
      <Field
        name="timezone"
        label="Time zone"
        hint="For times that come without one. A name such as Europe/Oslo."
        required
      />
      <div class="grid">
        <Field
          name="fixityInterval"
          label="Days between fixity checks"
          placeholder={String(DEFAULT_POLICY.interval)}
        />
        <Field
          name="fixityGrace"
          label="Further days until overdue"
          placeholder={String(DEFAULT_POLICY.grace)}
        />
      </div>
      <Field
        name="public"
        type="checkbox"
        label="Public"
        hint="Anyone may read its events. Their versions and the log itself stay closed."
      />
    </>
  );
}

/** A field that was emptied on the page goes back to its default. Any other empty field changes nothing. */
async function changeIn(form: URLSearchParams, wasPublic?: boolean): Promise<SettingsChange> {
  const profile = fieldValue(form, 'profile');
  const shown = new URLSearchParams(form.get('basis') ?? '');
  const ifEmptied = <Value,>(name: string, value: Value) =>
    form.has(name) && shown.get(name) ? value : undefined;
  const days = (name: string, usual: number) =>
    fieldValue(form, name) === undefined ? ifEmptied(name, usual) : Number(form.get(name));
  return {
    profile: profile === undefined ? undefined : await loadShippedProfile(profile),
    timezone: fieldValue(form, 'timezone') ?? ifEmptied('timezone', 'UTC'),
    fixityInterval: days('fixityInterval', DEFAULT_POLICY.interval),
    fixityGrace: days('fixityGrace', DEFAULT_POLICY.grace),
    public: form.has('public') === Boolean(wasPublic) ? undefined : form.has('public'),
  };
}

function snapshotOf({ profile, definition, timezone, fixityInterval, fixityGrace, ...rest }: Settings) {
  return withParameters(new URLSearchParams(), {
    profile: definition ? '' : profile,
    definition: definition && `${profile} (${hash('sha256', canonicalJson(definition)).slice(0, 12)})`,
    timezone,
    fixityInterval,
    fixityGrace,
    public: rest.public ? 'on' : null,
  });
}

const LABELS: FieldLabels = {
  profile: ['Profile', (name) => name || 'the collection’s own'],
  definition: ['Own profile', (name) => name || 'none'],
  timezone: ['Time zone', String],
  fixityInterval: ['Days between fixity checks', (days) => days || 'the default'],
  fixityGrace: ['Further days until overdue', (days) => days || 'the default'],
  public: ['Readers', (on) => (on ? 'public' : 'private')],
};

async function settings({ scope, form }: PageArgs, problems?: readonly Problem[]) {
  const collection = await scope.store.collection(scope.collection);
  const { name, settings: stored } = collection;
  const own = stored.definition && stored.profile;
  return (
    <AdminLayout tab="Settings" title={`Settings of “${name}”`}>
      {needsReindex(collection) && (
        <Notice tone="warning">
          The profile has changed since these events were indexed. Run{' '}
          <code>annals reindex --collection {name}</code> to apply it to them.
        </Notice>
      )}
      <Form {...snapshotForm(form, snapshotOf(stored), LABELS, problems)}>
        {await settingsFields(own)}
        <Submit>Save the settings</Submit>
      </Form>
    </AdminLayout>
  );
}

async function collections({ context, scope, form }: PageArgs, problems?: readonly Problem[]) {
  const columns: DataColumn<CollectionInfo>[] = [
    {
      label: 'Name',
      cell: ({ name }) => (
        <a class="strong" href={context.href('/admin/', { collection: name })}>
          {name}
        </a>
      ),
    },
    { label: 'Profile', cell: ({ profile }) => profile },
    { label: 'Readers', cell: (info) => (info.public ? 'Anyone' : 'By role') },
    {
      label: 'Events',
      kind: 'number',
      cell: ({ name, events }) => <a href={context.href('/', { collection: name })}>{figure(events)}</a>,
    },
  ];
  const after = Number(/^\d{1,6}$/.exec(context.query.get('cursor') ?? '')?.[0] ?? 0);
  const rows = await allCollections(scope.store, { after, limit: COLLECTIONS_LISTED + 1 });
  return (
    <AdminLayout tab="Collections">
      <p>Each collection is a log of its own, with its own rules and access.</p>
      <DataTable caption="Collections" columns={columns} rows={rows.slice(0, COLLECTIONS_LISTED)} />
      <Pagination next={rows.length > COLLECTIONS_LISTED ? String(after + COLLECTIONS_LISTED) : null} />
      <Section title="Add a collection">
        <Form
          values={problems ? form : new URLSearchParams({ profile: 'premis', timezone: 'UTC' })}
          problems={problems}
        >
          <Field
            name="name"
            label="Name"
            hint="Letters, digits and dashes. It cannot be changed later."
            required
          />
          {await settingsFields()}
          <Submit>Add the collection</Submit>
        </Form>
      </Section>
    </AdminLayout>
  );
}

async function configure({ scope, form, context }: PageArgs) {
  await configureCollection(scope, (current) => {
    checkSnapshot(form, snapshotOf(current));
    return changeIn(form, current.public);
  });
  return context.href('/admin/', { done: 'saved' });
}

async function create({ scope, form, context }: PageArgs) {
  await createCollection({ ...scope, collection: fieldValue(form, 'name') ?? '' }, await changeIn(form));
  return context.href('/admin/collections', { done: 'saved' });
}

export const collectionPages: PageRoute[] = [
  { path: '/admin/', access: 'admin', get: settings, post: formHandler(configure, settings) },
  {
    path: '/admin/collections',
    access: 'store-admin',
    get: collections,
    post: formHandler(create, collections),
  },
];
