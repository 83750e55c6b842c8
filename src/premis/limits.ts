/** Bounds on input. Each lies well above real use, and going past one gives the code `limit-exceeded`. */
export const LIMITS = {
  /** Levels of XML elements, or of JSON lists and objects. */
  depth: 256,
  /** Characters in one value, note or extension. */
  fieldLength: 16 * 2 ** 20,
  /** Characters of source text in one record. */
  recordLength: 400 * 2 ** 20,
  /** Agent and object links in one event. */
  links: 2_000_000,
  /** Bytes in the body of one request. */
  requestSize: 512 * 2 ** 20,
  /** Bytes of stored entries in one page. This one refuses nothing: the page ends early, and has at least one. */
  pageBytes: 32 * 2 ** 20,
} as const;
