import type { Format } from '../format.js';
import { isForeignJson } from '../json/sample.js';

const JSON_MEMBER = /"(outcome_information|intellectual_object_identifier|premis_events)"\s*:/;
const HEADER = /^(?=.*outcome.information)(?=.*(generic.file|intellectual.object).id)/im;
const HEADER_WINDOW = 4096;

export const aptrustFormats: readonly Format[] = [
  {
    name: 'aptrust',
    label: 'APTrust JSON',
    mediaType: 'application/json',
    extension: 'json',
    recognises: ({ text }) => isForeignJson(text) && JSON_MEMBER.test(text),
    reader: async () => (await import('./reader.js')).readAptrustJson,
  },
  {
    name: 'aptrust-csv',
    label: 'APTrust CSV',
    mediaType: 'text/csv',
    extension: 'csv',
    // CSV that Annals wrote may hold the same words. Its header ends with the column `more`.
    recognises: ({ text }) => !/^[[{<]|^.*\Wmore\b/.test(text) && HEADER.test(text.slice(0, HEADER_WINDOW)),
    reader: async () => (await import('./table-reader.js')).readAptrustTable,
  },
];
