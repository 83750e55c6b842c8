import type { Format } from '../format.js';

/** The root alone counts, since PREMIS and METS often hold JHOVE's output within them. */
function hasJhoveRoot(text: string): boolean {
  if (!text.startsWith('<')) return false;
  const root = /<(?![?!])(?:[\w.-]+:)?([\w.-]+)/.exec(text.replace(/<!--[^]*?(-->|$)/g, ''));
  return root?.[1] === 'jhove';
}

export const jhoveFormats: readonly Format[] = [
  {
    name: 'jhove',
    label: 'JHOVE report',
    mediaType: 'application/xml',
    extension: 'xml',
    recognises: ({ text }) => hasJhoveRoot(text),
    reader: async () => (await import('./reader.js')).readJhove,
  },
];
