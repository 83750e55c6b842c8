import { failure, quote } from '../../premis/problem.js';
import { parseDuration } from '../../premis/time/duration.js';
import type { Store } from '../../store/index.js';
import { createAccount, listAccounts, revokeAccount, type Account, type AccountCheck } from './accounts.js';
import type { Rights } from './caller.js';
import { digestOf, newSecret, TOKEN_PREFIX } from './secrets.js';

export interface NewToken extends Rights {
  readonly name: string;
  /** A length of time such as `90d`, a day (its start, in UTC), or a time with its zone. By default never. */
  readonly expires?: string;
}

const MOMENT = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?$/;

function momentOf(text: string): number {
  const [, day = ''] = MOMENT.exec(text) ?? [];
  // Date.parse turns 30 February into a day in March.
  return new Date(day).toJSON()?.startsWith(day) ? Date.parse(text) : NaN;
}

function expiryOf(text: string, now: number): number {
  const time = /^\d{4}-/.test(text) ? momentOf(text) : now + Math.round(parseDuration(text));
  if (time > now) return time;
  const message = `${quote(text)} is not a time in the future. Give a length such as 90d, or a day as YYYY-MM-DD.`;
  throw failure('usage', 'invalid-expiry', message, { field: 'expires' });
}

/** Returns the token, which cannot be had again. */
export async function createToken(store: Store, { name, expires, ...rights }: NewToken): Promise<string> {
  const token = TOKEN_PREFIX + newSecret();
  const expiry = expires === undefined ? null : expiryOf(expires.trim(), store.now().getTime());
  await createAccount(store, { kind: 'token', name, secret: digestOf(token), expires: expiry }, rights);
  return token;
}

export function listTokens(store: Store): Promise<Account[]> {
  return listAccounts(store, 'token');
}

export function revokeToken(store: Store, name: string, check?: AccountCheck): Promise<void> {
  return revokeAccount(store, 'token', name, check);
}
