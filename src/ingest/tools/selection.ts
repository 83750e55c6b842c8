import type { FormatSelection } from '../../profiles/ingest-settings.js';
import type { Item } from '../journal.js';
import { baseName, extensionOf } from '../../storage/file-names.js';

/** By PUID or MIME type. A damaged file is often of no known format, so then its extension counts. */
export function selects({ formats = [], extensions = [] }: FormatSelection, item: Item): boolean {
  const own = [...(item.formats ?? []).map(({ key }) => key), ...(item.mimeTypes ?? [])];
  if (formats.some((format) => own.includes(format))) return true;
  const extension = extensionOf(item.originalName).slice(1).toLowerCase();
  // macOS keeps the attributes of `a.jpg` in `._a.jpg`, which is no image.
  const isCompanion = baseName(item.originalName).startsWith('._');
  const goesByName = !isCompanion && (!item.recognised || formats.length === 0);
  return goesByName && extensions.some((listed) => listed.toLowerCase().replace(/^\./, '') === extension);
}
