/** JSON with escapes for all beyond ASCII, so that it means the same in any code page. */
export function asciiJson(value: object, indent: number): string {
  return JSON.stringify(value, undefined, indent).replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
