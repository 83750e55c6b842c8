import { eventsFrom } from '../finding.js';
import type { Format } from '../format.js';
import { NO_PROFILE_BANNER } from './no-profile.js';

/** A line near the top with a PUID column and a column that says which file, parted by any separator. */
const HEADER =
  /^(?:.*[\r\n]+){0,8}?(?=.*(?<!\w)(?:FILE[_ ]PATH|URI) *"? *[,;\t|])(?=.*[,;\t|] *"? *PUID *"? *[,;\t|\r\n])(?=.*(?<!\w)(?:PARENT[_ ]ID|FORMAT[_ ](?:COUNT|NAME))(?!\w))(?!.*event)/i;

export const droidFormats: readonly Format[] = [
  {
    name: 'droid',
    label: 'DROID report',
    mediaType: 'text/csv',
    extension: 'csv',
    recognises: ({ text }) =>
      NO_PROFILE_BANNER.test(text) || (!/^[{[<]/.test(text) && HEADER.test(text.slice(0, 2048))),
    reader: async () => eventsFrom((await import('./findings.js')).droidFindings),
  },
];
