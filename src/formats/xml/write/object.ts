import type { ArchivalObject, FileFormat } from '../../../premis/model.js';
import { quote } from '../../../premis/problem.js';
import { knownCategory } from '../read/object-builder.js';
import type { Markup } from './markup.js';

export function writeObject(object: ArchivalObject, out: Markup): void {
  const { name, size, digests, formats } = object;
  const hasBytes = size !== undefined || !!digests?.length || !!formats?.length;
  const known = knownCategory(object.category);
  const allowed = known === 'intellectualEntity' && out.version === 2 ? 'representation' : known;
  const category = allowed ?? (hasBytes ? 'file' : 'representation');
  if (object.category !== undefined && category !== known) {
    const message = `PREMIS ${out.version} has no category ${quote(object.category)}, so it is written as a ${category}.`;
    out.lose('category', message);
  }
  const loseFrom = (field: string, value: unknown) =>
    out.lose(field, `A PREMIS ${category} has no place for ${quote(JSON.stringify(value))}. JSON keeps it.`);

  const content = () => {
    out.identifiers('object', object.identifiers);
    if (category === 'file' || category === 'bitstream') writeCharacteristics(object, out);
    else if (hasBytes) loseFrom('objectCharacteristics', { size, digests, formats });
    if (name !== undefined && category === 'bitstream') loseFrom('name', { name });
    else if (name !== undefined) out.text('originalName', name);
  };
  out.element('object', content, ` xsi:type="premis:${category}"`);
}

function writeCharacteristics({ size, digests = [], formats }: ArchivalObject, out: Markup): void {
  out.element('objectCharacteristics', () => {
    if (out.version === 2) out.text('compositionLevel', '0');
    for (const { algorithm, value } of digests) {
      out.element('fixity', () => {
        out.text('messageDigestAlgorithm', algorithm);
        out.text('messageDigest', value);
      });
    }
    if (size !== undefined) out.text('size', String(size));
    // The schema demands a format. An empty name stands for none.
    for (const format of formats?.length ? formats : [{}]) writeFormat(format, out);
  });
}

function writeFormat({ name, version, registry, key }: FileFormat, out: Markup): void {
  const registered = (registry ?? key) !== undefined;
  out.element('format', () => {
    if ((name ?? version) !== undefined || !registered) {
      out.element('formatDesignation', () => {
        out.text('formatName', name);
        if (version !== undefined) out.text('formatVersion', version);
      });
    }
    if (!registered) return;
    out.element('formatRegistry', () => {
      out.text('formatRegistryName', registry);
      out.text('formatRegistryKey', key);
    });
  });
}
