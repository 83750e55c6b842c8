import { eventsFrom } from '../finding.js';
import type { Format } from '../format.js';
import { isReport } from './recognise.js';

export const siegfriedFormats: readonly Format[] = [
  {
    name: 'siegfried',
    label: 'siegfried report',
    mediaType: 'application/yaml',
    extension: 'yaml',
    recognises: ({ text }) => isReport(text.slice(0, 2048)),
    reader: async () => eventsFrom((await import('./findings.js')).siegfriedFindings),
  },
];
