/** Whether a caller may use a route. */
import type { FastifyRequest } from 'fastify';
import { failure, quote, type AnnalsError } from '../../premis/problem.js';
import type { Caller, Role } from '../../service/access/caller.js';
import type { Store } from '../../store/index.js';

/**
 * What a caller needs. `open`: nothing. `signed-in`: any credentials. `read`: the read role, or a public collection.
 * `audit`: the read role, also in a public collection. `write` and `admin`: those roles.
 * `store-admin`: the admin role in all collections.
 */
export type Access = 'open' | 'signed-in' | 'read' | 'audit' | 'write' | 'admin' | 'store-admin';

const ROLE_FOR: Readonly<Record<Exclude<Access, 'open' | 'signed-in'>, Role>> = {
  read: 'read',
  audit: 'read',
  write: 'write',
  admin: 'admin',
  'store-admin': 'admin',
};

export function hasRights(caller: Caller, access: Access, collection: string): boolean {
  if (access === 'open') return true;
  if (access === 'signed-in') return caller.kind !== 'anonymous' && caller.kind !== 'trusted';
  return caller.may(ROLE_FOR[access], access === 'store-admin' ? undefined : collection);
}

export async function isPublic(store: Store, name: string): Promise<boolean> {
  const collection = await store.findCollection(name);
  return collection?.settings.public === true;
}

/** The error does not reveal whether the collection exists. */
export function accessDenied({ caller }: FastifyRequest, access: Access, collection: string): AnnalsError {
  if (caller.kind === 'anonymous' || access === 'open' || access === 'signed-in') {
    const message =
      'This needs credentials. Sign in, or send a token as Bearer or Basic; commands take it from ANNALS_TOKEN.';
    return failure('unauthenticated', 'credentials-required', message);
  }
  const who = `The ${caller.kind === 'trusted' ? 'address' : caller.kind} ${quote(caller.name ?? '')}`;
  const where = access === 'store-admin' ? 'all collections' : `the collection ${quote(collection)}`;
  const message = `${who} does not have the role ${ROLE_FOR[access]} in ${where}. Use credentials that do.`;
  return failure('forbidden', 'not-allowed', message);
}
