import { once } from 'node:events';
import { createServer } from 'node:http';

/** Vitest's global setup: hands out empty databases on one server, which starts when the first is asked for. */
export default async function setup(project) {
  let starting;
  const desk = createServer(async (_, response) => {
    try {
      starting ??= import('./postgres-server.js').then(({ PostgresServer }) => PostgresServer.create());
      response.end(await (await starting).createDatabase());
    } catch (thrown) {
      response.writeHead(500).end(String(thrown));
    }
  });
  await once(desk.listen(0, '127.0.0.1'), 'listening');
  project.provide('databaseDesk', `http://127.0.0.1:${desk.address().port}/`);

  return async () => {
    desk.close().closeAllConnections();
    await (await starting?.catch(() => undefined))?.remove();
  };
}
