/**
 * File names are bytes. Here they are strings in which a byte that is not UTF-8 is the lone surrogate
 * U+DC00 + byte, which no real text holds, so that `encodeName` always gives the bytes back.
 */
import { isUtf8 } from 'node:buffer';
import { quote } from '../premis/problem.js';

const RAW_BYTE = /[\udc80-\udcff]/u;
/** What XML cannot hold: raw bytes, and control characters other than tab and the line breaks. */
const UNWRITABLE = /[\udc80-\udcff\ufffe\uffff]|(?![\t\n\r])\p{Cc}/gu;
/** Bytes in a stored name. File systems allow 255, and a layout may add an ending. */
const LONGEST = 240;

export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let name = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    name += length
      ? bytes.toString('utf8', at, at + length)
      : String.fromCharCode(0xdc00 + bytes.readUint8(at));
    at += length ?? 1;
  }
  return name;
}

export function encodeName(name: string): Buffer {
  if (!RAW_BYTE.test(name)) return Buffer.from(name);
  const bytesOf = (char: string) => (RAW_BYTE.test(char) ? Buffer.of(char.charCodeAt(0) - 0xdc00) : char);
  return Buffer.concat([...name].map((char) => Buffer.from(bytesOf(char))));
}

function escaped(name: string, mark: string): string {
  return name.replace(UNWRITABLE, (char) =>
    encodeName(char).toString('hex').toUpperCase().replace(/../g, `${mark}$&`),
  );
}

/** The name as text that any format can hold: what cannot be written is spelled `\xE9`. */
export function printableName(name: string): string {
  return escaped(name, '\\x');
}

export function quoteName(name: string): string {
  return quote(printableName(name));
}

/** With its dot, if it is short and plain enough to be safe in any name, URI or command. Else empty. */
export function fileExtension(name: string): string {
  return /(?<=[^/])\.[a-z\d]{1,12}$/i.exec(name)?.[0] ?? '';
}

/** Puts `addition` before the extension. */
export function withSuffix(name: string, addition: string): string {
  const extension = fileExtension(name);
  return name.slice(0, name.length - extension.length) + addition + extension;
}

function shortened(segment: string): string {
  if (Buffer.byteLength(segment) <= LONGEST) return segment;
  const extension = fileExtension(segment);
  const kept = [...segment.slice(0, segment.length - extension.length)];
  while (Buffer.byteLength(kept.join('') + extension) > LONGEST) kept.pop();
  return kept.join('') + extension;
}

/** The nearest path that a manifest and a log can hold. Their readers trim, so white space at the end is escaped. */
export function storablePath(name: string): string {
  return escaped(name, '%').replace(/\s$/, encodeURIComponent).split('/').map(shortened).join('/');
}

/** The same for paths that macOS or Windows takes for one. */
export function collisionKey(path: string): string {
  return path.normalize('NFC').toLowerCase();
}

/** True for a relative path that stays inside its folder. */
export function staysInside(path: string): boolean {
  return path !== '' && !/^([\\/]|[a-z]:[\\/])|\0/i.test(path) && !path.split(/[\\/]/).includes('..');
}

/** The first folder with its slash, if all the paths share it. Else empty. */
export function sharedFolder(paths: readonly string[]): string {
  const folder = /^[^/]+\//.exec(paths[0] ?? '')?.[0] ?? '';
  return paths.every((path) => path.startsWith(folder)) ? folder : '';
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** `a` and `a/b` for `a/b/c`. */
export function parentFolders(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** Without any `./` at its start, in either slash. */
export function withoutLeadingDot(path: string): string {
  return path.replace(/^(\.[\\/])+/, '');
}
