import { describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../src/client/connect.js';
import { annals as command } from '../../support/command.js';
import { ENGINES, holdLock } from '../../support/stores.js';
import { agentXml, eventXml, serveUnt, uuid } from '../../support/unt.js';

const ROUTES = [
  { path: `/api/v1/events/${uuid(1)}`, body: (word) => JSON.stringify({ type: word }), removed: 204 },
  { path: '/api/v1/agents/bot', body: (word) => JSON.stringify({ names: [word] }), removed: 204 },
  { path: `/APP/event/${uuid(1)}/`, body: (word) => eventXml({ type: word }), removed: 200 },
  { path: '/APP/agent/bot/', body: (word) => agentXml({ name: word }), removed: 200 },
];

async function serve(db) {
  const served = await serveUnt({ db });
  await served.post({ id: uuid(1) });
  await served.send('POST', '/APP/agent/', agentXml());
  return {
    ...served,
    tagOf: async (path) => (await served.get(path)).headers.etag,
    status: async (method, path, tag, body) =>
      (await served.send(method, path, body, { 'if-match': tag })).status,
  };
}

test.each(ROUTES)(
  '$path is changed only in the version that If-Match names',
  async ({ path, body, removed }) => {
    const { send, get, tagOf, status, annals } = await serve();
    const first = await tagOf(path);
    expect(await status('PUT', path, first ?? '"none"', body('one'))).toBe(200);
    const { entries } = await annals.info();
    expect(await status('PUT', path, first ?? '"none"', body('two'))).toBe(412);
    const tag = await tagOf(path);
    expect([tag, (await send('HEAD', path)).headers.etag]).toEqual([`"${entries}"`, `"${entries}"`]);

    for (const wrong of [
      first,
      `W/${tag}`,
      tag.slice(1, -1),
      `"0${entries}"`,
      `"a,${tag}"`,
      '"*"',
      `${first}, "x"`,
      '',
    ]) {
      const statuses = [await status('PUT', path, wrong, body('two')), await status('DELETE', path, wrong)];
      expect([wrong, ...statuses]).toEqual([wrong, 412, 412]);
    }
    expect(await status('GET', path, first)).toBe(412);
    expect(await status('PUT', path, first, '<')).toBe(412);
    expect((await annals.info()).entries).toBe(entries);

    expect(await status('PUT', path, `"a,b", W/"1",, ${tag} ,${first}`, body('three'))).toBe(200);
    expect(await status('PUT', path, '*', body('four'))).toBe(200);
    expect((await send('PUT', path, body('five'))).status).toBe(200);
    expect((await get(path)).text).toContain('five');
    expect(await status('DELETE', path, await tagOf(path))).toBe(removed);
    expect(await status('DELETE', path, '*')).toBe(404);
  },
);

test('each format of an event has its own tag, and any of them names the version', async () => {
  const { tagOf, status } = await serve();
  const [{ path, body }] = ROUTES;
  const tag = await tagOf(`${path}?format=premis3`);
  expect(tag).toBe((await tagOf(path)).replace(/"$/, '-premis3"'));
  expect([await status('PUT', path, tag, body('a')), await status('PUT', path, tag, body('b'))]).toEqual([
    200, 412,
  ]);
});

test('the OpenAPI description has If-Match, 412 and ETag', async () => {
  const { paths } = JSON.parse((await (await serve()).get('/docs/json')).text);
  for (const path of ['/api/v1/events/{id}', '/api/v1/agents/{id}']) {
    expect(paths[path].get.responses[200].headers).toHaveProperty('ETag');
    for (const { parameters, responses } of [paths[path].put, paths[path].delete]) {
      expect(parameters).toContainEqual(
        expect.objectContaining({ in: 'header', name: 'If-Match', required: false }),
      );
      expect(responses).toHaveProperty('412');
    }
  }
});

test.each(['open', 'connect'])('the library takes ifSequence through %s', async (way) => {
  const served = await serve();
  const annals = way === 'open' ? served.annals : await connect(served.url);
  if (way === 'connect') onTestFinished(() => annals.close());
  const refused = (change) =>
    expect(change).rejects.toMatchObject({ kind: 'conflict', code: 'changed-meanwhile' });
  const [event, agent] = [await annals.event(uuid(1)), await annals.agent('bot')];
  const [asRead, agentAsRead] = [{ ifSequence: event.sequence }, { ifSequence: agent.sequence }];
  const { record } = await annals.amend(event.id, { type: 'one' }, asRead);
  const amended = await annals.amendAgent('bot', { names: ['One'] }, agentAsRead);
  await refused(annals.amend(event.id, { type: 'two' }, asRead));
  await refused(annals.retract(event.id, asRead));
  await refused(annals.retract(event.id, { ifSequence: [] }));
  await refused(annals.amendAgent('bot', { names: ['Two'] }, agentAsRead));
  await refused(annals.retractAgent('bot', agentAsRead));
  await annals.retract(event.id, { ifSequence: [event.sequence, record.sequence] });
  await annals.retractAgent('bot', { ifSequence: amended.record.sequence });
  expect([await annals.count(), (await annals.agents()).agents]).toEqual([0, []]);
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('of several writes that name one version at once, one is made', async () => {
    const { tagOf, status } = await serve(await emptyDatabase());
    for (const { path, body } of ROUTES) {
      const tag = (await tagOf(path)) ?? '"none"';
      const words = ['a', 'b', 'c', 'd'].map((letter) => letter + path.length);
      const statuses = await Promise.all(words.map((word) => status('PUT', path, tag, body(word))));
      expect(statuses.sort()).toEqual([200, 412, 412, 412]);
    }
  });
});

test('"agent set" keeps a change that was made between its read and its write', async () => {
  const { app, url, store, annals } = await serve();
  const release = await holdLock(store);
  const other = annals.amendAgent('bot', { ...(await annals.agent('bot')), version: '2' });
  const put = new Promise((resolve) =>
    app.server.on('request', ({ method }) => method === 'PUT' && resolve()),
  );
  const set = command(['agent', 'set', 'bot', '--note', 'Runs nightly', '--server', url]);
  await Promise.race([put, set]);
  await Promise.all([release(), other]);
  expect((await set).status).toBe(0);
  expect(await annals.agent('bot')).toMatchObject({ version: '2', notes: ['Runs nightly'] });
});
