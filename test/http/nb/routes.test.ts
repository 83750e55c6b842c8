import { describe, expect, it } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { listAgents } from '../../../src/service/events/agents.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { serveScratch } from '../../support/server.js';

const AGENT = { agentName: 'Scanner', agentType: 'hardware', agentVersion: '2', agentNote: 'På loftet' };
const EVENT = { eventDateTime: '2024-03-05T10:00:00+01:00', eventType: 'capture', outcome: 'success' };
const PAYLOAD = { agent: AGENT, ...EVENT };

async function serveNb(prefix = '/v1') {
  const { url, scope, store } = await serveScratch();
  const contract = { ...scope, collection: 'c1' };
  await createCollection(contract);
  async function send(method, path, payload, token) {
    const response = await fetch(`${url}${prefix}/contracts/${path}`, {
      method,
      body: typeof payload === 'object' ? JSON.stringify(payload) : payload,
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
    });
    const text = await response.text();
    return { status: response.status, body: text && JSON.parse(text) };
  }
  return {
    url,
    store,
    contract,
    send,
    post: (payload, submission = 's1') => send('POST', `c1/submissions/${submission}/events`, payload),
    list: async (submission = 's1') => (await send('GET', `c1/submissions/${submission}/events`)).body.events,
  };
}

describe.each(['/v1', '/dps-submission/v1'])('below %s', (prefix) => {
  it('takes both shapes, and lists a submission oldest first in the newer', async () => {
    const { post, list } = await serveNb(prefix);
    const { agentNote, ...agent } = AGENT;
    const older = {
      ...EVENT,
      eventDateTime: '2023-01-01T00:00:00Z',
      fileRef: { relativePath: 'a/b.tif' },
      outcomeDetail: 'fine',
    };
    expect(await post(PAYLOAD)).toEqual({ status: 204, body: '' });
    expect((await post({ agent: { ...agent, agentNotes: agentNote }, event: older })).status).toBe(204);
    expect(await list()).toEqual([{ agent: AGENT, ...older }, PAYLOAD]);
    expect(await list('s2')).toEqual([]);
  });

  it('takes a body under any media type, and lists as plain JSON', async () => {
    const events = `${(await serveNb(prefix)).url}${prefix}/contracts/c1/submissions/s1/events`;
    const posting = { method: 'POST', body: JSON.stringify(PAYLOAD), headers: { 'content-type': 'json' } };
    expect((await fetch(events, posting)).status).toBe(204);
    expect((await fetch(events)).headers.get('content-type')).toBe('application/json; charset=utf-8');
  });

  it('refuses an undecodable path and an empty list in its own shape', async () => {
    const { post } = await serveNb(prefix);
    expect(await post(PAYLOAD, '%zz')).toMatchObject({
      status: 400,
      body: { error: { code: 'bad-request' } },
    });
    expect((await post([])).body.error.message).toBe('No events were sent. Send at least one.');
  });

  it('takes no events once the submission is finalized', async () => {
    const { send, post, list } = await serveNb(prefix);
    await post(PAYLOAD);
    const finalized = { status: 200, body: { contractId: 'c1', submissionId: 's1', finalized: true } };
    expect(await send('POST', 'c1/submissions/s1/finalize')).toEqual(finalized);
    expect(await send('POST', 'c1/submissions/s1/finalize')).toEqual(finalized);
    expect(await post({ ...PAYLOAD, eventType: 'transfer' })).toMatchObject({
      status: 409,
      body: { error: { code: 'package-finalized' } },
    });
    expect(await list()).toEqual([PAYLOAD]);
    expect((await post(PAYLOAD, 's2')).status).toBe(204);
  });
});

it('stores a retry once, and registers an agent for each name, type, version and notes', async () => {
  const { post, list, contract } = await serveNb();
  const reworded = { ...PAYLOAD, agent: { ...AGENT, agentNote: 'I kjelleren' } };
  await post(PAYLOAD);
  await post({ events: [PAYLOAD, reworded] });
  await post(PAYLOAD, 's2');
  expect(await list()).toEqual([PAYLOAD, reworded]);
  expect((await listAgents(contract)).agents.map(({ notes }) => notes)).toEqual([
    ['På loftet'],
    ['I kjelleren'],
  ]);
});

it.each([
  ['a type that NB lacks', { ...PAYLOAD, eventType: 'ingestion' }],
  ['a file event without a file', { ...PAYLOAD, eventType: 'filename change' }],
  ['a time without a zone', { ...PAYLOAD, eventDateTime: '2024-03-05T10:00:00' }],
  ['an unknown member', { ...PAYLOAD, colour: 'red' }],
  ['an agent of an unknown type', { ...PAYLOAD, agent: { ...AGENT, agentType: 'robot' } }],
  ['no agent', EVENT],
  ['one bad event among good ones', [PAYLOAD, { ...PAYLOAD, outcome: '' }]],
  ['an object for text', { ...PAYLOAD, eventDetail: {} }],
  ['broken JSON', '{"agent":'],
  ['null', 'null'],
  ['an empty list', []],
  ['no body', undefined],
])('refuses %s in a collection of any profile, and stores nothing', async (_, payload) => {
  const { post, list, contract } = await serveNb();
  const { status, body } = await post(payload);
  expect([status, Object.keys(body.error)]).toEqual([400, ['code', 'message', 'details']]);
  expect(body.error.details).toContainEqual(
    expect.objectContaining({ code: body.error.code, message: body.error.message }),
  );
  expect([await list(), (await listAgents(contract)).agents]).toEqual([[], []]);
});

it("grants rights by contract, and refuses in NB's shape", async () => {
  const { send, store } = await serveNb();
  const token = (role, collections) =>
    createToken(store, { name: `${role}-${collections}`, role, collections });
  const [reader, writer, stranger, admin] = [
    await token('read', ['c1']),
    await token('write', ['c1']),
    await token('write', ['default']),
    await token('admin'),
  ];
  const answers = [];
  for (const [path, bearer] of [
    ['c1/submissions/s/events', undefined],
    ['c1/submissions/s/events', reader],
    ['c1/submissions/s/events?collection=default', stranger],
    ['c1/submissions/s/finalize', reader],
    ['c1/submissions/s/events', writer],
    ['c9/submissions/s/events', admin],
    ['c1/submissions/%20/events', admin],
    ['c1/submissions/s/files', admin],
  ]) {
    const { status, body } = await send('POST', path, PAYLOAD, bearer);
    answers.push([status, body.error?.code]);
  }
  expect(answers).toEqual([
    [401, 'credentials-required'],
    [403, 'not-allowed'],
    [403, 'not-allowed'],
    [403, 'not-allowed'],
    [204, undefined],
    [404, 'unknown-collection'],
    [400, 'invalid-parameter'],
    [404, 'no-route'],
  ]);
});

it('guesses no encoding, and names its warnings in a header', async () => {
  const { url, list } = await serveNb();
  const post = (payload, encoding) =>
    fetch(`${url}/v1/contracts/c1/submissions/s1/events`, {
      method: 'POST',
      body: Buffer.from(JSON.stringify(payload), encoding),
    });
  const refused = await post(PAYLOAD, 'latin1');
  expect([refused.status, (await refused.json()).error.code]).toEqual([400, 'invalid-encoding']);
  expect(await list()).toEqual([]);
  expect((await post(PAYLOAD, 'utf8')).headers.get('annals-warnings')).toBeNull();
  const warned = await post({ ...PAYLOAD, fileRef: { relativePath: 'a.tif', fileId: '7' } }, 'utf8');
  expect([warned.status, warned.headers.get('annals-warnings')]).toEqual([204, 'file-id-ignored']);
});
