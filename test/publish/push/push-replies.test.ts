import { describe, expect, test } from 'vitest';
import {
  INDEX_NAMES,
  proxyTo,
  searchIndex,
  serverThat,
  SIGN_IN_PAGE,
  tripleStore,
} from '../../support/destinations.js';
import { numbered } from '../../support/logs.js';
import { refusalCodes } from '../../support/problems.js';
import { push } from '../../support/push.js';
import { openScratch } from '../../support/stores.js';

const typed = (type, body, status = 200) => [status, body, { 'content-type': type }];
const html = (body) => typed('text/html;charset=utf-8', body);
const json = (value) => typed('application/json', JSON.stringify(value));
const BLAZEGRAPH =
  '<html><head><title>blazegraph</title\n></head\n><body<p>totalElapsed=8ms, elapsed=4ms</p\n><hr>';
const REFUSED = { complete: false, sent: 0, position: 0, problems: [{ code: 'destination-refused' }] };

async function oneEvent() {
  const { annals, scope } = await openScratch();
  await annals.record(numbered(1, { detail: 'Update succeeded' }));
  return scope;
}

describe.each([
  ['sparql', tripleStore],
  ['elasticsearch', searchIndex],
])('--%s', (flag, realServer) => {
  test.each([
    ['a sign-in page', html(SIGN_IN_PAGE)],
    ['a page with no media type', [200, SIGN_IN_PAGE]],
    ['a fragment of a page', html('<p>Back soon')],
    ['a redirect', [302, '', { location: '/login' }]],
    ['a "see other"', [303, SIGN_IN_PAGE, { location: '/login' }]],
    ['a request to sign in as text', typed('text/plain', 'Please sign in')],
    ['a request to sign in as JSON', json({ login: '/login' })],
    ['an empty 202', [202]],
    ['an empty page', html('')],
  ])('takes %s for no success, and the next push sends everything', async (_, page) => {
    const [scope, real] = [await oneEvent(), await realServer()];
    let isShut = true;
    const gate = await proxyTo(real.url, undefined, () => (isShut ? page : undefined));
    const summary = await push(scope, { [flag]: gate.url });
    expect(summary).toMatchObject(REFUSED);
    expect(summary.problems[0].message).toContain('wants a sign-in');
    isShut = false;
    expect(await push(scope, { [flag]: gate.url })).toMatchObject({ complete: true, sent: 1, position: 1 });
  });

  test.each([
    [401, true],
    [404, false],
    [503, false],
  ])('after a %i, advice about credentials is %s', async (status, isAdvised) => {
    const server = await serverThat(() => [status]);
    const { problems } = await push(await oneEvent(), { [flag]: server.url, sleep: async () => {} });
    expect(problems.at(-1).message.includes('credentials')).toBe(isAdvised);
  });
});

describe('a triple store', () => {
  /** Oxigraph does the work, and `reply` stands in for its 204. */
  async function pushAnswered(reply) {
    const gate = await proxyTo((await tripleStore()).url, (request, { status }) =>
      status === 204 ? (reply.call?.(null, request) ?? reply) : undefined,
    );
    return push(await oneEvent(), { sparql: gate.url });
  }

  test.each([
    [
      'Fuseki in HTML',
      html(
        '<html>\n<head>\n</head>\n<body>\n<h1>Success</h1>\n<p>\nUpdate succeeded\n</p>\n</body>\n</html>\n',
      ),
    ],
    ['Fuseki in JSON', json({ statusCode: 200, message: 'Update succeeded' })],
    [
      'Blazegraph',
      html(
        `${BLAZEGRAPH}<p>COMMIT: totalElapsed=15ms, commitTime=1651761749071, mutationCount=1</p\n></html\n>`,
      ),
    ],
    [
      'Virtuoso',
      html(
        '<table class="sparql"><tr><td>Insert into &lt;urn:g&gt;, 9 (or less) triples -- done</td></tr></table>',
      ),
    ],
    ['an empty page', html('')],
    ['a store with words of its own', typed('text/plain', 'Stored')],
    ['a store with JSON of its own', json([{ type: 'Commit', totalElapsedMillis: 3 }])],
  ])('is believed when it answers like %s', async (_, reply) => {
    expect(await pushAnswered(reply)).toMatchObject({ complete: true, sent: 1 });
  });

  test.each([
    ["Blazegraph's abort", html(`${BLAZEGRAPH}<p>ABORT</p><pre>java.io.IOException</pre></html>`)],
    ['an error in JSON', json({ error: 'read-only' })],
    ["a firewall's page that quotes the request", ({ body }) => html(`<html>Blocked: ${body}</html>`)],
  ])('is not believed when its 200 holds %s', async (_, reply) => {
    expect(await pushAnswered(reply)).toMatchObject(REFUSED);
  });
});

test('an index name is counted in bytes, and keeps to the rules of OpenSearch', async () => {
  const [scope, server] = [await oneEvent(), await searchIndex()];
  for (const index of INDEX_NAMES.bad)
    expect(await refusalCodes(push(scope, { elasticsearch: server.url, index })), index).toEqual([
      'invalid-option',
    ]);
  expect(server.requests).toEqual([]);
  for (const index of INDEX_NAMES.good)
    expect((await push(scope, { elasticsearch: server.url, index })).complete, index).toBe(true);
});
