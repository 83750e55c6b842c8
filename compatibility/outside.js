// A server on loopback that stands for a search index, a triple store and PRONOM's downloads.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import oxigraph from 'oxigraph';
import { collect } from './session.js';

const RELEASES = {
  latest_signature: { location: '/pronom/binary.xml' },
  latest_container_signature: { location: '/pronom/container.xml' },
};

export async function startOutside(folder) {
  let [documents, triples] = [{}, new oxigraph.Store()];

  function bulk(body) {
    const [lines, items] = [body.trimEnd().split('\n'), []];
    while (lines.length > 0) {
      const [[verb, { _index, _id }]] = Object.entries(JSON.parse(lines.shift()));
      documents[`${_index}/${_id}`] = verb === 'delete' ? 'deleted' : JSON.parse(lines.shift());
      items.push({ [verb]: { status: 200 } });
    }
    return JSON.stringify({ errors: false, items });
  }

  function answer(path, body) {
    if (path === '/_bulk') return bulk(body);
    if (path === '/update') return void triples.update(body);
    if (path === '/releases.json') return JSON.stringify(RELEASES);
    return Object.values(RELEASES).some(({ location }) => location === path)
      ? readFileSync(join(folder, path))
      : '{}';
  }

  const server = createServer(async (request, response) => {
    const body = Buffer.concat(await collect(request)).toString();
    try {
      const text = answer(request.url, body);
      response.writeHead(text ? 200 : 204, text ? { 'content-type': 'application/json' } : {}).end(text);
    } catch (thrown) {
      response.writeHead(400).end(String(thrown));
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    /** What has been pushed since the last call. Blank nodes lose their labels, which the store makes up. */
    takePushed() {
      const pushed = {
        documents,
        triples: triples
          .match()
          .map((quad) => String(quad).replace(/_:\w+/g, '_:'))
          .sort(),
      };
      [documents, triples] = [{}, new oxigraph.Store()];
      return { ...pushed, count: Object.keys(pushed.documents).length };
    },
    close: () => server.close().closeAllConnections(),
  };
}
