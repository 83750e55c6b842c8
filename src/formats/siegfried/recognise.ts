export const YAML_OPENING = /^(?:(?:#.*|%YAML.*|---)\s+)*["']?siegfried["']? *: *["']?\d/;
const CSV_HEADER =
  /^(?:.*[\r\n]+){0,8}?(?=.*\bfilename\b)(?=.*\bfilesize\b)(?=.*\bnamespace\b)(?=.*\bbasis\b)[\w" ,;\t|]+[\r\n]/i;
/** For JSON whose members another program has put in another order. */
const MEMBERS = ['files', 'matches', 'ns', 'basis'].map((name) => new RegExp(`"${name}"\\s*:`));

export function isReport(head: string): boolean {
  if (!head.startsWith('{')) return YAML_OPENING.test(head) || CSV_HEADER.test(head);
  return /^\{\s*"siegfried"\s*:/.test(head) || MEMBERS.every((member) => member.test(head));
}
