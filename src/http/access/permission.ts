/** Whether a caller may use a route. */
import type { FastifyRequest } from 'fastify';
import { failure, quote, type AnnalsError } from '../../premis/problem.js';
import type { Caller, Role } from '../../service/access/caller.js';
import type { Store } from '../../store/index.js';
import type { Access } from '../fastify-types.js';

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

/** The same whether the collection exists or not. */
export function refusal({ caller }: FastifyRequest, access: Access, collection: string): AnnalsError {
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
