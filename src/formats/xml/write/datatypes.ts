/** The XML Schema types that text must be checked against before it is written. */

const CHARACTER = String.raw`\w.~!$&'()*+,;=-`;
const AUTHORITY = String.raw`//(?:[:${CHARACTER}]*@)?(?:\[[\da-f:.]+\]|[${CHARACTER}]*)(?::\d{1,9})?(?=$|[/?#])`;
const URI_REFERENCE = new RegExp(
  String.raw`^(?:[a-z][a-z\d+.-]*:|(?![^/?#]*:))(?:${AUTHORITY}|(?!//))[/?:@${CHARACTER}]*(?:#[/?:@${CHARACTER}]*)?$`,
  'i',
);

/** `anyURI`: an RFC 3986 reference, once the characters that a validator escapes for itself are set aside. */
export function isAnyUri(text: string): boolean {
  return URI_REFERENCE.test(text.trim().replace(/%[\da-f]{2}|[^!-~]|[<>"{}|\\^`]/gi, '_'));
}

/** `ID`, kept to the letters on which all editions of XML agree. */
export function isId(text: string): boolean {
  return /^(?![\d.-])[\w.\-À-ÖØ-öø-ÿ]+$/.test(text);
}
