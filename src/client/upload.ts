/** An import, as the parameters and the body of a request. */
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Source } from '../formats/source.js';
import type { ImportOptions } from '../service/events/import/import.js';

export function importParameters(name: string, options: ImportOptions) {
  const { from, timezone, encoding, date, map = {}, contexts = {} } = options;
  return {
    name,
    batch: options.batch,
    'files-digest': options.filesDigest,
    from: from?.toLowerCase(),
    package: options.package,
    timezone,
    encoding,
    date,
    map: Object.entries(map).map(([header, member]) => `${header}=${member}`),
    context: Object.entries(contexts).map(([address, context]) => `${address} ${context}`),
    'date-order': options.dateOrder,
    'skip-invalid': options.skipInvalid,
    'dry-run': options.dryRun,
  };
}

/** Compressed, so that more fits in a request, and so that the service can tell that it has all of it. */
export function importBody(source: Source, { onProgress }: ImportOptions): Readable {
  async function* chunks() {
    let done = 0;
    for await (const chunk of source.open()) {
      onProgress?.({ phase: 'reading', done: (done += chunk.length) });
      yield chunk;
    }
  }
  // A failure reaches whoever reads the result, so the callback has nothing to do.
  return pipeline(Readable.from(chunks(), { objectMode: false }), createGzip({ level: 1 }), () => {});
}
