/** Import in two steps: upload and preview, then confirm. */
import type { FastifyRequest } from 'fastify';
import { fileURLToPath } from 'node:url';
import type { ReadOptions } from '../../../../formats/format.js';
import { fileSource, uncompressed } from '../../../../formats/source.js';
import { compact } from '../../../../premis/model.js';
import { failure, isError, quote } from '../../../../premis/problem.js';
import { digestOfFiles } from '../../../../service/events/import/file-digests.js';
import { importSource, type ImportSummary } from '../../../../service/events/import/import.js';
import { previewSource, type Preview } from '../../../../service/events/import/preview.js';
import { listBatches, planUndo, undoBatch } from '../../../../store/index.js';
import { parseReadQuery } from '../../../api/request-body.js';
import { confirmationPage, type Confirmable } from '../../components/confirm.js';
import { fieldValue, formHandler, tryForm, type PageArgs, type PageRoute } from '../../page.js';
import { UPLOAD_LIMITS, type FilePart, type Upload, type Uploads } from '../../uploads.js';
import {
  hasErrors,
  ImportedPage,
  PreviewPage,
  undoExplanation,
  UploadPage,
  type PerFile,
} from './import-views.js';

const EXAMPLE = fileURLToPath(new URL('../../../../../examples/letters.xml', import.meta.url));

export interface ImportState {
  /** The latest preview, and the options that it was made with. */
  readonly preview?: { readonly options: string; readonly files: readonly PerFile<Preview>[] };
  readonly imported?: readonly PerFile<ImportSummary>[];
}

async function* filesIn(request: FastifyRequest): AsyncGenerator<FilePart> {
  if (!request.isMultipart()) return;
  // Each is one more than an upload may have, so that nothing is cut short without a refusal.
  const limits = { fileSize: UPLOAD_LIMITS.bytes + 1, files: UPLOAD_LIMITS.files + 1 };

  async function* whole<Item>(items: AsyncIterable<Item>): AsyncGenerator<Item> {
    try {
      yield* items;
    } catch {
      throw failure('input', 'broken-upload', 'The upload did not arrive whole. Send it again.');
    }
  }
  for await (const { filename, file } of whole(request.files({ limits }))) {
    // A browser sends a nameless, empty file when none was chosen.
    if (filename) yield { name: filename, content: whole<Buffer>(file) };
    else file.resume();
  }
}

function readOptionsIn(query: URLSearchParams): ReadOptions {
  const map = fieldValue(query, 'map')
    ?.split('\n')
    .filter((line) => line.trim() !== '');
  const odd = map?.find((line) => !/.=/.test(line));
  if (odd !== undefined)
    throw failure(
      'usage',
      'invalid-parameter',
      `${quote(odd)} lacks an equals sign. Write it like Action=type.`,
      { field: 'map' },
    );
  const [from, timezone, encoding, date, within] = ['from', 'timezone', 'encoding', 'date', 'package'].map(
    (name) => fieldValue(query, name),
  );
  const order = (['dmy', 'mdy'] as const).find((known) => known === query.get('date-order'));
  return parseReadQuery(
    compact({ from, timezone, encoding, date, package: within, map, 'date-order': order }),
  );
}

async function previewOf({ scope }: PageArgs, upload: Upload<ImportState>, options: ReadOptions) {
  const known = upload.state?.preview;
  if (known?.options === JSON.stringify(options)) return known.files;
  const files = [];
  for (const file of upload.files) {
    const source = await uncompressed(file, UPLOAD_LIMITS.bytes);
    files.push({ name: file.name, ...(await previewSource(scope, source, options)) });
  }
  upload.state = { preview: { options: JSON.stringify(options), files } };
  return files;
}

async function importAll(args: PageArgs, upload: Upload<ImportState>): Promise<PerFile<ImportSummary>[]> {
  const { scope, form, context } = args;
  const options = readOptionsIn(context.query);
  const skipInvalid = form.get('action') === 'import-sound';
  if (!skipInvalid && hasErrors(await previewOf(args, upload, options)))
    throw failure('input', 'upload-refused', 'The files have errors, so nothing was stored.');
  const sources = await Promise.all(upload.files.map((file) => uncompressed(file, UPLOAD_LIMITS.bytes)));
  const filesDigest = await digestOfFiles(sources, options);
  const imported = [];
  for (const source of sources) {
    const summary = await importSource(scope, source, { ...options, skipInvalid, filesDigest });
    imported.push({ name: source.name, ...summary });
  }
  return imported;
}

async function importExample({ scope, context }: PageArgs) {
  const { problems } = await importSource(scope, fileSource(EXAMPLE, 'letters.xml'));
  if (!problems.some(isError)) return context.href('/', { done: 'example' });
  const cause = `The example does not follow this collection's profile, ${context.settings.profile}. Load it into a collection with the profile premis.`;
  throw failure('input', 'example-refused', cause);
}

async function undoPage({ context, scope, id }: PageArgs): Promise<Confirmable> {
  const plan = await planUndo(scope, id);
  return {
    section: 'Import',
    title: 'Undo this import?',
    explanation: undoExplanation(id, plan),
    basis: [plan.records, ...plan.kept.map(({ records }) => records)].join(' '),
    button: 'Undo the import',
    back: context.href('/import'),
    async act(reason) {
      const { kept = [] } = await undoBatch(scope, id, reason);
      const staying = kept.reduce((sum, { records }) => sum + records, 0);
      return context.href('/import', { done: 'undone', ...(staying > 0 && { kept: String(staying) }) });
    },
  };
}

export function importPages(uploads: Uploads<ImportState>): PageRoute[] {
  const review = (args: PageArgs, step: (upload: Upload<ImportState>) => ReturnType<typeof tryForm>) =>
    uploads.use(args.scope, args.id, (upload) =>
      tryForm(
        args,
        () => step(upload),
        (problems) => <PreviewPage files={upload.state?.preview?.files ?? []} problems={problems} />,
      ),
    );
  return [
    {
      path: '/import',
      access: 'write',
      get: async ({ scope }) => <UploadPage batches={await listBatches(scope, 10, 5)} />,
      post: formHandler(
        async ({ context, scope, request }) =>
          context.href(`/import/${await uploads.receive(scope, filesIn(request))}`),
        (_args, problems) => <UploadPage batches={[]} problems={problems} />,
      ),
    },
    { path: '/import/example', access: 'write', post: importExample },
    {
      path: '/import/:id',
      access: 'write',
      get: (args) =>
        review(args, async (upload) =>
          upload.state?.imported ? (
            <ImportedPage files={upload.state.imported} />
          ) : (
            <PreviewPage files={await previewOf(args, upload, readOptionsIn(args.context.query))} />
          ),
        ),
      async post(args) {
        const { scope, id, form, context } = args;
        if (form.get('action') === 'discard') {
          await uploads.discard(scope, id);
          return context.href('/import');
        }
        return review(args, async (upload) => {
          if (!upload.state?.imported) upload.state = { imported: await importAll(args, upload) };
          await uploads.release(upload);
          return context.href(context.path);
        });
      },
    },
    confirmationPage('/import/undo/:id', undoPage),
  ];
}
