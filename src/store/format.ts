/** Raise it with every change to what the tables hold, and add a migration and a fixture. */
export const STORE_FORMAT = 3;

export function newerFormat(format: string): string {
  return `This store has format ${format}, and this version of Annals reads up to ${STORE_FORMAT}. It was left untouched. Upgrade Annals.`;
}
