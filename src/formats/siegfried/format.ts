import { eventsFrom } from '../finding.js';
import type { Format } from '../format.js';

/** How each of siegfried's three outputs begins. */
export const OPENINGS = {
  yaml: /^(?:(?:#.*|%YAML.*|---)\s+)*["']?siegfried["']? *: *["']?\d/,
  json: /^\{\s*("siegfried"\s*:|[^]*"files"\s*:\s*\[\s*\{[^{}]*"filesize"\s*:[^{}]*"matches"\s*:)/,
  csv: /^(?:.*[\r\n]+){0,8}?(?=.*\bfilename\b)(?=.*\bfilesize\b)(?=.*\bnamespace\b)(?=.*\bbasis\b)[\w" ,;\t|]+[\r\n]/i,
};

export const siegfriedFormats: readonly Format[] = [
  {
    name: 'siegfried',
    label: 'siegfried report',
    mediaType: 'application/yaml',
    extension: 'yaml',
    recognises: ({ text }) => Object.values(OPENINGS).some((opening) => opening.test(text.slice(0, 2048))),
    reader: async () => eventsFrom((await import('./findings.js')).siegfriedFindings),
  },
];
