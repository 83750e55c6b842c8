// Gives each version the same store at the same place, so that no path or address has to be masked.
import { PostgresServer, query } from '../test/support/postgres-server.js';

/** An SQLite store lies in the folder, and is copied with it. */
export const sqlite = async () => ({
  name: 'SQLite',
  env: {},
  empty: (session) => session.path('restored/annals.db'),
  save() {},
  reset() {},
  close() {},
});

export async function postgres() {
  const server = await PostgresServer.create();
  const execute = (statement) => query(server.url(), statement);
  await execute('CREATE DATABASE store');
  return {
    name: 'PostgreSQL',
    env: { ANNALS_DB: server.url('store') },
    empty: () => server.url('restored'),
    save: () => execute('CREATE DATABASE saved TEMPLATE store'),
    async reset() {
      for (const name of ['store', 'restored']) await execute(`DROP DATABASE IF EXISTS ${name} WITH (FORCE)`);
      await execute('CREATE DATABASE store TEMPLATE saved');
      await execute('CREATE DATABASE restored');
    },
    close: () => server.remove(),
  };
}
