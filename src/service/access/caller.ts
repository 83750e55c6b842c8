import { ROLES, type AccountKind, type Role, type StoredAccount } from '../../store/index.js';

export { ROLES, type Role };

export interface Rights {
  readonly role: Role;
  /** Absent for all collections, also those made later. */
  readonly collections?: readonly string[];
}

/** Who is asking. `open` is anyone, while the service has no credentials; `trusted` is known by address. */
export interface Caller extends Partial<Rights> {
  readonly kind: AccountKind | 'open' | 'anonymous' | 'trusted';
  readonly name?: string;
  /** What the log calls the caller. */
  readonly sender?: string;
  /** Without a collection: in all of them. That a collection is public does not count here. */
  may(role: Role, collection?: string): boolean;
}

export const ANONYMOUS: Caller = { kind: 'anonymous', may: () => false };
export const UNRESTRICTED: Caller = { kind: 'open', may: () => true };

export function callerWith(kind: AccountKind | 'trusted', name: string, rights: Rights): Caller {
  const { role: held, collections } = rights;
  return {
    kind,
    name,
    role: held,
    collections,
    sender: `${kind}:${name}`,
    may: (role, collection) =>
      ROLES.indexOf(held) >= ROLES.indexOf(role) &&
      (collections === undefined || (collection !== undefined && collections.includes(collection))),
  };
}

export function callerOf({ kind, name, role, collections }: StoredAccount): Caller {
  return callerWith(kind, name, { role, collections: collections?.split(' ') });
}
