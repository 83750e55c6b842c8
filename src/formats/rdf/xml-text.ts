const reference = (character: string) => `&#${character.charCodeAt(0)};`;

export function escapeText(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replaceAll('\r', reference);
}

export function escapeAttribute(text: string): string {
  return escapeText(text).replace(/["\t\n]/g, reference);
}
