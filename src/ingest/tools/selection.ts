import type { FormatSelection } from '../../profiles/ingest-settings.js';
import { baseName, fileExtension } from '../../storage/file-names.js';
import type { IngestItem } from '../journal.js';

/** By PUID or MIME type. A damaged file is often of no known format, so then its extension counts. */
export function isSelected({ formats = [], extensions = [] }: FormatSelection, item: IngestItem): boolean {
  const own = [...(item.formats ?? []).map(({ key }) => key), ...(item.mimeTypes ?? [])];
  if (formats.some((format) => own.includes(format))) return true;
  const extension = fileExtension(item.originalName).slice(1).toLowerCase();
  // macOS keeps the attributes of `a.jpg` in `._a.jpg`, which is no image.
  const isCompanion = baseName(item.originalName).startsWith('._');
  const goesByName = !isCompanion && (!item.recognised || formats.length === 0);
  return goesByName && extensions.some((listed) => listed.toLowerCase().replace(/^\./, '') === extension);
}
