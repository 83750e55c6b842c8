import type { Format } from '../format.js';

/** An object that fills the first line, and another that begins on a later one. */
const LINES = /^\{(?!\s*"(?:events|next)")[^\r\n]*\}[ \t]*[\r\n]\s*[^\s,\]}]/;

export const jsonFormats: readonly Format[] = [
  {
    name: 'jsonl',
    label: 'JSON Lines',
    mediaType: 'application/x-ndjson',
    extension: 'jsonl',
    recognises: ({ text }) => LINES.test(text),
    reader: async () => (await import('./reader.js')).readJsonLines,
    writer: async () => (await import('./writer.js')).writeJsonLines,
  },
  {
    name: 'json',
    label: 'JSON',
    mediaType: 'application/json',
    extension: 'json',
    recognises: ({ text }) => /^(\{|\[\s*([{[\]"\d]|null|$))/.test(text),
    reader: async () => (await import('./reader.js')).readJson,
    writer: async () => (await import('./writer.js')).writeJson,
  },
];
