/* eslint-disable no-control-regex -- these are the characters that XML 1.0 forbids */
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;
const SPECIAL = /[\0-\x1f&<>"\ud800-\udfff\ufffe\uffff]/;
/* eslint-enable no-control-regex */

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

function escape(text: string, marks: RegExp): string {
  if (!SPECIAL.test(text)) return text;
  return text.replace(FORBIDDEN, '\ufffd').replace(marks, (mark) => REFERENCES[mark] ?? mark);
}

/** Text for an element's content. A character that XML forbids becomes U+FFFD. */
export function escapeText(text: string): string {
  return escape(text, /[&<>\r]/g);
}

/** Text for an attribute in double quotes. A character that XML forbids becomes U+FFFD. */
export function escapeAttribute(text: string): string {
  return escape(text, /[&<>"\t\n\r]/g);
}

/** Whether escaping would have to replace a character. */
export function hasForbiddenCharacter(text: string): boolean {
  return SPECIAL.test(text) && text.search(FORBIDDEN) >= 0;
}
