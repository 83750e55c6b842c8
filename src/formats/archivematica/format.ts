import type { Format } from '../format.js';
import { isForeignJson } from '../json/sample.js';

export const archivematicaFormats: readonly Format[] = [
  {
    name: 'archivematica',
    label: 'Archivematica database dump',
    mediaType: 'application/json',
    extension: 'json',
    recognises: ({ text }) => isForeignJson(text) && /"model"\s*:\s*"main\.\w+"/i.test(text),
    reader: async () => (await import('./reader.js')).readArchivematicaDump,
  },
];
