import type { Format } from '../format.js';
import { isForeignJson } from '../json/sample.js';

export const untFormats: readonly Format[] = [
  {
    name: 'unt',
    label: 'UNT PREMIS Event Service dump',
    mediaType: 'application/json',
    extension: 'json',
    recognises: ({ text }) => isForeignJson(text) && /"model"\s*:\s*"premis_event_service\./i.test(text),
    reader: async () => (await import('./reader.js')).readUntDump,
  },
];
