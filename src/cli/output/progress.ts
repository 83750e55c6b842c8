import type { ImportProgress } from '../../service/events/import/import.js';
import { printable } from './output.js';

interface ProgressBar {
  /** Begins a file of so many bytes. */
  file(name: string, size: number | undefined): (progress: ImportProgress) => void;
  /** Takes the bar off the screen, so that something else can be printed. */
  clear(): void;
}

/** A bar on standard error if that is a terminal; otherwise nothing. */
export async function importProgress(): Promise<ProgressBar | undefined> {
  if (!process.stderr.isTTY) return undefined;
  const { SingleBar } = await import('cli-progress');
  const bar = new SingleBar({
    format: '{phase} {bar} {percentage}% {name}',
    barsize: 30,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    clearOnComplete: true,
    linewrap: null,
  });
  return {
    file(name, size = 0) {
      bar.start(1, 0, { phase: 'reading', name: printable(name) });
      return ({ phase, done, total = size }) => bar.update(Math.min(done / Math.max(total, 1), 1), { phase });
    },
    clear: () => bar.stop(),
  };
}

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
