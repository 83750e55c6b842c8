/** Sends records in the format that a request asks for. */
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Format } from '../formats/format.js';
import { formatNamed, WRITABLE_FORMATS } from '../formats/table.js';
import { SANDBOX_HEADERS, sendChunks } from './streaming.js';

const ALIASES: Readonly<Record<string, string>> = {
  '*/*': 'json',
  'application/*': 'json',
  'application/json': 'json',
  // A browser also asks for XML, which is not what a person who follows a link wants.
  'text/html': 'json',
  'application/xml': 'premis3',
  'text/xml': 'premis3',
  'application/jsonl': 'jsonl',
  'application/x-ndjson': 'jsonl',
};

function formatOfMediaType(mediaType: string): Format | undefined {
  const type = mediaType.split(';')[0]?.trim().toLowerCase() ?? '';
  const alias = Object.hasOwn(ALIASES, type) ? ALIASES[type] : undefined;
  return WRITABLE_FORMATS.find((format) => (alias ? format.name === alias : format.mediaType === type));
}

/** Only HTTP has this failure, so it carries its status as Fastify's own errors do. */
export function notAcceptable(message: string): Error {
  return Object.assign(new Error(message), { statusCode: 406 });
}

/** By `?format=`, or else by the `Accept` header. */
export function wantedFormat(request: FastifyRequest, named: string | undefined): Format {
  if (named !== undefined) return formatNamed(named, WRITABLE_FORMATS);
  const ranges = (request.headers.accept || '*/*').split(',').map((range) => ({
    format: formatOfMediaType(range),
    weight: Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1) - (range.includes('*') ? 0.0001 : 0),
  }));
  const best = ranges
    .filter(({ format, weight }) => format && weight > 0)
    .sort((a, b) => b.weight - a.weight)[0];
  if (best?.format) return best.format;
  const types = [...new Set(WRITABLE_FORMATS.map(({ mediaType }) => mediaType))].join(', ');
  throw notAcceptable(`No format has a media type in the Accept header. Choose from ${types}.`);
}

/** Names the next page in a `Link` header, for formats that have no place for a cursor. */
export function linkNextPage(request: FastifyRequest, reply: FastifyReply, cursor: string | null): void {
  if (cursor === null) return;
  const parameters = new URLSearchParams(request.url.split('?').slice(1).join('?'));
  parameters.set('cursor', cursor);
  reply.header('link', `<?${parameters.toString()}>; rel="next"`);
}

export function sendDocument(
  reply: FastifyReply,
  format: Format,
  chunks: AsyncGenerator<string>,
  fileName?: string,
): Promise<FastifyReply> {
  const name = fileName?.replace(/[^\w.-]/g, '_');
  return sendChunks(reply, chunks, {
    ...(name !== undefined && {
      'content-disposition': `attachment; filename="${name}.${format.extension}"`,
    }),
    ...SANDBOX_HEADERS,
    'content-type': `${format.mediaType}; charset=utf-8`,
    vary: 'accept',
  });
}
