import { expect, test } from 'vitest';
import { parseVerifierKey } from '../../../src/proof/note.js';
import { checkProof } from '../../../src/proof/saved-proof.js';
import { linesOf, numbered, range, uuid } from '../../support/logs.js';
import { serveScratch } from '../../support/server.js';

async function serving() {
  const served = await serveScratch();
  await served.annals.record(range(1, 5).map((n) => numbered(n)));
  const get = (path) => fetch(`${served.url}/api/v1${path}`);
  return { ...served, get, text: async (path) => (await get(path)).text() };
}

test('a harvester follows the log from where it left off', async () => {
  const { text, scope } = await serving();
  const lines = (await linesOf(scope)).map((line) => `${line}\n`);
  expect([await text('/log'), await text('/log?after=1&limit=2'), await text('/log?after=5')]).toEqual([
    lines.join(''),
    lines[1] + lines[2],
    '',
  ]);
});

test("an auditor checks the service's proofs with its verifier key", async () => {
  const { text, annals } = await serving();
  const earlier = await text('/checkpoint');
  const { verifierKey, note } = JSON.parse(await text('/checkpoint?format=json'));
  expect(note).toBe(earlier);
  await annals.record(numbered(6));
  const verifier = parseVerifierKey(verifierKey);
  expect(checkProof(await text(`/events/${uuid(2)}/proof`), verifier)).toMatchObject({
    sequence: 2,
    head: { size: 6 },
  });
  expect(checkProof(await text(`/events/${uuid(2)}/proof?size=5`), verifier, earlier)).toMatchObject({
    head: { size: 5 },
  });
  expect(checkProof(await text('/consistency?from=5'), verifier, earlier)).toMatchObject({
    from: 5,
    head: { size: 6 },
  });
});

test.each([
  ['/log?after=-1', 400, 'invalid-parameter'],
  ['/log?after=1e30', 400, 'invalid-number'],
  ['/log?collection=none', 404, 'unknown-collection'],
  ['/consistency', 400, 'invalid-number'],
  ['/consistency?from=4&to=3', 400, 'invalid-number'],
  ['/consistency?from=6', 409, 'log-truncated'],
  [`/events/${uuid(9)}/proof`, 404, 'not-found'],
])('%s is refused with %i', async (path, status, code) => {
  const { get } = await serving();
  expect(await (await get(path)).json()).toMatchObject({ status, code });
});
