import type { Format } from '../format.js';

/** An object on the first line, even a broken one, and another value that begins on the next. */
const LINES = /^\{(?![^\r\n]*"events"\s*:\s*\[)[^\r\n]*(\}[ \t]*[\r\n]\s*[^\s,\]}]|[^\s[{,:][ \t]*[\r\n]+\{)/;
const START = /^(\{|\[\s*([{[\]"\d]|null|$))/;
/** JSON after a comment or a Markdown fence is recognised too, so that the reader can say what is wrong with it. */
const AFTER_REMARK = /^((\/\/|#|```)[^\n]*\n\s*)+(\[\s*)?\{\s*"/;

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
    recognises: ({ text }) => START.test(text) || AFTER_REMARK.test(text),
    reader: async () => (await import('./reader.js')).readJson,
    writer: async () => (await import('./writer.js')).writeJson,
  },
];
