import { expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/client/connect.js';
import { serverThat, SIGN_IN_PAGE } from '../support/destinations.js';
import { collect } from '../support/formats.js';
import { eventsFile, numbered, uuid } from '../support/logs.js';

const WRITES = [
  (remote) => remote.record(numbered(1)),
  (remote) => remote.import(eventsFile([numbered(1)])),
  (remote) => remote.amend(uuid(1), numbered(1)),
  (remote) => remote.retract(uuid(1)),
  (remote) => remote.registerAgent({ name: 'tool' }),
];
const STREAMS = [(remote) => collect(remote.log()), (remote) => collect(remote.export())];

test.each([
  ['a sign-in page', [200, SIGN_IN_PAGE, { 'content-type': 'text/html' }], [...WRITES, ...STREAMS]],
  ['a page with no media type', [200, `${SIGN_IN_PAGE}\n`], [...WRITES, ...STREAMS]],
  ['a redirect', [302, '', { location: '/login' }], [...WRITES, ...STREAMS]],
  ["a gateway's JSON", [200, '{"login":"/login"}', { 'content-type': 'application/json' }], WRITES],
])('%s is no answer of Annals', async (_, page, calls) => {
  const remote = await connect((await serverThat(() => page)).url);
  onTestFinished(() => remote.close());
  for (const call of calls)
    await expect(call(remote), String(call)).rejects.toMatchObject({ code: 'unexpected-answer' });
});
