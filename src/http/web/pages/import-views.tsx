import { FORMATS } from '../../../formats/table.js';
import { isError, type Problem } from '../../../premis/problem.js';
import type { OutputEvent } from '../../../premis/model.js';
import type { Batch } from '../../../service/batches.js';
import type { ImportSummary } from '../../../service/import.js';
import type { Preview } from '../../../service/preview.js';
import { Field, Form, type Choice, type Filled } from '../parts/form.js';
import { Layout } from '../parts/layout.js';
import { Icon, Notice, Outcome } from '../parts/marks.js';
import { ProblemTable } from '../parts/problem-table.js';
import { Section, Table, type Column } from '../parts/table.js';
import { EventTime, Time } from '../parts/time.js';
import { typeTitle } from '../parts/values.js';
import { UPLOAD_LIMITS } from '../uploads.js';
import { useVisit } from '../visit.js';
import { clipped, counted, figure, brief } from '../words.js';

export type Named<Summary> = Summary & { readonly name: string };

export function UploadPage({
  batches,
  problems,
}: {
  batches: readonly Batch[];
  problems?: readonly Problem[];
}) {
  const visit = useVisit();
  const columns: Column<Batch>[] = [
    { label: 'When', cell: ({ time }) => time && <Time utc={time} /> },
    {
      label: 'Import',
      cell: ({ batch, sender }) => (
        <>
          <code>{batch}</code>
          {sender && <p class="hint">by {sender}</p>}
        </>
      ),
    },
    { label: 'Records', kind: 'number', cell: ({ records }) => figure(records) },
  ];
  if (visit.may('admin'))
    columns.push({
      label: 'Take back',
      kind: 'number',
      cell: ({ batch }) => (
        <a href={visit.href(`/import/undo/${batch}`)}>
          Undo<span class="unseen"> {batch}</span>
        </a>
      ),
    });
  return (
    <Layout
      title="Import"
      section="Import"
      narrow
      lead="Bring in events from a spreadsheet or another system. You see what the files hold before anything is stored."
    >
      <Form files problems={problems}>
        <div class="drop">
          <label for="files">
            <Icon name="upload" /> Drop files here
          </label>
          <input id="files" name="files" type="file" multiple required aria-describedby="kinds" />
        </div>
        <p class="hint" id="kinds">
          CSV or Excel, PREMIS or METS XML, RDF, JSON, or a report from DROID, siegfried, JHOVE or ClamAV. Up
          to {UPLOAD_LIMITS.files} files and {UPLOAD_LIMITS.bytes / 2 ** 20} MiB at once.
        </p>
        <p class="actions">
          <button class="primary">Check the files</button>
          <a href={visit.href('/record')}>Record one event by hand</a>
        </p>
      </Form>
      {batches.length > 0 && (
        <Section title="Latest imports">
          <Table caption="Latest imports" columns={columns} rows={batches} />
        </Section>
      )}
    </Layout>
  );
}

const SAMPLE_COLUMNS: Column<OutputEvent>[] = [
  { label: 'Event', cell: (event) => <b>{typeTitle(event)}</b> },
  { label: 'Outcome', cell: (event) => <Outcome event={event} /> },
  {
    label: 'About',
    cell: ({ objects = [], package: within = '' }) =>
      `${brief(objects[0]?.value ?? within)}${objects.length > 1 ? ' and more' : ''}`,
  },
  { label: 'When', kind: 'tight', cell: (event) => <EventTime event={event} /> },
];

function FileReport({ file, done }: { file: Named<ImportSummary & Partial<Preview>>; done?: boolean }) {
  const { name, read, stored, duplicates, rejected, sample = [] } = file;
  return (
    <section class="card">
      <h2>{clipped(name, 200)}</h2>
      <p>
        {counted(read, 'event')} read:{' '}
        <b>
          {figure(stored)} {done ? 'stored' : 'new'}
        </b>
        , {figure(duplicates)} already in the log, {figure(rejected)} refused.
      </p>
      <ProblemTable problems={file.problems} />
      {sample.length > 0 && (
        <>
          <h3>How its first events are read</h3>
          <Table caption="The first events" columns={SAMPLE_COLUMNS} rows={sample} />
        </>
      )}
    </section>
  );
}

/** Problems name the flags of `annals import`, so each field says which it is. */
function ReadingOptions({ values, problems = [], open }: Filled & { open: boolean }) {
  const formats = FORMATS.map(({ name, label }): Choice => [name, label]);
  return (
    <details class="card" open={open || problems.length > 0}>
      <summary>Change how the files are read</summary>
      <Form method="get" values={values} problems={problems}>
        <div class="grid wide">
          <Field name="from" label="Format" hint="--from" choices={[['', 'Recognise it'], ...formats]} />
          <Field name="package" label="Package of all events" hint="--package" />
          <Field
            name="timezone"
            label="Zone of times without one"
            hint="--timezone"
            placeholder={useVisit().settings.timezone}
          />
          <Field
            name="date-order"
            label="Dates like 01/02/2024"
            hint="--date-order"
            choices={[
              ['', 'Work it out'],
              ['dmy', 'Day first'],
              ['mdy', 'Month first'],
            ]}
          />
          <Field name="encoding" label="Text encoding" hint="--encoding" placeholder="Such as windows-1252" />
          <Field name="date" label="When a report’s tool ran" hint="--date" />
        </div>
        <Field
          name="map"
          label="Spreadsheet columns"
          type="lines"
          hint="--map: one to a line, such as Action=type"
        />
        <p class="actions">
          <button>Check again</button>
        </p>
      </Form>
    </details>
  );
}

const totalOf = (files: readonly ImportSummary[], name: 'stored' | 'rejected') =>
  files.reduce((sum, file) => sum + file[name], 0);
export const hasErrors = (files: readonly ImportSummary[]) =>
  files.some(({ problems }) => problems.some(isError));

export function PreviewPage({
  files,
  problems = [],
}: {
  files: readonly Named<Preview>[];
  problems?: readonly Problem[];
}) {
  const visit = useVisit();
  const [stored, faulty] = [totalOf(files, 'stored'), hasErrors(files)];
  const importable = stored > 0 || (!faulty && files.length > 0);
  return (
    <Layout title="Check before importing" section="Import" lead="Nothing has been stored yet.">
      {problems.map(({ message }) => (
        <Notice tone="failure">{message}</Notice>
      ))}
      {files.length > 0 && (
        <Notice tone={faulty ? 'failure' : stored > 0 ? 'success' : 'other'}>
          {faulty &&
            `There are errors. Mend the files and upload them again${stored > 0 ? ', or import only what is sound' : ''}.`}
          {!faulty &&
            (stored > 0
              ? `${counted(stored, 'new event')} can be imported.`
              : 'The files hold no event that is new.')}
          {files.length > 1 && stored > 0 && ' An event that is in several files is stored once.'}
        </Notice>
      )}
      <form method="post" action={visit.here()} class="actions">
        {importable && (
          <button
            class={faulty || stored === 0 ? undefined : 'primary'}
            name="action"
            value={faulty ? 'import-sound' : 'import'}
          >
            {stored === 0
              ? 'Import any agents and objects'
              : `Import ${counted(stored, 'event')}${faulty ? ' and leave out the rest' : ''}`}
          </button>
        )}
        <button name="action" value="discard">
          Discard the upload
        </button>
      </form>
      {files.map((file) => (
        <FileReport file={file} />
      ))}
      <ReadingOptions values={visit.query} problems={problems} open={faulty} />
    </Layout>
  );
}

export function ImportedPage({ files }: { files: readonly Named<ImportSummary>[] }) {
  const visit = useVisit();
  const batch = files.find((file) => file.batch !== undefined)?.batch;
  const refused = totalOf(files, 'rejected');
  return (
    <Layout
      title={`${counted(totalOf(files, 'stored'), 'event')} imported`}
      section="Import"
      lead={refused > 0 && `Left out: ${counted(refused, 'event')}.`}
    >
      <p class="actions">
        <a class="button primary" href={visit.href('/event/')}>
          See the events
        </a>
        <a class="button" href={visit.href('/import')}>
          Import more
        </a>
        {batch && visit.may('admin') && <a href={visit.href(`/import/undo/${batch}`)}>Undo this import</a>}
      </p>
      {files.map((file) => (
        <FileReport file={file} done />
      ))}
    </Layout>
  );
}
