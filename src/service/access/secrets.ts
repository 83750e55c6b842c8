import { createHash, randomBytes } from 'node:crypto';

/** The prefix lets a secret scanner know a token, and tells one from a password. */
export const TOKEN_PREFIX = 'annals_';

const TOKEN = new RegExp(`^${TOKEN_PREFIX}[\\w-]{43}$`);

export function newSecret(): string {
  return randomBytes(32).toString('base64url');
}

export function isToken(text: string): boolean {
  return TOKEN.test(text);
}

/** A fast hash is enough for 256 random bits, which nobody can guess. */
export function digestOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}
