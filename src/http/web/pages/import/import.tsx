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
import { readOptionsOf } from '../../../api/request-body.js';
import { withdrawalPage, type Withdrawal } from '../../components/confirm.js';
import { attempt, entered, type Call, type Page } from '../../page.js';
import { UPLOAD_LIMITS, type Incoming, type Upload, type Uploads } from '../../uploads.js';
import {
  hasErrors,
  ImportedPage,
  PreviewPage,
  undoExplanation,
  UploadPage,
  type Named,
} from './import-views.js';

const EXAMPLE = fileURLToPath(new URL('../../../../../examples/letters.xml', import.meta.url));

export interface ImportState {
  /** The latest preview, and the options that it was made with. */
  readonly preview?: { readonly options: string; readonly files: readonly Named<Preview>[] };
  readonly imported?: readonly Named<ImportSummary>[];
}

async function* filesIn(request: FastifyRequest): AsyncGenerator<Incoming> {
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
  const map = entered(query, 'map')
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
    (name) => entered(query, name),
  );
  const order = (['dmy', 'mdy'] as const).find((known) => known === query.get('date-order'));
  return readOptionsOf(
    compact({ from, timezone, encoding, date, package: within, map, 'date-order': order }),
  );
}

async function previewOf({ scope }: Call, upload: Upload<ImportState>, options: ReadOptions) {
  const known = upload.state?.preview;
  if (known?.options === JSON.stringify(options)) return known.files;
  const files = [];
  for (const file of upload.files)
    files.push({
      name: file.name,
      ...(await previewSource(scope, await uncompressed(file, UPLOAD_LIMITS.bytes), options)),
    });
  upload.state = { preview: { options: JSON.stringify(options), files } };
  return files;
}

async function importAll(call: Call, upload: Upload<ImportState>): Promise<Named<ImportSummary>[]> {
  const { scope, form, visit } = call;
  const options = readOptionsIn(visit.query);
  const skipInvalid = form.get('action') === 'import-sound';
  if (!skipInvalid && hasErrors(await previewOf(call, upload, options)))
    throw failure('input', 'upload-refused', 'The files have errors, so nothing was stored.');
  const sources = await Promise.all(upload.files.map((file) => uncompressed(file, UPLOAD_LIMITS.bytes)));
  const filesDigest = await digestOfFiles(sources, options);
  const imported = [];
  for (const source of sources) {
    imported.push({
      name: source.name,
      ...(await importSource(scope, source, { ...options, skipInvalid, filesDigest })),
    });
  }
  return imported;
}

async function importExample({ scope, visit }: Call) {
  const { problems } = await importSource(scope, fileSource(EXAMPLE, 'letters.xml'));
  if (!problems.some(isError)) return visit.href('/', { done: 'example' });
  const cause = `The example does not follow this collection's profile, ${visit.settings.profile}. Load it into a collection with the profile premis.`;
  throw failure('input', 'example-refused', cause);
}

async function undoPage({ visit, scope, id }: Call): Promise<Withdrawal> {
  const plan = await planUndo(scope, id);
  return {
    section: 'Import',
    title: 'Undo this import?',
    explanation: undoExplanation(id, plan),
    basis: [plan.records, ...plan.kept.map(({ records }) => records)].join(' '),
    button: 'Undo the import',
    back: visit.href('/import'),
    async act(reason) {
      const { kept = [] } = await undoBatch(scope, id, reason);
      const staying = kept.reduce((sum, { records }) => sum + records, 0);
      return visit.href('/import', { done: 'undone', ...(staying > 0 && { kept: String(staying) }) });
    },
  };
}

export function importPages(uploads: Uploads<ImportState>): Page[] {
  const review = (call: Call, step: (upload: Upload<ImportState>) => ReturnType<typeof attempt>) =>
    uploads.use(call.scope, call.id, (upload) =>
      attempt(
        call,
        () => step(upload),
        (problems) => <PreviewPage files={upload.state?.preview?.files ?? []} problems={problems} />,
      ),
    );
  return [
    {
      path: '/import',
      access: 'write',
      get: async ({ scope }) => <UploadPage batches={await listBatches(scope, 10, 5)} />,
      post: (call) =>
        attempt(
          call,
          async () => call.visit.href(`/import/${await uploads.receive(call.scope, filesIn(call.request))}`),
          (problems) => <UploadPage batches={[]} problems={problems} />,
        ),
    },
    { path: '/import/example', access: 'write', post: importExample },
    {
      path: '/import/:id',
      access: 'write',
      get: (call) =>
        review(call, async (upload) =>
          upload.state?.imported ? (
            <ImportedPage files={upload.state.imported} />
          ) : (
            <PreviewPage files={await previewOf(call, upload, readOptionsIn(call.visit.query))} />
          ),
        ),
      async post(call) {
        const { scope, id, form, visit } = call;
        if (form.get('action') === 'discard') {
          await uploads.discard(scope, id);
          return visit.href('/import');
        }
        return review(call, async (upload) => {
          if (!upload.state?.imported) upload.state = { imported: await importAll(call, upload) };
          await uploads.release(upload);
          return visit.href(visit.path);
        });
      },
    },
    withdrawalPage('/import/undo/:id', undoPage),
  ];
}
