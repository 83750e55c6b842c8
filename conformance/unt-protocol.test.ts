/** Replays the requests behind the answers that were recorded from the UNT service, and compares them as text. */
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fileSource } from '../src/formats/source.js';
import { importSource } from '../src/service/events/import/import.js';
import { agentXml, feedOf, serveUnt, textsOf } from '../test/support/unt.js';
import { shared } from './support/shared.js';

const BASE = 'http://events.example.org';
const SITE = { timezone: 'America/Chicago', baseUrl: BASE };
const recorded = (name) => readFileSync(shared('specs/unt-responses', name), 'utf8');

/** Each request of the index, with the status, headers and body of its answer. */
function exchanges() {
  const blocks = recorded('INDEX.txt').matchAll(
    /^(GET|POST) (\S+)\n +(\d+); Content-Type: (.*?)(?:; Location: (\S+))?\n +body: (.*)$/gm,
  );
  return [...blocks].map(([, method, path, status, type, location, body]) => ({
    method,
    path,
    status: Number(status),
    type,
    location,
    text: /^['"]/.test(body)
      ? body.slice(1, -1).replaceAll('\\n', '\n').replaceAll('\\t', '\t')
      : recorded(body),
  }));
}

/** The recording was made in 2026, and no event in it is that late. */
const withoutNow = (text) =>
  text.replace(/<updated>(?!2024)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{6})?-0[56]:00</g, '<updated>now<');

/** The recorded answer, with the differences that docs/unt.md lists. */
function amended({ method, path, ...answer }) {
  let { text, type } = answer;
  if (answer.status === 404) type = 'text/plain';
  text = text
    .replace(/<id>(Sum Bot|sumbot)</, `<id>${BASE}/APP/agent/sumbot/<`)
    .replace(/<id>([\da-f]{32})</, `<id>${BASE}/APP/event/$1/<`)
    .replace('<service>', '<service xmlns="http://www.w3.org/2007/app">')
    .replace(/ +<collection href="[^"]*\/(node|bag|queue)\/">[^]*?<\/collection>\n/g, '');
  // Only the first event was sent with an agent role.
  const role = /<premis:linkingAgentRole>.*/.exec(recorded('event-post-request.xml'))[0];
  if (path === '/APP/event/')
    text = text.replace(/( +)<premis:linkingAgentIdentifierValue>.*\n/, `$&$1${role}\n`);
  return { request: `${method} ${path}`, ...answer, type, text: withoutNow(text) };
}

describe('the recorded exchanges', () => {
  it('get the same answers, apart from the listed differences', async () => {
    const { send, get } = await serveUnt(SITE);
    const [seen, wanted] = [[], []];
    for (const exchange of exchanges()) {
      const { method, path } = exchange;
      // The other two events were posted at this point. Their own entries serve as the requests.
      for (const name of path === '/APP/' ? ['event-entry.xml', 'event-find.xml'] : [])
        await send('POST', '/APP/event/', recorded(name));
      if (path.endsWith('event_type=other')) continue;
      const agent = agentXml({ id: 'sumbot', name: 'Sum Bot', note: 'Runs nightly' });
      const body =
        method === 'GET' ? undefined : path === '/APP/agent/' ? agent : recorded('event-post-request.xml');
      const { status, headers, text } = await send(method, path, body);
      seen.push({
        request: `${method} ${path}`,
        status,
        type: headers['content-type'],
        location: headers.location,
        text: withoutNow(text),
      });
      wanted.push(amended(exchange));
    }
    expect(seen).toHaveLength(16);
    expect(seen).toEqual(wanted);
    expect(JSON.parse((await get('/event/search.json?event_type=other')).text).feed.entry).toEqual([]);
  });
});

describe("the examples of UNT's overview", () => {
  const example = (name) => readFileSync(shared('profile-cases/unt', name));

  it('event.xml posts as it stands', async () => {
    const { send, get } = await serveUnt(SITE);
    const id = 'e8ee3b1a8c9e4a5daf0a1e0446383d90';
    const { status, headers, text } = await send('POST', '/APP/event/', example('event.xml'));
    expect([status, headers.location]).toEqual([201, `${BASE}/APP/event/${id}/`]);
    expect(textsOf(text, 'eventDateTime')).toEqual(['2011-01-25T10:39:49-06:00']);
    expect(textsOf(text, 'eventOutcomeDetailNote')).toEqual([
      'Checking content after cache server migration',
    ]);
    expect(feedOf((await get('/APP/event/?link_object_id=ark:/67531/meta106w')).text).titles).toEqual([id]);
  });

  it('agent.xml posts as it stands', async () => {
    const { send, get } = await serveUnt(SITE);
    expect(await send('POST', '/APP/agent/', example('agent.xml'))).toMatchObject({
      status: 201,
      headers: { location: 'MigrateSuccess/' },
    });
    expect(textsOf((await get('/APP/agent/')).text, 'agentType')).toEqual(['softw']);
  });
});

it('serves an imported dump as the old service did, with the same identifiers and times added', async () => {
  const { scope, get } = await serveUnt(SITE);
  await importSource(scope, fileSource(shared('specs/unt-responses/dumpdata.json')));
  // A dump cuts its times to milliseconds.
  const cut = (text) => text.replace(/(\.\d{3})\d{3}-/g, '$1000-');
  expect(withoutNow((await get('/APP/event/')).text)).toBe(withoutNow(cut(recorded('event-feed.xml'))));
  expect((await get('/agent/sumbot.json')).text).toBe(recorded('agent.json'));
  const events = JSON.parse(recorded('dumpdata.json')).filter(({ model }) => model.endsWith('.event'));
  const added = [];
  for (const { fields } of events)
    added.push(...textsOf((await get(`/APP/event/${fields.event_identifier}/`)).text, 'updated'));
  expect(added).toEqual(['458', '573', '650'].map((part) => `2026-12-21T03:55:33.${part}000-06:00`));
});
