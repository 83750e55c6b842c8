/** What the command line and the pages say of an import and its undoing. */
import { clipped, counted } from '../../../premis/display-text.js';
import type { BatchFiles, Kept, UndoPlan } from '../../../store/index.js';

export function moreFiles({ files, fileCount }: BatchFiles): string {
  return fileCount > files.length ? ` and ${counted(fileCount - files.length, 'more file')}` : '';
}

export function fileNames(batch: BatchFiles): string {
  return batch.files.map(({ name }) => clipped(name, 200)).join(', ') + moreFiles(batch);
}

export function whyKept({ batch, records, files = [], fileCount = 0 }: Kept): string {
  const [stay, them] = records === 1 ? ['stays', 'it'] : ['stay', 'them'];
  const named = fileCount > 0 ? ` (${fileNames({ files, fileCount })})` : '';
  const cause =
    batch === undefined
      ? `${records === 1 ? 'it was' : 'they were'} also sent outside any import`
      : `the import ${batch}${named} also delivered ${them}`;
  return `${counted(records, 'record')} ${stay}, because ${cause}.`;
}

/** For an import from before the log noted files and duplicates. */
export function olderImportWarning({ fileCount, records }: UndoPlan): string | undefined {
  return fileCount === 0 && records > 0
    ? 'The log has no files for this import, as an earlier version of Annals made it or its undo was cut short. An earlier version did not note duplicates: if another of its imports had some of the same records, import those files again.'
    : undefined;
}
