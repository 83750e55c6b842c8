import { importProgress, type ProgressBar } from './import-progress.js';

type Progress = (collection: string, entries: number, total: number) => void;

/** Shows a bar for each collection that `work` goes through, if standard error is a terminal. */
export async function withLogProgress<T>(work: (progress: Progress) => Promise<T>): Promise<T> {
  const bar = await importProgress();
  let shown: { collection: string; update?: ReturnType<ProgressBar['file']> } | undefined;
  try {
    return await work((collection, done, total) => {
      if (shown?.collection !== collection) shown = { collection, update: bar?.file(collection, total) };
      shown.update?.({ phase: 'reading', done, total });
    });
  } finally {
    bar?.clear();
  }
}
