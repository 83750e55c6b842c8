import { failure, quote } from '../premis/problem.js';
import { aptrustFormats } from './aptrust/format.js';
import { archivematicaFormats } from './archivematica/format.js';
import { clamscanFormats } from './clamscan/format.js';
import { csvFormats } from './csv/format.js';
import { droidFormats } from './droid/format.js';
import type { Format, WritableFormat } from './format.js';
import { jhoveFormats } from './jhove/format.js';
import { jsonFormats } from './json/format.js';
import { nbFormats } from './nb/format.js';
import { rdfFormats } from './rdf/format.js';
import { siegfriedFormats } from './siegfried/format.js';
import { untFormats } from './unt/format.js';
import { xmlFormats } from './xml/format.js';

/** The first format that recognises a file reads it, so the particular come before the general. */
export const FORMATS: readonly Format[] = [
  ...jhoveFormats,
  ...rdfFormats,
  ...xmlFormats,
  ...siegfriedFormats,
  ...droidFormats,
  ...clamscanFormats,
  ...untFormats,
  ...archivematicaFormats,
  ...aptrustFormats,
  ...nbFormats,
  ...jsonFormats,
  ...csvFormats,
];

export const WRITABLE_FORMATS = FORMATS.filter(
  (format): format is WritableFormat => format.writer !== undefined,
);

export function formatNamed(name: string): Format;
export function formatNamed<F extends Format>(name: string, among: readonly F[]): F;
export function formatNamed(name: string, among = FORMATS): Format {
  const format = among.find((candidate) => candidate.name === name.toLowerCase());
  if (format) return format;
  const names = among.map((candidate) => candidate.name).join(', ');
  const message = `The format ${quote(name)} cannot be used here. Choose from ${names}.`;
  throw failure('usage', 'unknown-format', message, { field: 'format' });
}
