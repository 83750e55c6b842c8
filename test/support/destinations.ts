/** Servers on loopback that copies and pushes can be sent to. Each ends with its test. */
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { buildApp } from 'fauxqs';
import { Store } from 'oxigraph';
import { onTestFinished } from 'vitest';

export const SIGN_IN_PAGE =
  '<!DOCTYPE html><html><head><title>Sign in</title></head><body><form><input type="password"></form></body></html>';

/** Names on both sides of each rule for an index. */
export const INDEX_NAMES = {
  good: ['x'.repeat(255), `${'é'.repeat(127)}x`, '档'.repeat(85), 'a+b_c-d.e%f', 'ß😀', 'ℂ'],
  bad: ['x'.repeat(256), 'é'.repeat(128), '档'.repeat(86), 'É', 'ǅ', 'Ⅷ', '.', '..', '_a', '-a', '+a'].concat(
    [...' \\/*?"<>|,#:'].map((character) => `a${character}b`),
  ),
};

/**
 * `answer` gets each request with its body, and returns `[status, body, headers]`, or nothing to hang up. It also
 * hangs up after a body that is shorter than its Content-Length.
 */
export async function serverThat(answer) {
  const requests = [];
  const server = createServer(async (incoming, reply) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: await buffer(incoming).catch(() => undefined) };
    if (!request.body) return;
    requests.push(request);
    const [status, body = '', sent = {}] = (await answer(request)) ?? [];
    if (!status) reply.destroy();
    else if (method === 'HEAD' || !(body.length < sent['content-length']))
      reply.writeHead(status, sent).end(body);
    else reply.writeHead(status, sent).write(body, () => reply.socket.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  const reopen = () => once(server.listen(port, '127.0.0.1'), 'listening');
  onTestFinished(close);
  return { url: `http://127.0.0.1:${port}`, requests, close, reopen };
}

/**
 * Passes on each request that `before` does not answer. `after` sees the request and its reply, and may return
 * another reply, 'drop' to hang up, or 'cut' to hang up half way through the body.
 */
export function proxyTo(origin, after = undefined, before = undefined) {
  return serverThat(async (request) => {
    const own = before?.(request);
    if (own) return own;
    const outgoing = httpRequest(origin, {
      method: request.method,
      path: request.url,
      headers: request.headers,
    });
    const [reply] = await once(outgoing.end(request.body), 'response');
    const { statusCode: status, headers } = reply;
    const body = await buffer(reply);
    const changed = await after?.(request, { status, headers, body });
    if (changed === 'drop') return undefined;
    if (changed !== 'cut') return changed ?? [status, body, headers];
    return [
      status,
      body.subarray(0, body.length / 2),
      { etag: headers.etag ?? '', 'content-length': body.length },
    ];
  });
}

/** An S3 server with the bucket `archive`. `intercept` may answer a request in its place. */
export async function s3Server() {
  const app = buildApp({ logger: false });
  const s3 = { requests: [], intercept: (request, reply) => void [request, reply] };
  app.addHook('preHandler', async (request, reply) => {
    s3.requests.push(request);
    return s3.intercept(request, reply);
  });
  const endpoint = await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  const ask = (method, key, body) =>
    fetch(`${endpoint}/archive/${key.split('/').map(encodeURIComponent).join('/')}`, {
      method,
      body,
      headers: body && { 'content-type': 'application/octet-stream' },
    });
  await ask('PUT', '');
  const env = {
    AWS_ACCESS_KEY_ID: 'key',
    AWS_SECRET_ACCESS_KEY: 'secret',
    AWS_REGION: 'eu-west-1',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  return Object.assign(s3, {
    options: { endpoint, env },
    close: () => app.close(),
    get: async (key) => Buffer.from(await (await ask('GET', key)).arrayBuffer()),
    put: (key, content) => ask('PUT', key, content),
    remove: (key) => ask('DELETE', key),
  });
}

export const s3Error = (reply, status, code) =>
  reply.code(status).type('application/xml').send(`<Error><Code>${code}</Code></Error>`);

/** Oxigraph behind the SPARQL 1.1 Protocol's direct POST. `refuse` may answer a request in its place. */
export async function tripleStore() {
  const store = new Store();
  const control = { refuse: () => undefined };
  const server = await serverThat(({ headers, body }) => {
    if (headers['content-type'] !== 'application/sparql-update') return [415];
    try {
      return control.refuse() ?? (store.update(body.toString()), [204]);
    } catch (thrown) {
      return [400, thrown.message];
    }
  });
  return Object.assign(control, server, {
    store,
    dump: () => store.dump({ format: 'application/n-quads' }),
    /** The values of `?x`, sorted. */
    select: (pattern) =>
      store
        .query(`PREFIX premis: <http://www.loc.gov/premis/rdf/v3/> SELECT ?x WHERE { ${pattern} }`)
        .map((row) => row.get('x').value)
        .sort(),
  });
}

/** Gives the replies that Elasticsearch documents for one index. `fault` may fail an item as `[status, type]`. */
export async function searchIndex() {
  const index = { documents: new Map(), mappings: undefined, fault: (id) => void id };
  const itemOf = (verb, { _index, _id }, source) => {
    const [status, type] = index.fault(_id) ?? [];
    if (status) return { _index, _id, status, error: { type, reason: 'as the test says' } };
    const existed = index.documents.delete(_id);
    if (verb === 'delete')
      return { _index, _id, result: existed ? 'deleted' : 'not_found', status: existed ? 200 : 404 };
    index.documents.set(_id, source);
    return { _index, _id, result: existed ? 'updated' : 'created', status: existed ? 200 : 201 };
  };
  const server = await serverThat(({ method, url, headers, body }) => {
    if (method === 'HEAD') return [index.mappings ? 200 : 404];
    if (method === 'PUT') index.mappings = JSON.parse(body).mappings;
    if (method === 'PUT') return [200, '{"acknowledged":true}'];
    const lines = body.toString().split('\n');
    if (url !== '/_bulk' || headers['content-type'] !== 'application/x-ndjson' || lines.pop() !== '')
      return [400, '{"error":{"type":"illegal_argument_exception"},"status":400}'];
    const items = [];
    while (lines.length > 0) {
      const [[verb, target]] = Object.entries(JSON.parse(lines.shift()));
      items.push({ [verb]: itemOf(verb, target, verb === 'index' && JSON.parse(lines.shift())) });
    }
    return [
      200,
      JSON.stringify({ took: 1, errors: items.some((item) => Object.values(item)[0].error), items }),
    ];
  });
  return Object.assign(index, server);
}
