import { describe, expect, it } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { verifyStore } from '../../../src/service/admin/verify-and-reindex.js';
import { redactRecord } from '../../../src/store/log/redact.js';
import { ENGINES } from '../../support/stores.js';
import {
  agentXml,
  eventXml,
  feedOf,
  field,
  inEntry,
  numbered,
  outcomeXml,
  serveUnt,
  textsOf,
  uuid,
} from '../../support/unt.js';

const ID = uuid(1);
const PATH = `/APP/event/${ID}/`;
const DASHED = 'FEED0000-0000-4000-8000-000000000001';

describe('posting an event', () => {
  it('gets 409 for a known UUID, in any spelling and whatever the content', async () => {
    const { post, stored } = await serveUnt();
    const racing = await Promise.all([post({ id: ID }), post({ id: ID })]);
    expect(racing.map(({ status }) => status).sort()).toEqual([201, 409]);
    const { status, text } = await post({ id: DASHED, type: 'other' });
    expect([status, text]).toEqual([409, `An event with id='${DASHED}' exists.`]);
    expect(await stored()).toHaveLength(1);
  });

  it('keeps the spelling of a UUID, and makes one where there is none', async () => {
    const { post, url } = await serveUnt();
    expect((await post({ id: `urn:uuid:${DASHED}` })).headers.location).toBe(
      `${url}/APP/event/urn:uuid:${DASHED}/`,
    );
    const { text, headers } = await post({ id: '' });
    const [made] = textsOf(text, 'eventIdentifierValue');
    expect(made).toMatch(/^[\da-f]{12}4[\da-f]{19}$/);
    expect(headers.location).toBe(`${url}/APP/event/${made}/`);
  });

  it('reads a bare date as a day in the zone of the collection', async () => {
    const { post, send, get } = await serveUnt({ timezone: 'America/Chicago' });
    const timeIn = ({ text }) => textsOf(text, 'eventDateTime');
    expect(timeIn(await post({ id: ID, time: '2024-03-05' }))).toEqual(['2024-03-05T00:00:00-06:00']);
    expect(timeIn(await get('/APP/event/?start_date=3/5/2024'))).toEqual(['2024-03-05T00:00:00-06:00']);
    expect(timeIn(await send('PUT', PATH, eventXml({ time: '2025' })))).toEqual([
      '2025-01-01T00:00:00-06:00',
    ]);
  });

  it('shows a time in UTC where the zone would carry it out of the calendar', async () => {
    const { post } = await serveUnt({ timezone: 'America/Chicago' });
    const { text } = await post({ time: '0001-01-01T00:00:00Z' });
    expect(textsOf(text, 'eventDateTime')).toEqual(['0001-01-01T00:00:00Z']);
  });

  it('registers a new agent that comes with it, and leaves a known one as it is', async () => {
    const { send, get } = await serveUnt();
    await send('POST', '/APP/agent/', agentXml());
    const body = eventXml() + agentXml({ name: 'Impostor' }) + agentXml({ id: 'new', name: 'New' });
    expect((await send('POST', '/APP/event/', inEntry(body))).status).toBe(201);
    expect(feedOf((await get('/APP/agent/')).text).titles).toEqual(['Bot', 'New']);
  });

  it('gets 409 for the id of a deleted or redacted event', async () => {
    const { post, send, get, scope, store } = await serveUnt();
    await post({ id: ID, type: 'first' });
    expect(textsOf((await send('DELETE', PATH)).text, 'eventType')).toEqual(['first']);
    for (const type of ['first', 'second']) {
      expect(await post({ id: ID, type })).toMatchObject({
        status: 409,
        text: `An event with id='${ID}' exists.`,
      });
      expect((await get(PATH)).status).toBe(404);
    }
    expect((await send('DELETE', PATH)).text).toBe(
      `Unable to Delete. There is no event for identifier ${ID}.\n`,
    );
    await redactRecord(scope, ID, 'personal data');
    expect((await post({ id: ID })).status).toBe(409);
    expect((await verifyStore(store)).problems).toEqual([]);
  });

  it('works in chunks, in UTF-16 and under any media type, up to 2.5 MiB', async () => {
    const { send, post } = await serveUnt();
    const body = eventXml({ detail: 'café 🗄' });
    const answers = [
      await send('POST', '/APP/event/', new Blob([body]).stream()),
      await send('POST', '/APP/event/', Buffer.from(`\ufeff${body}`, 'utf16le')),
      await send('POST', '/APP/event/', body, { 'content-type': 'nonsense' }),
    ];
    for (const { text } of answers)
      expect(text).toContain('<premis:eventDetail>caf&#233; &#128452;</premis:eventDetail>');
    expect((await post({ detail: 'x'.repeat(2.4 * 2 ** 20) })).status).toBe(201);
  });

  it('gets 400 for a larger body', async () => {
    const { app } = await serveUnt();
    const payload = eventXml({ detail: 'x'.repeat(2.5 * 2 ** 20) });
    expect((await app.inject({ method: 'POST', url: '/APP/event/', payload })).statusCode).toBe(400);
  });

  it('goes to the configured collection', async () => {
    const { post, get, scope, stored, url } = await serveUnt({ untCollection: 'coda' });
    await createCollection({ ...scope, collection: 'coda' });
    await post({ id: ID });
    expect((await get(`${PATH}?collection=default`)).text).toContain(
      `href="${url}/event/${ID}/?collection=coda"`,
    );
    expect(await stored()).toEqual([]);
  });

  it('gets a plain 401 once the service has credentials', async () => {
    const { post, store } = await serveUnt();
    await createToken(store, { name: 'ingest', role: 'write' });
    const { status, headers } = await post({});
    expect([status, headers['content-type']]).toEqual([401, 'text/plain']);
  });
});

describe('PUT of an event', () => {
  it('keeps the fields that are absent, and moves the event to the end of the feed', async () => {
    const { post, send, numbers } = await serveUnt();
    await post({ id: ID, detail: 'kept', objects: ['box'], more: outcomeXml('ok', 'note') });
    await post({ id: uuid(2) });
    const shown = async (change) => {
      const { text } = await send('PUT', PATH, eventXml({ type: null, ...change }));
      return [
        'eventType',
        'eventDetail',
        'eventOutcome',
        'eventOutcomeDetailNote',
        'linkingObjectIdentifierValue',
      ].flatMap((name) => textsOf(text, name));
    };
    expect(
      await shown({ id: DASHED, more: field('eventOutcomeInformation', field('eventOutcome', 'bad')) }),
    ).toEqual(['ingestion', 'kept', 'bad', 'note', 'box']);
    expect(await shown({ type: 'audit', more: outcomeXml(undefined, 'later') })).toEqual([
      'audit',
      'kept',
      'bad',
      'later',
      'box',
    ]);
    expect(await numbers('')).toEqual([2, 1]);
  });

  it.each([
    ['<event', 'Invalid request XML.'],
    ['<entry/>', 'Event element missing in request body.'],
    [eventXml({ id: uuid(2) }), `URI-identifier mismatch ("${uuid(2)}" != "${ID}")`],
  ])('refuses %s', async (body, message) => {
    const { post, send } = await serveUnt();
    await post({ id: ID });
    expect(await send('PUT', PATH, body)).toMatchObject({ status: 400, text: message });
  });
});

describe('any route', () => {
  it('answers HEAD with the Atom type and no length', async () => {
    const { post, send } = await serveUnt();
    await post({ id: ID });
    await send('POST', '/APP/agent/', agentXml());
    for (const path of ['/APP/event/', PATH, '/APP/agent/', '/APP/agent/bot/']) {
      const headers = {
        'content-type': 'application/atom+xml',
        'content-length': '0',
        'x-frame-options': 'DENY',
      };
      expect(await send('HEAD', path)).toMatchObject({ status: 200, headers });
    }
  });

  it('redirects a path without its final slash, and stores nothing', async () => {
    const { send, get, stored } = await serveUnt();
    const paths = [
      '/APP',
      '/APP/event',
      '/APP/event/a',
      '/APP/agent',
      '/APP/agent/a',
      '/event',
      '/event/search',
      '/event/a',
      '/agent',
      '/agent/a',
      '/event/find/a/b',
    ];
    for (const path of paths) {
      for (const answer of [await get(`${path}?x=/`), await send('POST', `${path}?x=/`, eventXml())])
        expect([path, answer.status, answer.headers.location]).toEqual([path, 301, `${path}/?x=/`]);
    }
    expect(await stored()).toEqual([]);
  });

  it('begins its links with the configured base', async () => {
    const { post, get } = await serveUnt({ baseUrl: 'https://example.org/log' });
    expect((await post({ id: ID })).headers.location).toBe(`https://example.org/log${PATH}`);
    expect((await get('/APP/event')).headers.location).toBe('/log/APP/event/');
  });

  it.each(['/APP/node/', '/APP/event/a/b/'])('answers the unknown path %s with a plain 404', async (path) => {
    expect(await (await serveUnt()).get(path)).toMatchObject({
      status: 404,
      headers: { 'content-type': 'text/plain' },
    });
  });
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  it('links the pages of a feed, with every parameter where it stood', async () => {
    const { annals, get, url } = await serveUnt({ db: await emptyDatabase() });
    await annals.append(numbered(401, () => ({ objects: [{ value: 'ark:/1/a b' }] })));
    const { titles, links } = feedOf(
      (await get('/APP/event/?x=1&page=2&link_object_id=ark:/1/a%20b&x=2')).text,
    );
    const at = (page) => `${url}/APP/event/?x=2&page=${page}&link_object_id=ark%3A%2F1%2Fa+b`;
    expect(links).toEqual([
      ['self', at(2)],
      ['last', at(3)],
      ['first', at(1)],
      ['previous', at(1)],
      ['next', at(3)],
    ]);
    expect([titles.length, titles[0], titles[199]]).toEqual([200, uuid(201), uuid(400)]);
  });

  it('orders a feed by any column', async () => {
    const { annals, numbers } = await serveUnt({ db: await emptyDatabase() });
    const [one, two, three] = numbered(3, (n) => ({
      type: 'bca'[n - 1],
      dateTime: ['2024-05-01', '2023-01-01', '2024-04-01'][n - 1],
      details: [{ text: 'cba'[n - 1] }],
      ...(n !== 2 && { outcomes: [{ value: 'a-b'[n - 1] }] }),
    }));
    await annals.append([three, two, one]);
    const expected = {
      ordinal: [3, 2, 1],
      event_identifier: [1, 2, 3],
      'event_identifier&start_date=2024': [1, 3],
      event_date_time: [2, 3, 1],
      '-event_date_time': [1, 3, 2],
      '-event_date_time&orderdir=descending': [2, 3, 1],
      event_type: [3, 1, 2],
      'event_type&start_date=2024&orderdir=descending': [1, 3],
      'event_outcome&type=c': [2],
      event_outcome: [2, 1, 3],
      '-event_detail': [1, 2, 3],
    };
    const seen = {};
    for (const query of Object.keys(expected)) seen[query] = await numbers(`orderby=${query}`);
    expect(seen).toEqual(expected);
  });

  it('finds the latest event of a type, the first of a tie, and a whole identifier before a tail', async () => {
    const { post, get } = await serveUnt({ db: await emptyDatabase() });
    const events = [
      ['ark:/1/box', 'http://x/y#Fixity', 2021],
      ['ark:/2/box', 'http://x/y#Fixity', 2021],
      ['ark:/2/box', 'copy', 2022],
      ['urn:box', 'copy', 2023],
      ['ark:/1/lid', 'copy', 2024],
      ['lid', 'copy', 2020],
    ];
    for (const [at, [object, type, year]] of events.entries())
      await post({ id: uuid(at), type, time: `${year}-01-01`, objects: [object] });
    const expected = {
      'box//': 3,
      'box/fixity/': 0,
      'box/x/y%23fix/': 0,
      '2/box//': 2,
      'lid//': 5,
      '%2Flid//': 4,
      'box/virus/': 404,
      'box/': 404,
      '%00//': 404,
    };
    const seen = {};
    for (const path of Object.keys(expected)) {
      const { status, text } = await get(`/event/find/${path}`);
      seen[path] = status === 200 ? Number(textsOf(text, 'title')[0].slice(-12)) : status;
    }
    expect(seen).toEqual(expected);
  });

  it('reads dates and min_ordinal in search.json', async () => {
    const { annals, get } = await serveUnt({ db: await emptyDatabase() });
    await annals.append(numbered(3, (n) => ({ dateTime: `2024-03-0${n + 3}T12:00:00Z` })));
    const found = async (query) =>
      JSON.parse((await get(`/event/search.json?${query}`)).text).feed.entry.map(
        ({ identifier }) => identifier,
      );
    for (const day of ['2024-03-05', '03/05/2024', '03/05/24', 'Mar+5+2024', '5+March,+2024'])
      expect(await found(`start_date=${day}&end_date=${day}`)).toEqual([uuid(2)]);
    expect(await found(`min_ordinal=${(await annals.event(uuid(2))).sequence}`)).toEqual([uuid(2), uuid(1)]);
    expect(await get('/event/search.json?end_date=x')).toMatchObject({
      status: 400,
      text: 'Invalid parameters.\nend_date:\n\tinvalid: Enter a valid date.',
    });
  });

  it('registers, lists, amends and retracts agents', async () => {
    const { send, get } = await serveUnt({ db: await emptyDatabase() });
    for (let n = 30; n >= 10; n -= 1)
      await send('POST', '/APP/agent/', agentXml({ id: `a${n}`, name: `Bot ${n}`, note: 'née' }));
    expect(await send('POST', '/APP/agent/', agentXml({ id: 'a10' }))).toMatchObject({
      status: 409,
      text: 'Conflict with already-existing resource.\n',
    });
    expect(feedOf((await get('/APP/agent/?page=2&x=1')).text).titles).toEqual(['Bot 30']);
    expect(await get('/APP/agent/?page=3')).toMatchObject({
      status: 400,
      text: "That page doesn't exist.\n",
    });

    await send('PUT', '/APP/agent/a10/', agentXml({ id: 'a10', name: 'New', type: 'Personal' }));
    expect((await get('/agent/a10.json')).text).toContain(
      '"name": "New",\n    "note": "n\\u00e9e",\n    "type": "Personal"',
    );
    await send('DELETE', '/APP/agent/a10/');
    expect(await get('/APP/agent/a10/')).toMatchObject({
      status: 404,
      text: "There is no agent for identifier 'a10'.\n",
    });
    expect(
      (await send('POST', '/APP/agent/', agentXml({ id: 'a10', name: 'Bot 10', note: 'née' }))).status,
    ).toBe(201);
  });
});

it('shows events that came another way: without a date, with a range, or under two spellings of one UUID', async () => {
  const { annals, get } = await serveUnt();
  const [plain] = numbered(1, () => ({ dateTime: '2024-01-01T00:00:00Z/2024-01-02T00:00:00Z' }));
  await annals.append([
    plain,
    { kind: 'event', identifier: { value: DASHED }, type: 'twin' },
    { kind: 'event', identifier: { value: 'e7' }, type: 'local' },
  ]);
  const types = await Promise.all(
    [ID, DASHED, 'e7'].map(async (id) => textsOf((await get(`/APP/event/${id}/`)).text, 'eventType')[0]),
  );
  expect(types).toEqual(['ingestion', 'twin', 'local']);
  expect(textsOf((await get('/APP/event/')).text, 'eventDateTime')).toEqual([
    plain.dateTime,
    'UNKNOWN/UNKNOWN',
    'UNKNOWN/UNKNOWN',
  ]);
});

it('lets only an admin bring back a deleted agent, here and in the API', async () => {
  const { send, store, annals } = await serveUnt();
  await send('POST', '/APP/agent/', agentXml());
  await send('DELETE', '/APP/agent/bot/');
  const as = async (role) => ({ authorization: `Bearer ${await createToken(store, { name: role, role })}` });
  const [writer, admin] = [await as('write'), await as('admin')];
  expect(await send('POST', '/APP/agent/', agentXml(), writer)).toMatchObject({
    status: 409,
    text: 'Conflict with already-existing resource.\n',
  });
  const agent = { identifiers: [{ type: 'local', value: 'bot' }], names: ['Bot'], type: 'Software' };
  const json = { ...writer, 'content-type': 'application/json' };
  const { status, text } = await send('POST', '/api/v1/agents', JSON.stringify(agent), json);
  expect([status, JSON.parse(text).code]).toEqual([409, 'retracted']);
  expect((await annals.agents()).agents).toEqual([]);
  expect((await send('POST', '/APP/agent/', agentXml(), admin)).status).toBe(201);
});

it.each(['/APP/event/%zz/', '/event/find/%ff//', '/agent/%.json'])(
  'refuses the undecodable path %s in plain text',
  async (path) => {
    const { status, headers } = await (await serveUnt()).get(path);
    expect([status, headers['content-type']]).toEqual([400, 'text/plain']);
  },
);
