// Hides what differs between two runs of one version, and nothing that the released version stored.

const RANDOM_UUID =
  /(?<![\da-f])[\da-f]{8}(-?)[\da-f]{4}\1[4][\da-f]{3}\1[89ab][\da-f]{3}\1[\da-f]{12}(?![\da-f])/g;
const RANDOM_BATCH = /(?<![\da-f-])\d{8}-[\da-f]{8}(?![\da-f-])/g;
export const ANY_UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;
export const DIGEST = /(?<![\da-f])(?:[\da-f]{32}){1,2}(?![\da-f])/g;
const TIME = /(\d{4}-\d\d-\d\d)([T ])(\d\d:\d\d:\d\d)(?:\.\d+)?(Z|[+-]\d\d:\d\d)?/g;

/** All that looks like an id, a batch or a digest in texts that the released version made. */
export function storedValues(texts) {
  const all = texts.join('\n');
  const found = [ANY_UUID, RANDOM_BATCH, DIGEST].flatMap((kind) => all.match(kind) ?? []);
  return new Set(found.map((value) => value.replaceAll('-', '')));
}

/**
 * Masks times from `since`, a whole second, to the present, and random UUIDs and batches that are not among the `stored` values.
 * `varying` are further patterns, for one answer. `names` puts `{name}` for a value, which hides nothing.
 */
export function mask(text, { since, stored, names }, varying = []) {
  const unlessStored = (label) => (value) => (stored.has(value.replaceAll('-', '')) ? value : label);
  const named = Object.entries(names)
    .filter(([, value]) => typeof value === 'string' && value.length >= 12)
    .sort(([, one], [, other]) => other.length - one.length)
    .reduce((result, [name, value]) => result.replaceAll(value, `{${name}}`), text);
  return varying
    .reduce((result, pattern) => result.replace(pattern, unlessStored('<varies>')), named)
    .replace(TIME, (whole, day, separator, clock, zone = '') => {
      const time = Date.parse(`${day}T${clock}${zone || 'Z'}`);
      return time >= since && time <= Date.now() ? `<today>${separator}<now>${zone}` : whole;
    })
    .replace(RANDOM_UUID, (uuid) => unlessStored(uuid.includes('-') ? '<new-uuid>' : '<new uuid>')(uuid))
    .replace(RANDOM_BATCH, unlessStored('<new batch>'));
}
