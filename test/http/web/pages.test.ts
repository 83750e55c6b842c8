import { describe, expect, it } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { createUser, listUsers } from '../../../src/service/access/users.js';
import { configureCollection, createCollection } from '../../../src/service/admin/collections.js';
import { loadShippedProfile } from '../../../src/service/profile-files.js';
import { ENGINES } from '../../support/stores.js';
import { serveExample, serveSite } from './site.js';

const hrefsIn = (html) =>
  [...html.matchAll(/(?:href|action)="([^"]*)"/g)].map(([, href]) => href.replaceAll('&amp;', '&'));
const bearer = async (store, name, role, collections = undefined) => ({
  authorization: `Bearer ${await createToken(store, { name, role, collections })}`,
});

function filesOf(files) {
  const form = new FormData();
  for (const [name, text] of Object.entries(files)) form.append('files', new Blob([text]), name);
  return form;
}

describe('a total of events with no outcome', () => {
  it.each(ENGINES)('links to just those events, on $engine', async ({ emptyDatabase }) => {
    const { ask, annals } = await serveExample({}, await emptyDatabase());
    const event = { type: 'transfer', objects: ['box-1'], package: 'boxes' };
    const [{ id }] = (await annals.record(event)).events;
    await annals.record({ ...event, outcome: 'ajar' });
    for (const page of ['/event/', '/history?package=boxes']) {
      const link = hrefsIn((await ask(page)).html).find((href) => href.includes('outcome=%28not+stated%29'));
      const listed = hrefsIn((await ask(link)).html).filter((href) => /^\/event\/[\da-f-]{36}\//.test(href));
      expect([...new Set(listed)]).toEqual([`/event/${id}/`]);
    }
  });
});

describe('the search box', () => {
  it.each(ENGINES)('leads to what the text names, on $engine', async ({ emptyDatabase }) => {
    const { ask, annals } = await serveExample({}, await emptyDatabase());
    const objects = [
      'https://example.org/a/one.pdf',
      'https://example.org/a/two.pdf',
      'https://example.org/b/two.pdf',
    ];
    const [{ id }] = (await annals.record({ type: 'transfer', objects })).events;
    const wanted = {
      [id.toUpperCase()]: `/event/${id}/`,
      'ark:/99999/letter1': '/history?object=ark%3A%2F99999%2Fletter1',
      ' letter-2.tif ': '/history?object=letter-2.tif',
      'one.pdf': '/history?object=https%3A%2F%2Fexample.org%2Fa%2Fone.pdf',
      'two.pdf': '/event/?text=two.pdf',
      letters: '/history?package=letters',
      audit: `/agent/${(await annals.agent('audit')).id}/`,
      'Fixity check': '/event/?type=Fixity+check',
      'second copy': '/event/?text=second+copy',
      '': '/event/',
    };
    const found = {};
    for (const q of Object.keys(wanted))
      found[q] = (await ask(`/event/?q=${encodeURIComponent(q)}`)).location;
    expect(found).toEqual(wanted);
    expect((await ask('/event/?outcome=failure&q=missing')).location).toBe(
      '/event/?outcome=failure&text=missing',
    );
  });
});

describe('an agent', () => {
  it.each(ENGINES)('is pointed to by a search for its name, on $engine', async ({ emptyDatabase }) => {
    const { ask, annals } = await serveExample({}, await emptyDatabase());
    expect((await ask('/event/?text=nightly+AUDIT')).html).toContain(
      `is also the name of <a href="/agent/${(await annals.agent('audit')).id}/">an agent</a>`,
    );
    expect((await ask('/event/?text=nightly')).text).not.toContain('is also the name');
  });

  it('has one row however many packages describe it', async () => {
    const { ask, annals } = await serveSite();
    const identifiers = [{ type: 'local', value: 'a1' }];
    await annals.append(
      ['box-1', 'box-2', 'box-3'].flatMap((name) => [
        { kind: 'agent', identifiers, names: ['Scanner'], package: name },
        { kind: 'event', type: 'capture', agents: identifiers, package: name },
      ]),
    );
    const { html, text } = await ask('/agent/');
    expect(html.match(/<tr><td/g)).toHaveLength(1);
    expect(text).toMatch(/ Scanner 3 descriptions (1 event as a1 in box-\d ){3}3 /);
  });
});

describe('the list of events', () => {
  it("takes the parameters of UNT's search", async () => {
    const { ask } = await serveExample();
    const { text } = await ask(
      '/event/search/?event_type=fixityCheck&start_date=04/01/2026&end_date=04/30/26&linked_object_id=ark:/99999/letter1',
    );
    expect(text).toContain(' 2 events ');
  });

  it('shows a wrong filter beside its field, and keeps the others', async () => {
    const { status, html } = await (
      await serveExample()
    ).ask('/event/?until=banana&agent=audit&agent=archive');
    expect(status).toBe(400);
    expect(html).toMatch(/name="until"[^>]*aria-invalid="true"[^>]*value="banana"\/><p class="fault"/);
    expect(
      [...html.matchAll(/name="agent"[^>]*type="text" value="(\w+)"/g)].map(([, value]) => value),
    ).toEqual(['audit', 'archive']);
  });

  it('reaches every event once by its next links', async () => {
    const { ask, annals } = await serveSite();
    const { events } = await annals.record(
      Array.from({ length: 60 }, (_, at) => ({ type: 'ingestion', object: `f${at}` })),
    );
    const listed = [];
    for (let path = '/event/?type=ing'; path;) {
      const { html } = await ask(path);
      listed.push(...hrefsIn(html).flatMap((href) => /^\/event\/([\da-f-]{36})\/$/.exec(href)?.[1] ?? []));
      path = hrefsIn(/rel="next" href="[^"]*"/.exec(html)?.[0] ?? '')[0];
    }
    expect(listed).toEqual(events.map(({ id }) => id).reverse());
  });
});

describe('pages', () => {
  it("page an event's thousands of objects", async () => {
    const { ask, annals } = await serveSite();
    const [{ id }] = (
      await annals.record({ type: 'ingestion', objects: Array.from({ length: 2010 }, (_, at) => `f${at}`) })
    ).events;
    const { text, html } = await ask(`/event/${id.replaceAll('-', '')}/?objects=2000`);
    expect(text).toContain('About f0 and 2,009 other objects');
    expect(html).toMatch(/rel="prev" href="[^"]*objects=1950#objects"/);
    expect(text).toContain('2,001 to 2,010 of 2,010');
    expect(hrefsIn(html).filter((href) => href.startsWith('/history?object=f2'))).toHaveLength(10);
  });

  it('show a long report closed to its outline, after the facts', async () => {
    const { ask, annals } = await serveSite();
    const pages = `<pages><name>Front</name>${'<page>1</page>'.repeat(20)}</pages>`;
    const details = [{ extensions: [`<report><status>Valid</status>${pages}</report>`] }];
    const [{ id }] = (await annals.record({ type: 'validation', details, object: 'a' })).events;
    const { html, text } = await ask(`/event/${id}/`);
    expect(text).toMatch(/ Logged .* Objects .* Report on what was done Report Status Valid /);
    expect(html).toContain('<details><summary><b>Pages</b> Front</summary>');
  });

  it("give a bar the events that it counts, whatever the collection's zone", async () => {
    const { ask, annals, scope } = await serveSite();
    await configureCollection(scope, { timezone: 'Pacific/Auckland' });
    await annals.record(
      ['2024-02-29T23:59:59.5Z', '2024-03-01T00:00:00Z'].map((dateTime) => ({ type: 'ingestion', dateTime })),
    );
    const [bar] = hrefsIn(/<a href="[^"]*" aria-label="Feb 2024: 1 event /.exec((await ask('/')).html)[0]);
    expect((await ask(bar)).text).toMatch(/ 1 event .* 29 Feb 2024 23:59:59 UTC /);
  });

  it('say what needs attention, and what a history lacks', async () => {
    const { ask, annals, scope } = await serveSite();
    await configureCollection(scope, { profile: await loadShippedProfile('razu') });
    const agents = [{ type: 'URI', value: 'https://example.org/archive', roles: ['implementer'] }];
    const term = 'http://id.loc.gov/vocabulary/preservation';
    await annals.record({
      type: `${term}/eventType/fix`,
      outcome: `${term}/eventOutcome/fai`,
      agents,
      object: 'https://example.org/a.pdf',
    });
    expect((await ask('/')).text).toMatch(/1 Unresolved failure .* 1 Failing fixity .* 1 Incomplete history/);
    expect((await ask('/history?object=https://example.org/a.pdf')).text).toMatch(
      /Fixity Failing .*Required, but missing Ingestion start Virus check/,
    );
    expect((await ask('/record')).html).toContain(
      `<option value="${term}/eventType/vir">Virus check</option>`,
    );
    expect((await ask('/reports/fixity?format=csv')).html.split('\r\n')[1]).toMatch(
      /^failing,https:\/\/example.org\/a.pdf,/,
    );
  });

  it('keep the collection and the base path in every link', async () => {
    const { ask, annals, scope } = await serveSite({ baseUrl: 'https://example.org/log' });
    await createCollection({ ...scope, collection: 'maps' });
    const [{ id }] = (
      await annals.collection('maps').record({ type: 'ingestion', object: 'a', agent: 'b', package: 'p' })
    ).events;
    const others = new Set();
    for (const path of [
      '/?',
      '/event/?',
      `/event/${id}/?`,
      '/history?object=a&',
      '/agent/b/?',
      '/reports/fixity?',
      '/import?',
    ])
      for (const href of hrefsIn((await ask(`${path}collection=maps`)).html))
        if (!/^#|^\/log\/(assets\/|.*[?&]collection=maps)/.test(href)) others.add(href);
    // The way to the other collection, and to what belongs to none.
    expect([...others].sort()).toEqual(['/log/', '/log/agent/', '/log/docs', '/log/event/', '/log/reports/']);
  });

  it('answer a wrong address with a page under the strict policy, and the API with JSON', async () => {
    const { ask } = await serveSite();
    for (const path of [
      '/nowhere',
      '/event/unknown/',
      '/agent/unknown/',
      '/history?object=x',
      '/?collection=x',
      '/assets/x',
    ]) {
      const { status, headers } = await ask(path);
      expect([path, status, headers.get('content-type')]).toEqual([path, 404, 'text/html; charset=utf-8']);
      expect(headers.get('content-security-policy')).toMatch(
        /^default-src 'none'; style-src 'self'; script-src 'self';/,
      );
    }
    expect((await ask('/api/v1/nowhere')).headers.get('content-type')).toMatch(/^application\/problem\+json/);
  });
});

describe('access to pages', () => {
  it('shows the public an event, but not its versions, its sender or other collections', async () => {
    const { ask, annals, scope, store } = await serveSite();
    await configureCollection(scope, { public: true });
    await createCollection({ ...scope, collection: 'closed' });
    const [{ id }] = (await annals.record({ type: 'ingestion', detail: 'First wording' })).events;
    await annals.amend(id, { type: 'ingestion', detail: 'Second wording' }, { reason: 'Private reason' });
    const headers = await bearer(store, 'auditor', 'read');
    const secrets = async (init) =>
      (await ask(`/event/${id}/`, init)).html.match(/\w+ wording|Private reason|tester|>closed</g);
    expect(await secrets()).toEqual(['Second wording']);
    expect(new Set(await secrets({ headers }))).toEqual(
      new Set(['First wording', 'Second wording', 'Private reason', 'tester', '>closed<']),
    );
    await annals.retract(id, { reason: 'Private reason' });
    expect(await secrets()).toBeNull();
  });

  it('closes the service with the first user, who is signed in and cannot remove herself', async () => {
    const { ask, post, store } = await serveSite();
    const { headers } = await post('/admin/users', { name: 'ada', password: 'correct horse', role: 'read' });
    const session = { cookie: headers.get('set-cookie').split(';')[0] };
    expect((await ask('/event/?type=fix')).location).toBe('/sign-in?next=%2Fevent%2F%3Ftype%3Dfix');
    await post('/admin/users/ada', { remove: 'yes', role: 'read' }, session);
    await post(
      '/admin/collections',
      { name: 'maps', profile: 'premis', timezone: 'Europe/Oslo', public: 'on' },
      session,
    );
    await post(
      '/admin/users',
      { name: 'bo', password: 'another horse', role: 'write', collections: 'maps' },
      session,
    );
    expect(await listUsers(store)).toMatchObject([
      { name: 'ada', role: 'admin' },
      { name: 'bo', role: 'write', collections: ['maps'] },
    ]);
    expect((await store.collection('maps')).settings).toMatchObject({
      timezone: 'Europe/Oslo',
      public: true,
    });
    await post('/admin/?collection=maps', { timezone: 'UTC' }, session);
    expect((await store.collection('maps')).settings).toMatchObject({ timezone: 'UTC', public: false });

    const [, token] = /<pre>(\S+)<\/pre>/.exec(
      (await post('/admin/tokens', { name: 'job', role: 'read', collections: 'maps' }, session)).html,
    );
    const asJob = { headers: { authorization: `Bearer ${token}` } };
    expect((await ask('/', asJob)).location).toBe('/?collection=maps');
    await post('/admin/tokens', { revoke: 'job' }, session);
    expect((await ask('/', asJob)).location).toBe('/sign-in');
  });

  it('goes on after sign-in only to its own pages', async () => {
    const { post, store } = await serveSite();
    const ada = { name: 'ada', password: 'correct horse', role: 'read' };
    await createUser(store, ada);
    const places = [];
    for (const next of [
      '/agent/?a=b',
      '//example.org',
      '/\\example.org',
      '/\t/example.org',
      'https://example.org',
    ])
      places.push((await post('/sign-in', { ...ada, next })).location);
    expect(places).toEqual(['/agent/?a=b', '/', '/', '/', '/']);
  });

  it("refuses another site's form", async () => {
    const { post, annals } = await serveSite();
    expect((await post('/record', { type: 'ingestion' }, { origin: 'https://example.org' })).status).toBe(
      403,
    );
    expect(await annals.count()).toBe(0);
  });
});

describe('forms', () => {
  it('link an event to the object and the agent whose names were typed', async () => {
    const { post, annals } = await serveExample();
    await post('/record', { type: 'appraisal', object: 'letter-1.tif', agent: 'Nightly audit' });
    const { events } = await annals.history({ object: 'letter-1.tif' });
    expect(events).toHaveLength(9);
    expect(events.find(({ type }) => type === 'appraisal')).toMatchObject({
      objects: [{ value: 'ark:/99999/letter1' }],
      agents: [{ value: 'audit' }],
      package: 'letters',
    });
  });

  it('ask which object is meant by a name that several have, unless it is said to be an identifier', async () => {
    const { post, annals } = await serveSite();
    await annals.append(
      ['box-1', 'box-2'].map((name) => ({
        kind: 'object',
        identifiers: [{ type: 'local', value: 'f1' }],
        name: 'scans/a.tif',
        package: name,
      })),
    );
    const form = { type: 'appraisal', object: 'a.tif' };
    const { status, html } = await post('/record', form);
    expect(status).toBe(400);
    expect(html).toMatch(/name="object"[^>]*aria-invalid="true"[^>]*value="a.tif"/);
    await post('/record', { ...form, package: 'box-2' });
    await post('/record', { ...form, 'object-type': 'shelf mark' });
    expect((await annals.query()).events.map((event) => [event.package, event.objects])).toEqual([
      [undefined, [{ type: 'shelf mark', value: 'a.tif' }]],
      ['box-2', [{ type: 'local', value: 'f1' }]],
    ]);
  });

  it('store an event once when it is sent twice', async () => {
    const { post, annals } = await serveSite();
    const form = { type: 'appraisal', uuid: '5f0c6c0e-6f5b-4d0a-9d55-0d3f6c1f7a11' };
    for (let time = 0; time < 2; time++)
      expect((await post('/record', form)).location).toBe(`/event/${form.uuid}/?done=recorded`);
    expect(await annals.count()).toBe(1);
  });

  it('refuse an amendment without a reason, or of an event that has changed meanwhile', async () => {
    const { ask, post, annals } = await serveSite();
    const [{ id }] = (await annals.record({ type: 'ingestion' })).events;
    const [, basis] = /name="basis" value="([^"]+)"/.exec((await ask(`/event/${id}/amend`)).html);
    expect((await post(`/event/${id}/amend`, { basis, type: 'transfer', reason: ' ' })).status).toBe(400);
    await annals.amend(id, { type: 'capture' });
    expect((await post(`/event/${id}/amend`, { basis, type: 'transfer', reason: 'Wrong' })).status).toBe(409);
    expect((await annals.event(id)).type).toBe('capture');
  });

  it("edit an agent, and refuse a second one with the first's identifier", async () => {
    const { ask, post, annals } = await serveSite();
    await post('/add-agent', { name: 'Scanner', identifier: 'scanner' });
    expect((await post('/add-agent', { name: 'Other', identifier: 'scanner' })).status).toBe(409);
    const [, basis] = /name="basis" value="([^"]+)"/.exec((await ask('/agent/scanner/edit')).html);
    await post('/agent/scanner/edit', {
      basis,
      name: 'Book scanner',
      identifier: 'scanner',
      'identifier-type': 'local',
    });
    expect((await annals.agents()).agents).toMatchObject([
      { names: ['Book scanner'], identifiers: [{ type: 'local', value: 'scanner' }] },
    ]);
  });
});

describe('an upload', () => {
  const GOOD = '{"type":"ingestion","dateTime":"2024-03-05"}\n';

  it('stores nothing while any file has an error, unless the sound part is asked for', async () => {
    const { ask, post, annals } = await serveSite();
    const { location } = await post(
      '/import',
      filesOf({ 'good.jsonl': GOOD, 'bad.jsonl': '{"type":"capture"}\n{"typo":1}\n' }),
    );
    expect((await ask(location)).text).toMatch(/bad\.jsonl .* Error Line 2 The member "typo" is unknown/);
    expect((await post(location, { action: 'import' })).status).toBe(400);
    expect((await annals.info()).entries).toBe(0);
    await Promise.all([1, 2].map(() => post(location, { action: 'import-sound' })));
    const { text, html } = await ask(location);
    expect(text).toContain('2 events imported');
    await post(
      hrefsIn(html).find((href) => href.startsWith('/import/undo/')),
      { reason: 'A trial' },
    );
    expect(await annals.count()).toBe(0);
  });

  it('is read with the options that its preview was given', async () => {
    const { ask, post, annals } = await serveSite();
    const { location } = await post('/import', filesOf({ 'sheet.csv': 'type,Tag\ningestion,01/02/2024\n' }));
    expect((await ask(`${location}?timezone=Mars`)).status).toBe(400);
    const options = '?map=Tag%3DdateTime&date-order=dmy&package=box';
    expect((await ask(location + options)).text).toContain('1 Feb 2024');
    await post(location + options, { action: 'import' });
    expect((await annals.query()).events).toMatchObject([
      { package: 'box', normalized: { end: '2024-02-01T00:00:00Z' } },
    ]);
  });

  it("gives advice in the form's words, and offers both orders of an ambiguous date", async () => {
    const { ask, post } = await serveSite();
    const { location } = await post(
      '/import',
      filesOf({
        'good.jsonl': GOOD,
        'a.csv': 'type,date,Shelf\ningestion,01/02/2024,7\n',
        'b.txt': 'Dear Sir',
      }),
    );
    const { text, html } = await ask(location);
    expect(text).toMatch(/2 of the 3 files have errors.* a\.csv .* b\.txt .* good\.jsonl /);
    expect(text).not.toMatch(/ --\w/);
    const [, monthFirst] = hrefsIn(html).filter((href) => href.includes('date-order'));
    expect((await ask(monthFirst)).text).toMatch(
      /write "Shelf=MEMBER" under “Spreadsheet columns”.* 2 Jan 2024/,
    );
  });

  it('belongs to its sender, and is gone once discarded', async () => {
    const { ask, post, store } = await serveSite();
    const [own, other] = [await bearer(store, 'own', 'write'), await bearer(store, 'other', 'admin')];
    const { location } = await post('/import', filesOf({ 'good.jsonl': GOOD }), own);
    expect((await post(location, { action: 'import' }, other)).status).toBe(404);
    await post(location, { action: 'discard' }, other);
    expect((await ask(location, { headers: own })).status).toBe(200);
    await post(location, { action: 'discard' }, own);
    expect((await ask(location, { headers: own })).text).toContain(
      'another instance of the service received it',
    );
  });

  it('is refused with a page when it is empty, cut short or of too many files', async () => {
    const { ask, post } = await serveSite();
    expect((await post('/import', {})).text).toContain('No file was chosen');
    const many = Object.fromEntries(Array.from({ length: 101 }, (_, at) => [`${at}.jsonl`, GOOD]));
    expect((await post('/import', filesOf(many))).status).toBe(413);
    const body = '--b\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\ntype';
    const cut = await ask('/import', {
      method: 'POST',
      headers: { 'content-type': 'multipart/form-data; boundary=b' },
      body,
    });
    expect(cut.text).toContain('did not arrive whole');
  });
});
