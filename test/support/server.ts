import { onTestFinished } from 'vitest';
import { buildServer } from '../../src/http/server.js';
import { testKey } from './logs.js';
import './schema-cache.js';
import { openScratch } from './stores.js';

/** A real server on a free loopback port, over a new store, for the length of the test. */
export async function serveScratch(options = {}, db = undefined) {
  const opened = await openScratch(db);
  const app = await buildServer(opened.store, { signingKey: testKey, ...options });
  const url = await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  return { ...opened, app, url };
}
