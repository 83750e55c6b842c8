import type { Event, Note } from '../../../premis/model.js';

const ASCII_WORD = /[a-z\d]{1,64}/g;
// Scripts written without spaces are indexed by the character.
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
let anyWord: RegExp | undefined;

/** The distinct words of a text, without case or accents. Both engines index and search by these. */
export function wordsOf(text: string): string[] {
  if (!/[\u0080-\uffff]/.test(text)) return [...new Set(text.toLowerCase().match(ASCII_WORD))];
  anyWord ??= new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}]){1,64}`, 'gu');
  return [
    ...new Set(
      text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '').replaceAll('ς', 'σ').match(anyWord),
    ),
  ];
}

const ENTITY = /&(?:#x([\da-f]{1,5})|#(\d{1,6})|[a-z]+);/gi;

function attributeValues(tag: string): string {
  const withoutNamespaces = tag.replace(/\sxmlns(:[^=\s]+)?="[^"]*"/g, '');
  return withoutNamespaces.match(/"[^"]*"/g)?.join(' ') ?? '';
}

/** The text and attribute values of an extension, without the names of its markup. */
function extensionText(xml: string): string {
  return xml
    .replace(/<[^<>![][^<>]*>/g, (tag) => ` ${attributeValues(tag)} `)
    .replace(ENTITY, (_, hex?: string, decimal?: string) =>
      String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal ?? 32)),
    );
}

/** A term's own part, without the address of its vocabulary. */
function termText(written = ''): string {
  return written.startsWith('http')
    ? written.slice(Math.max(written.lastIndexOf('/'), written.lastIndexOf('#')))
    : written;
}

function notesText(notes: readonly Note[] = []): string {
  return notes
    .map(({ text = '', extensions = [] }) => `${text} ${extensions.map(extensionText).join(' ')}`)
    .join(' ');
}

/** What the `text` filter finds an event by: its notes, type, outcomes, objects, package and extra values. */
export function wordsOfEvent(event: Event): string[] {
  let text = `${termText(event.type)} ${notesText(event.details)} ${event.package ?? ''}`;
  for (const outcome of event.outcomes ?? [])
    text += ` ${termText(outcome.value)} ${notesText(outcome.details)}`;
  for (const object of event.objects ?? []) text += ` ${object.value}`;
  if (event.extra) text += ` ${Object.values(event.extra).join(' ')}`;
  return wordsOf(text);
}
