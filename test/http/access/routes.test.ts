/** Walks the router's own list, so that a route added later is held to the same rules. */
import { describe, expect, it } from 'vitest';
import { buildServer } from '../../../src/http/server.js';
import { createToken } from '../../../src/service/access/tokens.js';
import { configureCollection, createCollection } from '../../../src/service/admin/collections.js';
import { serveScratch } from '../../support/server.js';
import { openScratch } from '../../support/stores.js';

/** The only routes that need nothing. */
const OPEN = /^\/(healthz|docs(\/.*)?|sign-in|sign-out|assets\/.*|favicon\.ico)$/;
/** The only unsafe requests that need less than write. They add nothing to a log. */
const HARMLESS = ['POST /sign-in', 'POST /sign-out', 'POST /api/v1/validate'];
const NEVER_PUBLIC = /\/(log|versions|proof|metrics)(\/|$)/;

/** Which of the callers below each level lets in. */
const ADMITTED = {
  open: ['nobody', 'other', 'read', 'write', 'admin', 'store-admin'],
  'signed-in': ['other', 'read', 'write', 'admin', 'store-admin'],
  read: ['read', 'write', 'admin', 'store-admin'],
  audit: ['read', 'write', 'admin', 'store-admin'],
  write: ['write', 'admin', 'store-admin'],
  admin: ['admin', 'store-admin'],
  'store-admin': ['store-admin'],
};

const nameOf = ({ method, url }) => `${method} ${url}`;
const isSafe = ({ method }) => ['GET', 'HEAD', 'OPTIONS'].includes(method);

async function routes() {
  const { app } = await serveScratch();
  return app.access.routes;
}

/** The router's tree, as a list of `METHOD /path`. */
function printedRoutes(app) {
  const path = [];
  const nodes = app.printRoutes().matchAll(/^(.*)── (\S+)(?: \((.+)\))?$/gm);
  return [...nodes].flatMap(([, indent, part, methods]) => {
    path.splice((indent.length - 1) / 4, Infinity, part);
    return methods?.split(', ').map((method) => `${method} ${path.join('')}`) ?? [];
  });
}

/** A server whose handlers are never reached: what gets past the guard is answered with 299. */
async function guarded(options = {}) {
  const { store, scope } = await openScratch();
  await createCollection({ ...scope, collection: 'other' });
  const app = await buildServer(store, options);
  app.addHook('preParsing', async (_request, reply) => reply.code(299).send());
  await app.ready();
  const grants = {
    other: { role: 'admin', collections: ['other'] },
    read: { role: 'read', collections: ['default'] },
    write: { role: 'write', collections: ['default'] },
    admin: { role: 'admin', collections: ['default'] },
    'store-admin': { role: 'admin' },
  };
  const callers = { nobody: {} };
  for (const [name, rights] of Object.entries(grants))
    callers[name] = { authorization: `Bearer ${await createToken(store, { name, ...rights })}` };
  async function answerTo({ method, url }, caller) {
    // Every parameter is "default", also those that name a collection.
    const path = url.replace(/:\w+(\([^)]*\))?\??|\*/g, 'default');
    const { statusCode, headers } = await app.inject({ method, url: path, headers: callers[caller] });
    if (statusCode === 299) return 'admitted';
    // A page may refuse by leading to the sign-in form, or to a collection that the caller does have.
    if (headers.location?.endsWith('?collection=other')) return 403;
    return headers.location?.includes('/sign-in') ? 401 : statusCode;
  }
  return { app, scope, callers, answerTo };
}

describe('what routes declare', () => {
  it('is known for all that the router holds', async () => {
    const { app } = await serveScratch();
    // Fastify adds a twin with a closing slash to some routes, and merges the names of parameters.
    const shortName = (name) => name.replace(/\/$/, '').replace(/:[\w|:]+/g, ':');
    const declared = app.access.routes.map(nameOf).map(shortName);
    expect(declared).toContain('GET /healthz');
    expect(new Set(printedRoutes(app).map(shortName))).toEqual(new Set(declared));
  });

  it('leaves only the named routes open', async () => {
    const open = (await routes()).filter(({ access }) => access === 'open');
    expect(open.map(nameOf)).toContain('GET /docs/json');
    expect(open.filter(({ url }) => !OPEN.test(url)).map(nameOf)).toEqual([]);
  });

  it('asks at least write of every unsafe method', async () => {
    const weak = (await routes()).filter(
      (route) => !isSafe(route) && !['write', 'admin', 'store-admin'].includes(route.access),
    );
    expect(weak.map(nameOf).filter((name) => !HARMLESS.includes(name))).toEqual([]);
  });

  it('asks admin of everything that amends or retracts', async () => {
    const changing = (await routes()).filter(({ method }) => ['PUT', 'PATCH', 'DELETE'].includes(method));
    expect(changing.map(nameOf)).toContain('DELETE /api/v1/events/:id');
    expect(changing.filter(({ access }) => !access.endsWith('admin')).map(nameOf)).toEqual([]);
  });

  it('never makes the log or the versions public', async () => {
    const sensitive = (await routes()).filter(({ url }) => NEVER_PUBLIC.test(url));
    expect(sensitive.map(nameOf)).toContain('GET /api/v1/log');
    expect(sensitive.filter(({ access }) => ['open', 'read'].includes(access)).map(nameOf)).toEqual([]);
  });

  it('keeps the server from starting when a route declares nothing', async () => {
    const app = await buildServer((await openScratch()).store);
    app.get('/forgotten', async () => 'secret');
    await expect(app.ready()).rejects.toThrow('The route GET /forgotten must declare config.access.');
  });
});

describe('every route', () => {
  it.each(ADMITTED.open)('lets in or refuses the caller "%s" as its level says', async (caller) => {
    const { app, answerTo } = await guarded();
    const [seen, wanted] = [{}, {}];
    for (const route of app.access.routes) {
      seen[nameOf(route)] = await answerTo(route, caller);
      const refusal = caller === 'nobody' ? 401 : 403;
      wanted[nameOf(route)] = ADMITTED[route.access].includes(caller) ? 'admitted' : refusal;
    }
    expect(seen).toHaveProperty(['POST /api/v1/events']);
    expect(seen).toEqual(wanted);
  });

  it('gives nobody more than reading in a public collection', async () => {
    const { app, scope, answerTo } = await guarded();
    await configureCollection(scope, { public: true });
    const [seen, wanted] = [{}, {}];
    for (const route of app.access.routes) {
      seen[nameOf(route)] = await answerTo(route, 'nobody');
      wanted[nameOf(route)] = ['open', 'read'].includes(route.access) ? 'admitted' : 401;
    }
    expect(seen).toMatchObject({ 'GET /api/v1/events': 'admitted', 'GET /api/v1/log': 401 });
    expect(seen).toEqual(wanted);
  });

  it('gives a trusted address nothing outside the UNT routes, and no admin there', async () => {
    const { app, answerTo } = await guarded({ trust: ['127.0.0.0/8'] });
    const beyond = app.access.routes.filter(
      ({ url, access }) =>
        access !== 'open' && (access.endsWith('admin') || !/^\/(APP|event|agent)\b/.test(url)),
    );
    const admitted = [];
    for (const route of beyond)
      if ((await answerTo(route, 'nobody')) === 'admitted') admitted.push(nameOf(route));
    expect(beyond.map(nameOf)).toContain('POST /api/v1/events');
    expect(admitted).toEqual([]);
    expect(await answerTo({ method: 'POST', url: '/APP/event/' }, 'nobody')).toBe('admitted');
  });
});
