import { clipped, counted, figure } from '../../../../premis/display-text.js';
import type { OutputEvent } from '../../../../premis/model.js';
import { isError } from '../../../../premis/problem.js';
import {
  fileNames,
  moreFiles,
  olderImportWarning,
  whyKept,
} from '../../../../service/events/import/batch-text.js';
import { describeDuplicates } from '../../../../service/events/import/duplicate-counts.js';
import type { ImportSummary } from '../../../../service/events/import/import.js';
import type { Preview } from '../../../../service/events/import/preview.js';
import type { Batch, UndoPlan } from '../../../../store/index.js';
import { Icon, Notice, OutcomeBadge } from '../../components/badges.js';
import { Form, type FormState } from '../../components/form.js';
import { PageLayout } from '../../components/layout.js';
import { typeTitle } from '../../components/records/values.js';
import { ButtonLink, DataTable, Section, type DataColumn } from '../../components/table.js';
import { EventTime, Time } from '../../components/time.js';
import { usePageContext } from '../../page-context.js';
import { shortName } from '../../text-formatting.js';
import { UPLOAD_LIMITS } from '../../uploads.js';
import { ProblemTable } from './problem-table.js';
import { DATE_ORDERS, formMessage, ReadingOptions } from './reading-options.js';

export type PerFile<Summary> = Summary & { readonly name: string };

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

export function UploadPage({ batches, problems }: FormState & { batches: readonly Batch[] }) {
  const context = usePageContext();
  const kept = Number(context.query.get('kept'));
  const columns: DataColumn<Batch>[] = [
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
  if (context.may('admin'))
    columns.push({
      label: 'Take back',
      kind: 'number',
      cell: ({ batch }) => (
        <a href={context.href(`/import/undo/${batch}`)}>
          Undo<span class="unseen"> {batch}</span>
        </a>
      ),
    });
  return (
    <PageLayout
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
          <a href={context.href('/record')}>Record one event by hand</a>
        </p>
      </Form>
      {batches.length > 0 && (
        <Section title="Latest imports">
          <DataTable caption="Latest imports" columns={columns} rows={batches} />
        </Section>
      )}
    </PageLayout>
  );
}

const SAMPLE_COLUMNS: DataColumn<OutputEvent>[] = [
  { label: 'Event', cell: (event) => <b>{typeTitle(event)}</b> },
  { label: 'Outcome', kind: 'tight', cell: (event) => <OutcomeBadge event={event} /> },
  {
    label: 'About',
    cell: ({ objects = [], package: within = '' }) =>
      `${shortName(objects[0]?.value ?? within)}${objects.length > 1 ? ' and more' : ''}`,
  },
  { label: 'When', kind: 'tight', cell: (event) => <EventTime event={event} /> },
];

type Summary = PerFile<ImportSummary & Partial<Preview>>;

/** With more files than this, each one's sample starts closed. */
const FEW_FILES = 3;

function tallyOf(summary: Summary, done: boolean): string {
  const { read, stored, rejected, problems } = summary;
  if (read === 0) return problems.some(isError) ? 'No event could be read.' : 'It holds no events.';
  const parts = [
    stored > 0 && `${figure(stored)} ${done ? 'stored' : 'new'}`,
    ...describeDuplicates(summary, 'repeating an earlier line of this file'),
    rejected > 0 && `${figure(rejected)} refused`,
  ];
  return `${counted(read, 'event')} read: ${parts.filter(Boolean).join(', ') || 'none stored'}.`;
}

function DateOrders() {
  const context = usePageContext();
  return (
    <p class="actions">
      {DATE_ORDERS.map(([order, label]) => (
        <ButtonLink href={context.here({ 'date-order': order })}>{label}</ButtonLink>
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
                <DataTable look="events" caption="The first events" columns={SAMPLE_COLUMNS} rows={sample} />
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

export function PreviewPage({ files, problems = [] }: FormState & { files: readonly PerFile<Preview>[] }) {
  const context = usePageContext();
  const [stored, faulty] = [storedFrom(files), hasErrors(files)];
  const importable = stored > 0 || (!faulty && files.length > 0);
  return (
    <PageLayout title="Check before importing" section="Import" lead="Nothing has been stored yet.">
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
      <form method="post" action={context.here()} class="actions">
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
      <ReadingOptions values={context.query} problems={problems} />
      <FileReports files={files} />
    </PageLayout>
  );
}

export function ImportedPage({ files }: { files: readonly PerFile<ImportSummary>[] }) {
  const context = usePageContext();
  const batch = files.find((file) => file.batch !== undefined)?.batch;
  return (
    <PageLayout
      title={`${counted(storedFrom(files), 'event')} imported`}
      section="Import"
      lead={hasErrors(files) && `${faultyIn(files)} What they affect was left out.`}
    >
      <p class="actions">
        <a class="button primary" href={context.href('/event/')}>
          See the events
        </a>
        <ButtonLink href={context.href('/import')}>Import more</ButtonLink>
        {batch && context.may('admin') && (
          <a href={context.href(`/import/undo/${batch}`)}>Undo this import</a>
        )}
      </p>
      <FileReports files={files} done />
    </PageLayout>
  );
}
