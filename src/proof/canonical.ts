const NEEDS_ESCAPE = /[^ !#-[\]-\ud7ff]/;
const LONG_LIST = 1000;

/** Most text needs no escape, and is far quicker to quote than to stringify. */
function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** By insertion, which beats `sort` on the few names that an object has. */
function sortedNames(members: object): string[] {
  const names = Object.keys(members);
  if (names.length > 16) return names.sort();
  names.forEach((name, at) => {
    let place = at;
    for (; place > 0; place -= 1) {
      const before = names[place - 1];
      if (before === undefined || before <= name) break;
      names[place] = before;
    }
    names[place] = name;
  });
  return names;
}

/**
 * RFC 8785 canonical JSON. Its strings and numbers are those of `JSON.stringify`, and its members are in
 * UTF-16 order. Members that are `undefined` are left out. `known` is one member's text, if that is at hand.
 */
export function canonicalJson(
  value: unknown,
  known?: { readonly name: string; readonly text: string },
): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  let text = '';
  if (Array.isArray(value)) {
    // Appending is quicker, but keeps every part of a long list in memory, at several times its text.
    if (value.length > LONG_LIST) {
      const runs = [];
      for (let at = 0; at < value.length; at += LONG_LIST)
        runs.push(
          value
            .slice(at, at + LONG_LIST)
            .map((item) => canonicalJson(item))
            .join(','),
        );
      return `[${runs.join(',')}]`;
    }
    for (const item of value) text += (text && ',') + canonicalJson(item);
    return `[${text}]`;
  }
  const members = value as Record<string, unknown>;
  for (const name of sortedNames(members)) {
    const member = members[name];
    if (member === undefined) continue;
    const json = name === known?.name ? known.text : canonicalJson(member);
    text += `${text && ','}${quoted(name)}:${json}`;
  }
  return `{${text}}`;
}
