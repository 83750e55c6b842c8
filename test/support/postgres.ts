import { inject, onTestFinished } from 'vitest';

/** The URL of an empty database on the run's PostgreSQL server. It is dropped when the test ends. */
export async function emptyPostgres() {
  const response = await fetch(inject('databaseDesk'), { method: 'POST', headers: { connection: 'close' } });
  const url = await response.text();
  if (!response.ok) throw new Error(url);
  onTestFinished(() => dropDatabase(url));
  return url;
}

export async function dropDatabase(url) {
  const { query } = await import('./postgres-server.js');
  await query(
    new URL('/postgres', url).href,
    `DROP DATABASE IF EXISTS ${new URL(url).pathname.slice(1)} WITH (FORCE)`,
  );
}

/** A server for this test alone, which may therefore stop it. */
export async function ownPostgres(settings = {}) {
  const { PostgresServer } = await import('./postgres-server.js');
  const server = await PostgresServer.create(settings);
  onTestFinished(() => server.remove());
  return server;
}
