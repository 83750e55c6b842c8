const OWN_RECORD = /"kind"\s*:\s*"(event|agent|object)"/;

/** Whether a sample is JSON that Annals did not write. Its own may hold any other dialect's names, in `extra`. */
export function isForeignJson(text: string): boolean {
  return /^[[{]/.test(text) && !OWN_RECORD.test(text);
}
