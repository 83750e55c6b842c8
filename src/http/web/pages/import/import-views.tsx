import { clipped, counted, figure } from '../../../../premis/display-text.js';
import type { OutputEvent } from '../../../../premis/model.js';
import { isError, type Problem } from '../../../../premis/problem.js';
import {
  fileNames,
  moreFiles,
  olderImportWarning,
  whyKept,
} from '../../../../service/events/import/batch-text.js';
import type { ImportSummary } from '../../../../service/events/import/import.js';
import type { Preview } from '../../../../service/events/import/preview.js';
import type { Batch, UndoPlan } from '../../../../store/index.js';
import { Icon, Notice, Outcome } from '../../components/badges.js';
import { Form } from '../../components/form.js';
import { Layout } from '../../components/layout.js';
import { typeTitle } from '../../components/records/values.js';
import { Section, Table, type Column } from '../../components/table.js';
import { EventTime, Time } from '../../components/time.js';
import { useVisit } from '../../page-context.js';
import { brief } from '../../text-formatting.js';
import { UPLOAD_LIMITS } from '../../uploads.js';
import { ProblemTable } from './problem-table.js';
import { DATE_ORDERS, formMessage, ReadingOptions } from './reading-options.js';

export type Named<Summary> = Summary & { readonly name: string };

export function undoExplanation(batch: string, plan: UndoPlan): string {
  const named = plan.fileCount > 0 ? ` (${fileNames(plan)})` : '';
  const going = `${counted(plan.records, 'record')} of the import ${batch}${named} will leave the lists, histories and reports, with any amendments. The log keeps what they said.`;
  return [going, ...plan.kept.map(whyKept), olderImportWarning(plan)].join(' ').trim();
}

function BatchFileList({ batch }: { batch: Batch }) {
  return (
    <>
      {batch.files.map(({ name, sha256 }) => (
        <div>
          {clipped(name, 200)}
          <p class="hint" title={`SHA-256 ${sha256}`}>
            SHA-256 <code>{sha256.slice(0, 16)}…</code>
          </p>
        </div>
      ))}
      {moreFiles(batch)}
    </>
  );
}

export function UploadPage({
  batches,
  problems,
}: {
  batches: readonly Batch[];
  problems?: readonly Problem[];
}) {
  const visit = useVisit();
  const kept = Number(visit.query.get('kept'));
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
    { label: 'Files', cell: (batch) => <BatchFileList batch={batch} /> },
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
      {kept > 0 && (
        <Notice tone="other">
          {counted(kept, 'record')} of it stayed, having also come with another import or outside any.
        </Notice>
      )}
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
  { label: 'Outcome', kind: 'tight', cell: (event) => <Outcome event={event} /> },
  {
    label: 'About',
    cell: ({ objects = [], package: within = '' }) =>
      `${brief(objects[0]?.value ?? within)}${objects.length > 1 ? ' and more' : ''}`,
  },
  { label: 'When', kind: 'tight', cell: (event) => <EventTime event={event} /> },
];

type Summary = Named<ImportSummary & Partial<Preview>>;

/** With more files than this, each one's sample starts closed. */
const FEW_FILES = 3;

function tallyOf(
  { read, stored, duplicates, repeated = 0, redacted = 0, rejected, problems }: Summary,
  done: boolean,
): string {
  if (read === 0) return problems.some(isError) ? 'No event could be read.' : 'It holds no events.';
  const parts = [
    stored > 0 && `${figure(stored)} ${done ? 'stored' : 'new'}`,
    repeated > 0 && `${figure(repeated)} repeating an earlier line of this file`,
    redacted > 0 && `${figure(redacted)} kept out by a redaction`,
    duplicates > repeated + redacted && `${figure(duplicates - repeated - redacted)} already in the log`,
    rejected > 0 && `${figure(rejected)} refused`,
  ];
  return `${counted(read, 'event')} read: ${parts.filter(Boolean).join(', ') || 'none stored'}.`;
}

function DateOrders() {
  const visit = useVisit();
  return (
    <p class="actions">
      {DATE_ORDERS.map(([order, label]) => (
        <a class="button" href={visit.here({ 'date-order': order })}>
          {label}
        </a>
      ))}
    </p>
  );
}

/** A card for each file, those with errors first. */
function FileReports({ files, done = false }: { files: readonly Summary[]; done?: boolean }) {
  const ordered = files.toSorted((a, b) => Number(hasErrors([b])) - Number(hasErrors([a])));
  return (
    <>
      {ordered.map((file) => {
        const { name, problems, sample = [] } = file;
        return (
          <section class="card file">
            <div class="section-heading">
              <h2>{clipped(name, 200)}</h2>
              <p class="quiet">{tallyOf(file, done)}</p>
            </div>
            <ProblemTable problems={problems} />
            {!done && problems.some(({ code }) => code === 'ambiguous-date-order') && <DateOrders />}
            {sample.length > 0 && (
              <details open={files.length <= FEW_FILES}>
                <summary>How its first events are read</summary>
                <Table look="events" caption="The first events" columns={SAMPLE_COLUMNS} rows={sample} />
              </details>
            )}
          </section>
        );
      })}
    </>
  );
}

const storedFrom = (files: readonly ImportSummary[]) => files.reduce((sum, file) => sum + file.stored, 0);
export const hasErrors = (files: readonly ImportSummary[]) =>
  files.some(({ problems }) => problems.some(isError));

function faultyIn(files: readonly ImportSummary[]): string {
  const faulty = files.filter((file) => hasErrors([file])).length;
  if (files.length === 1) return 'The file has errors.';
  return `${figure(faulty)} of the ${figure(files.length)} files ${faulty === 1 ? 'has' : 'have'} errors.`;
}

export function PreviewPage({
  files,
  problems = [],
}: {
  files: readonly Named<Preview>[];
  problems?: readonly Problem[];
}) {
  const visit = useVisit();
  const [stored, faulty] = [storedFrom(files), hasErrors(files)];
  const importable = stored > 0 || (!faulty && files.length > 0);
  return (
    <Layout title="Check before importing" section="Import" lead="Nothing has been stored yet.">
      {problems.map((problem) => (
        <Notice tone="failure">{formMessage(problem)}</Notice>
      ))}
      {files.length > 0 && (
        <Notice tone={faulty ? 'failure' : stored > 0 ? 'success' : 'other'}>
          {faulty &&
            `${faultyIn(files)} Mend them and upload again, or change how the files are read.${stored > 0 ? ' You can also import only what is sound.' : ''}`}
          {!faulty &&
            (stored > 0
              ? `${counted(stored, 'new event')} can be imported.`
              : 'The files hold no event that is new.')}
          {files.length > 1 && stored > 0 && !faulty && ' An event that is in several files is stored once.'}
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
      <ReadingOptions values={visit.query} problems={problems} />
      <FileReports files={files} />
    </Layout>
  );
}

export function ImportedPage({ files }: { files: readonly Named<ImportSummary>[] }) {
  const visit = useVisit();
  const batch = files.find((file) => file.batch !== undefined)?.batch;
  return (
    <Layout
      title={`${counted(storedFrom(files), 'event')} imported`}
      section="Import"
      lead={hasErrors(files) && `${faultyIn(files)} What they affect was left out.`}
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
      <FileReports files={files} done />
    </Layout>
  );
}
