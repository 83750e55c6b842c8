import type { Format } from '../format.js';
import { isForeignJson } from '../json/sample.js';

const PART = /"(agent|event)"\s*:\s*\{/;
const MEMBER = /"(agentName|agentType|eventType|eventDateTime)"\s*:/;

/** The newer shape without its agent has no inner object to be known by. */
function isFlatEvent(text: string): boolean {
  return /"eventType"\s*:/.test(text) && /"eventDateTime"\s*:/.test(text) && !/"type"\s*:/.test(text);
}

const reader = async () => (await import('./reader.js')).readNb;

/** Their media types are their own, so that `Accept: application/json` keeps meaning `json`. */
export const nbFormats: readonly Format[] = [
  {
    name: 'nb',
    label: 'National Library of Norway JSON',
    mediaType: 'application/vnd.annals.nb+json',
    extension: 'json',
    recognises: ({ text }) =>
      isForeignJson(text) && ((PART.test(text) && MEMBER.test(text)) || isFlatEvent(text)),
    reader,
    writer: async () => (await import('./writer.js')).nbWriter('nested'),
  },
  {
    name: 'nb-flat',
    label: 'National Library of Norway JSON, newer shape',
    mediaType: 'application/vnd.annals.nb-flat+json',
    extension: 'json',
    reader,
    writer: async () => (await import('./writer.js')).nbWriter('flat'),
  },
];
