import { randomBytes } from 'node:crypto';

export function newBatch(now: Date): string {
  return `${now.toISOString().slice(0, 10).replaceAll('-', '')}-${randomBytes(4).toString('hex')}`;
}

export function isBatchName(name: string): boolean {
  return /^[a-z\d][a-z\d-]{0,63}$/i.test(name);
}
