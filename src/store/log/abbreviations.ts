/**
 * Canonical JSON never holds a raw control character, so the store uses them for the text that most entries share.
 * That saves about 300 bytes an entry and leaves every value legible. This table is part of the store format.
 */
const PHRASES = [
  '{"action":"record","batch":"',
  '{"action":"record","id":"',
  '","id":"',
  '","record":{"agents":[{"',
  '","record":{"',
  'roles":["executing program"],"',
  'roles":["implementer"],"',
  'roles":["source"],"',
  'roles":["',
  '"}],"dateTime":"',
  '","details":[{"text":"',
  '"}],"identifier":{"type":"',
  '"identifier":{"type":"',
  'UUID","value":"',
  '","value":"',
  '"},"kind":"event","objects":[{"',
  '"kind":"event"',
  '"}],"outcomes":[{"details":[{"text":"',
  '"}],"outcomes":[{"',
  '"}],"value":"',
  '"}],"type":"',
  '"}],"package":"',
  '"},"salt":"',
  '","sender":"',
  '","sequence":',
  ',"time":"20',
  'type":"',
  'value":"',
  'http://id.loc.gov/vocabulary/preservation/event',
  'http://purl.org/net/untl/vocabularies/',
  'identifier-qualifiers/#',
];

const CODES = new Map(PHRASES.map((phrase, at) => [phrase, String.fromCharCode(at + 1)]));
const PHRASE = new RegExp(PHRASES.map((phrase) => phrase.replace(/[{}[\].]/g, '\\$&')).join('|'), 'g');

export function abbreviate(entry: string): string {
  return entry.replace(PHRASE, (phrase) => CODES.get(phrase) ?? phrase);
}

export function expand(body: string): string {
  let entry = '';
  let from = 0;
  for (let at = 0; at < body.length; at += 1) {
    const code = body.charCodeAt(at);
    if (code > PHRASES.length) continue;
    entry += body.slice(from, at) + (PHRASES[code - 1] ?? '\0');
    from = at + 1;
  }
  return entry + body.slice(from);
}
