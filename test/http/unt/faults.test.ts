/** The sixteen faults of the original service, and what Annals does in their place. */
import { describe, expect, it } from 'vitest';
import { parseTree } from '../../../src/formats/xml/tree.js';
import { createToken } from '../../../src/service/access/tokens.js';
import { versionsOf } from '../../../src/service/events/versions.js';
import {
  agentXml,
  eventXml,
  feedOf,
  field,
  inEntry,
  link,
  numbered,
  outcomeXml,
  PREMIS_2,
  serveUnt,
  textsOf,
  uuid,
} from '../../support/unt.js';

const ID = uuid(1);
const PATH = `/APP/event/${ID}/`;

describe('fault 1: silent loss', () => {
  it('keeps every agent, role, outcome, note and extension, and the offset', async () => {
    const { post, get, stored } = await serveUnt();
    const more =
      outcomeXml('ok', 'first') +
      field(
        'eventOutcomeInformation',
        field('eventOutcome', 'slow') +
          field(
            'eventOutcomeDetail',
            `direct${field('eventOutcomeDetailExtension', '<größe xmlns="urn:x">é</größe>')}`,
          ),
      ) +
      link('linkingAgent', 'a', { role: 'executor' }) +
      link('linkingAgent', 'b', { role: 'approver' });
    expect((await post({ id: ID, time: '2024-07-05T10:00:00+05:30', more })).status).toBe(201);
    const { text } = await get(PATH);
    expect(textsOf(text, 'linkingAgentIdentifierValue')).toEqual(['a', 'b']);
    expect(textsOf(text, 'linkingAgentRole')).toEqual(['executor', 'approver']);
    expect(textsOf(text, 'eventOutcome')).toEqual(['ok', 'slow']);
    expect(textsOf(text, 'eventOutcomeDetailNote')).toEqual(['first', 'direct']);
    expect(textsOf(text, 'größe')).toEqual(['é']);
    expect((await stored())[0].dateTime).toBe('2024-07-05T10:00:00+05:30');
  });

  it('keeps an identifier that is no UUID, and makes an event of each such post', async () => {
    const { post, get, stored, url } = await serveUnt();
    const answers = await Promise.all([post({ id: 'TEMP' }), post({ id: 'TEMP' }), post({ id: 'TEMP' })]);
    const paths = answers.map(({ headers }) => headers.location.slice(url.length));
    expect(new Set(paths).size).toBe(3);
    for (const path of paths) {
      expect(path).toMatch(/^\/APP\/event\/[\da-f]{32}\/$/);
      expect(textsOf((await get(path)).text, 'eventIdentifierValue')).toEqual(['TEMP']);
    }
    expect(await stored()).toHaveLength(3);
  });
});

it('fault 2: gives each link its own object type and role', async () => {
  const { post, get } = await serveUnt();
  await post({ more: link('linkingObject', 'box', { type: 'ARK', role: 'source' }) });
  await post({ more: link('linkingObject', 'box', { type: 'URL', role: 'outcome' }) });
  const { text } = await get('/APP/event/');
  expect(textsOf(text, 'linkingObjectIdentifierType')).toEqual(['ARK', 'URL']);
  expect(textsOf(text, 'linkingObjectRole')).toEqual(['source', 'outcome']);
});

it('fault 3: stores an empty role, a missing type and a long object whole, and takes its own output', async () => {
  const [first, second] = [await serveUnt(), await serveUnt()];
  const long = 'x'.repeat(300);
  const more =
    link('linkingObject', 'a', { role: '' }) +
    field('linkingObjectIdentifier', field('linkingObjectIdentifierValue', 'b'));
  const { status, text } = await first.post({ id: ID, objects: [long], more });
  expect([status, textsOf(text, 'linkingObjectIdentifierValue')]).toEqual([201, ['a', 'b', long]]);
  const again = await second.send('POST', '/APP/event/', text);
  const content = (xml) => xml.slice(xml.indexOf('<content'));
  expect([again.status, content(again.text)]).toEqual([201, content(text)]);
});

describe('fault 4: 500 on POST', () => {
  it.each([
    Buffer.concat([Buffer.from(eventXml({ detail: 'Tromsø' })), Buffer.of(0xf8)]),
    `<?xml version="1.0" encoding="runes"?>${eventXml()}`,
  ])('asks for UTF-8 where the encoding is mixed or unknown (%#)', async (body) => {
    const { status, text } = await (await serveUnt()).send('POST', '/APP/event/', body);
    expect([status, text.replace(/Line \d+: /, '')]).toEqual([
      400,
      'Invalid request XML.\nThe body is not all in one known encoding. Send it as UTF-8.',
    ]);
  });

  it.each([
    ['no envelope', eventXml()],
    ['PREMIS 3', inEntry(eventXml().replace(PREMIS_2, 'http://www.loc.gov/premis/v3'))],
    [
      'empty fields',
      inEntry(
        eventXml({
          type: '',
          detail: '',
          more: field(
            'eventOutcomeInformation',
            field('eventOutcome', '') + field('eventOutcomeDetail', field('eventOutcomeDetailNote', '')),
          ),
        }),
      ),
    ],
    ['a padded time', inEntry(eventXml({ time: '\n  2024-03-05T10:00:00Z\n' }))],
    ['a date alone', inEntry(eventXml({ time: '2024-03-05' }))],
    ['an offset without a colon', inEntry(eventXml({ time: '2024-03-05T10:00:00+0100' }))],
    ['a long type', inEntry(eventXml({ type: 't'.repeat(300) }))],
  ])('takes %s', async (_, body) => {
    const { send, stored } = await serveUnt();
    expect((await send('POST', '/APP/event/', body)).status).toBe(201);
    expect(await stored()).toHaveLength(1);
  });

  it.each([
    ['an empty body', '', 'Invalid request XML.'],
    ['malformed XML', '<entry><content></entry>', 'Invalid request XML.'],
    ['an entity', `<!DOCTYPE a [<!ENTITY e "x">]>${eventXml({ detail: '&e;' })}`, 'Invalid request XML.'],
    [
      'an escaped event',
      inEntry('&lt;event>&lt;eventType>fix&lt;/eventType>&lt;/event>'),
      'Event element missing in request body. A PREMIS event is here as escaped text or CDATA, and is not read. Embed it as XML: in Atom, within <content type="application/xml">.',
    ],
    ['no event', inEntry(agentXml()), 'Event element missing in request body.'],
    [
      'no time',
      eventXml({ time: null }),
      'The event has no eventDateTime. Write it like 2024-03-05T14:30:00Z.',
    ],
    [
      'a time that is none',
      eventXml({ time: 'soon' }),
      'The eventDateTime "soon" is not a date. Write it like 2024-03-05T14:30:00Z.',
    ],
    [
      'two events',
      inEntry(eventXml() + eventXml()),
      'The body holds more than this one event. Send each record by itself, or all to /api/v1/events.',
    ],
  ])('refuses %s, and stores nothing', async (_, body, message) => {
    const { send, stored } = await serveUnt();
    const { status, text, headers } = await send('POST', '/APP/event/', body);
    expect([status, headers['content-type'], text.split('\n')[0]]).toEqual([400, 'text/plain', message]);
    expect(await stored()).toEqual([]);
  });
});

it.each([
  ['2024-03-05T10:00:00', '2024-03-05T04:00:00-06:00'],
  ['2024-11-03T06:30:00Z', '2024-11-03T01:30:00-05:00'],
  ['2024-11-03T07:30:00Z', '2024-11-03T01:30:00-06:00'],
  ['1850-01-01T12:00:00Z', '1850-01-01T06:09:00-05:51'],
  ['2024-07-05T10:00:00.25+05:30', '2024-07-04T23:30:00.250000-05:00'],
])('fault 5: shows %s as %s in Chicago', async (time, shown) => {
  const { post, get, send } = await serveUnt({ timezone: 'America/Chicago' });
  const answers = [await post({ id: ID, time }), await get(PATH)];
  await post({ id: uuid(2) });
  answers.push(await send('PUT', `/APP/event/${uuid(2)}/`, eventXml({ time })));
  expect(answers.flatMap(({ text }) => textsOf(text, 'eventDateTime'))).toEqual([shown, shown, shown]);
});

it.each(['0001-01-01T00:00:00+01:00', '9999-12-31T23:59:59-12:00'])(
  'fault 5: shows %s as it was sent, since UTC has no year for it',
  async (time) => {
    const { text } = await (await serveUnt()).send('POST', '/APP/event/', eventXml({ time }));
    expect(textsOf(text, 'eventDateTime')).toEqual([time]);
  },
);

it('fault 6: trims an indented event, so that its id is kept and filters find it', async () => {
  const { send, numbers } = await serveUnt();
  const padded = (text) => `\n    ${text}\n  `;
  const body = eventXml({
    id: padded(ID),
    type: padded('migration'),
    more: link('linkingObject', padded('box'), { role: '' }),
  });
  expect((await send('POST', '/APP/event/', body)).status).toBe(201);
  expect(await numbers('type=migration&link_object_id=box')).toEqual([1]);
});

it('fault 7: lists an agent of any type, and fetches and deletes one whose id is a URL', async () => {
  const { send, get } = await serveUnt();
  const id = 'http://example.org/agents/a?b';
  const { status, headers } = await send('POST', '/APP/agent/', agentXml({ id, type: 'softw' }));
  expect([status, headers.location]).toEqual([201, 'http%3A%2F%2Fexample.org%2Fagents%2Fa%3Fb/']);
  const feed = (await get('/APP/agent/')).text;
  expect(textsOf(feed, 'agentType')).toEqual(['softw']);
  expect(textsOf((await get(new URL(textsOf(feed, 'id')[1]).pathname)).text, 'agentIdentifierValue')).toEqual(
    [id],
  );
  expect((await send('DELETE', `/APP/agent/${headers.location}`)).text).toBe(`Deleted ${id}.\n`);
});

it('fault 8: turns the pages of an unfiltered search.json', async () => {
  const { annals, get } = await serveUnt();
  await annals.append(numbered(202));
  const first = JSON.parse((await get('/event/search.json')).text).feed;
  const second = (await (await fetch(first.link.find(({ rel }) => rel === 'next').href)).json()).feed;
  expect([first.entry.length, first.entry[0].identifier]).toEqual([200, uuid(202)]);
  expect(second.entry.map(({ identifier }) => identifier)).toEqual([uuid(2), uuid(1)]);
  expect(second.link.map(({ rel }) => rel)).toEqual(['self', 'first', 'last', 'previous']);
});

it('fault 9: searches for any type, outcome and object that can be posted', async () => {
  const { post, get } = await serveUnt();
  const object = 'o'.repeat(250);
  await post({ id: ID, type: 'dusting', outcome: 'shiny', objects: [object] });
  await post({ id: uuid(2), objects: [object] });
  const { text } = await get(
    `/event/search.json?event_type=dusting&event_outcome=shiny&linked_object_id=${object}`,
  );
  expect(JSON.parse(text).feed.entry.map(({ identifier }) => identifier)).toEqual([ID]);
});

describe('fault 10: feed parameters', () => {
  it('work as documented', async () => {
    const { annals, numbers } = await serveUnt({ timezone: 'America/Chicago' });
    const times = [
      '2023-12-31T23:00:00-06:00',
      '2024-03-05T23:59:00-06:00',
      '2024-03-06T00:00:00-06:00',
      '2024-04-01T00:00:00-05:00',
    ];
    await annals.append(
      numbered(4, (n) => ({
        dateTime: times[n - 1],
        type: n % 2 ? 'urn:x#fixityCheck' : '100%_sure',
        outcomes: [{ value: n > 2 ? 'urn:x#failure' : 'fine' }],
      })),
    );
    const expected = {
      'start=2&count=2': [2, 3],
      'start=2&count=2&page=2': [4],
      'start=9': [],
      'start_date=2024': [2, 3, 4],
      'start_date=2024-03-06&end_date=2024-03': [3],
      'start_date=3/5/2024&end_date=3/5/2024': [2],
      'end_date=2024-03-06T06:59:00+01:00': [1, 2],
      'type=FIXITY': [1, 3],
      'type=%25': [2, 4],
      'type=%00': [],
      'type=fixity&outcome=fail': [3],
      'orderdir=descending': [4, 3, 2, 1],
      'type=&page=&other=1': [1, 2, 3, 4],
    };
    const seen = {};
    for (const query of Object.keys(expected)) seen[query] = await numbers(query);
    expect(seen).toEqual(expected);
  });

  it('get 400 when they are wrong', async () => {
    const { get } = await serveUnt();
    const { status, text } = await get('/APP/event/?page=two&count=0&start_date=13/13/2024');
    expect([status, text]).toEqual([
      400,
      'Invalid parameters.\ncount:\n\tinvalid: Enter a whole number, 1 or more.\npage:\n\tinvalid: Enter a whole number.\nstart_date:\n\tinvalid: Enter a valid date.',
    ]);
    for (const query of ['orderby=constructor', 'page=0', 'page=-1', `page=${'9'.repeat(400)}`, 'start=x'])
      expect((await get(`/APP/event/?${query}`)).status).toBe(400);
  });
});

describe('fault 11: PUT', () => {
  it('answers 404 for an unknown event, needs no time, takes links and keeps the history', async () => {
    const { post, send, scope } = await serveUnt();
    expect((await send('PUT', PATH, eventXml())).status).toBe(404);
    await post({ id: ID, objects: ['old'] });
    const { status, text } = await send('PUT', PATH, eventXml({ time: null, objects: ['new'] }));
    expect([status, textsOf(text, 'eventDateTime')]).toEqual([200, ['2024-03-05T10:00:00+00:00']]);
    const versions = await versionsOf(scope, ID);
    expect(versions.map(({ action, record }) => [action, record.objects[0].value])).toEqual([
      ['record', 'old'],
      ['amend', 'new'],
    ]);
  });

  it('never writes another agent, and refuses a bad one', async () => {
    const { send, get } = await serveUnt();
    await send('POST', '/APP/agent/', agentXml());
    const answers = [];
    for (const body of [agentXml({ id: 'other' }), '<agent', agentXml({ name: null })]) {
      const { status, text } = await send('PUT', '/APP/agent/bot/', body);
      answers.push([status, text]);
    }
    expect(answers).toEqual([
      [400, 'URI-identifier mismatch ("other" != "bot")'],
      [400, 'Invalid request XML.'],
      [400, 'The agent has no agentName. Give it one.'],
    ]);
    expect(feedOf((await get('/APP/agent/')).text).titles).toEqual(['Bot']);
  });
});

describe('fault 12', () => {
  it('lets only an admin change or delete, and refuses in plain text', async () => {
    const { post, send, store } = await serveUnt({ trust: ['127.0.0.1/32'] });
    const bearer = async (role) => ({
      authorization: `Bearer ${await createToken(store, { name: role, role })}`,
    });
    const [write, admin] = [await bearer('write'), await bearer('admin')];
    expect((await post({ id: ID })).status).toBe(201);
    const answers = [];
    for (const headers of [{}, write, admin]) {
      for (const method of ['PUT', 'DELETE']) {
        const answer = await send(method, PATH, eventXml(), headers);
        answers.push(`${answer.status} ${answer.headers['content-type']}`);
      }
    }
    expect(answers).toEqual([
      ...Array(4).fill('403 text/plain'),
      ...Array(2).fill('200 application/atom+xml'),
    ]);
  });

  it('answers HEAD of an unknown event with 404, and a wrong method with 405', async () => {
    const { send } = await serveUnt();
    expect((await send('HEAD', PATH)).status).toBe(404);
    const { status, headers } = await send('DELETE', '/APP/event/');
    expect([status, headers.allow]).toEqual([405, 'GET, HEAD, POST']);
  });
});

it.each(['/APP/event/<b>/', '/APP/agent/<b>/', '/agent/<b>.xml', '/agent/<b>.json'])(
  'fault 13: echoes the id of %s as plain text',
  async (path) => {
    const { status, text, headers } = await (await serveUnt()).get(path);
    expect([status, headers['content-type'], headers['x-content-type-options']]).toEqual([
      404,
      'text/plain',
      'nosniff',
    ]);
    expect(text).toContain('<b>');
  },
);

it('fault 14: tells objects apart in event/find, and takes a whole ARK', async () => {
  const { post, get } = await serveUnt();
  const objects = ['ark:/1/q1', 'ark:/1/q16', 'ark:/1/xq1', 'ark:/1/x-q1'];
  for (const [at, object] of objects.entries())
    await post({ id: uuid(at), time: `202${at}-01-01T00:00:00Z`, objects: [object] });
  for (const path of ['q1//', '1/q1/ingest/', 'ark:/1/q1//', 'ark:/1/q1/ingest/', 'ark%3A%2F1%2Fq1/ingest/'])
    expect(textsOf((await get(`/event/find/${path}`)).text, 'title')).toEqual([uuid(0)]);
  expect((await get('/event/find/q//')).status).toBe(404);
});

describe('fault 15', () => {
  it('gives an agent one Atom id on every route, and an entry though its id says premis', async () => {
    const { send, get, url } = await serveUnt();
    const posted = await send('POST', '/APP/agent/', agentXml({ id: 'premis-bot' }));
    const others = await Promise.all(
      ['/APP/agent/?page=1', '/APP/agent/premis-bot/', '/agent/premis-bot.xml'].map(get),
    );
    expect([posted, ...others].map(({ text }) => textsOf(text, 'id').at(-1))).toEqual(
      Array(4).fill(`${url}/APP/agent/premis-bot/`),
    );
  });

  it('gives an event one Atom id on every route', async () => {
    const { send, post, get, url } = await serveUnt();
    const answers = [
      await post({ id: ID, objects: ['a'] }),
      await get('/event/find/a//'),
      await send('PUT', PATH, eventXml()),
      await send('DELETE', PATH),
    ];
    expect(answers.flatMap(({ text }) => textsOf(text, 'id'))).toEqual(Array(4).fill(url + PATH));
  });

  it('has a service document in the AtomPub namespace, with the two collections that exist', async () => {
    const { text } = await (await serveUnt()).get('/APP/');
    expect(parseTree(text).uri).toBe('http://www.w3.org/2007/app');
    expect(textsOf(text, 'title').slice(1)).toEqual(['event', 'agent']);
  });
});

it('fault 16: spends a few queries on a page, and reads only its rows', async () => {
  const { annals, store, numbers } = await serveUnt();
  await annals.append(numbered(1000));
  const spent = { queries: 0, rows: 0 };
  const read = store.engine.read.bind(store.engine);
  const counting = (session) => ({
    dialect: session.dialect,
    async all(query) {
      const rows = await session.all(query);
      spent.queries += 1;
      spent.rows += rows.length;
      return rows;
    },
  });
  store.engine.read = (work, options) => read((session) => work(counting(session)), options);
  for (const order of ['event_added', 'event_date_time', 'event_type', 'event_identifier']) {
    Object.assign(spent, { queries: 0, rows: 0 });
    expect((await numbers(`page=3&orderby=${order}`))[0]).toBe(401);
    expect(spent.queries).toBeLessThan(10);
    expect(spent.rows).toBeLessThan(2 * 200 + 10);
  }
});
