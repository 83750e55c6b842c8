import type { Table } from '../engines/table.js';

/** A revoked account keeps its row, so that the service stays closed. Times are milliseconds since 1970. */
export const ACCOUNTS: Table = {
  name: 'accounts',
  columns: {
    kind: 'text',
    name: 'text',
    role: 'text',
    collections: 'text',
    secret: 'text',
    created: 'integer',
    expires: 'integer',
    revoked: 'integer',
  },
  nullable: ['collections', 'secret', 'expires', 'revoked'],
  key: ['kind', 'name'],
  indexes: { accounts_by_secret: { columns: ['secret'] } },
};

export const SESSIONS: Table = {
  name: 'sessions',
  columns: { secret: 'text', name: 'text', expires: 'integer' },
  key: ['secret'],
};
