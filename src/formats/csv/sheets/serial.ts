const DAY = 86_400_000;
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const LAST_SERIAL = 2_957_000;

export type DateSystem = keyof typeof EPOCHS;

/** A spreadsheet's count of days as `2024-03-05T10:00:00`, with any milliseconds, rounded to `unit` of them. */
export function serialDateTime(serial: number, system: DateSystem = 1900, unit = 1): string | undefined {
  if (!(serial >= 0 && serial < LAST_SERIAL)) return undefined;
  // Excel counts a 29 February 1900, which never was.
  const days = system === 1900 && serial < 60 ? serial + 1 : serial;
  const instant = EPOCHS[system] + Math.round((days * DAY) / unit) * unit;
  return new Date(instant).toISOString().replace(/(\.000)?Z$/, '');
}
