import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { serveScratch } from '../test/support/server.js';
import { shared } from './support/shared.js';

it("takes 26 of NB's 27 examples, and lists them as they were sent", async () => {
  const { url } = await serveScratch();
  const file = JSON.parse(readFileSync(shared('profile-cases/nb/examples.json'), 'utf8'));
  const refused = [];
  for (const [at, payload] of (file.events ?? file).entries()) {
    const route = `${url}/dps-submission/v1/contracts/default/submissions/s${at}/events`;
    const { status } = await fetch(route, { method: 'POST', body: JSON.stringify(payload) });
    const { events } = await (await fetch(route)).json();
    if (status !== 204) {
      refused.push({ place: at + 1, status, events });
      continue;
    }
    const { eventType, eventDateTime, outcome } = payload.event ?? payload;
    expect(events).toMatchObject([
      { agent: { agentName: payload.agent.agentName }, eventType, eventDateTime, outcome },
    ]);
  }
  expect(file.events ?? file).toHaveLength(27);
  expect(refused).toEqual([{ place: 9, status: 400, events: [] }]);
});
