import { readFile } from 'node:fs/promises';
import { describe, expect, it } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { createUser } from '../../../src/service/access/users.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { wcagViolations } from './accessibility.js';
import { executablePath, sharedBrowser } from './browser.js';
import { EXAMPLE, serveExample, serveSite } from './site.js';

const openTab = sharedBrowser();
const NO_SCRIPT = { javaScriptEnabled: false };
const ADA = { name: 'ada', password: 'correct horse battery', role: 'admin' };

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();
const field = (page, name) => page.getByLabel(name, { exact: true });
const title = (page) => page.locator('h1').innerText();
const upload = (name, text) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });

async function signIn(page, password = ADA.password) {
  await field(page, 'User name').fill(ADA.name);
  await field(page, 'Password').fill(password);
  await press(page, 'Sign in');
}

describe.skipIf(!executablePath)('in Chromium without script', () => {
  it('goes from an empty store through import, search and history to a download', async () => {
    const { url, annals } = await serveSite();
    const page = await openTab(url, NO_SCRIPT);
    await page.goto('/');
    expect(await title(page)).toBe('No events yet');
    await follow(page, 'Import files');
    await page.getByLabel('Drop files here').setInputFiles(EXAMPLE);
    await press(page, 'Check the files');
    expect(await page.getByRole('status').innerText()).toBe('13 new events can be imported.');
    expect(await annals.count()).toBe(0);
    await press(page, 'Import 13 events');
    expect(await title(page)).toBe('13 events imported');

    await page.getByRole('searchbox').fill('letter-1.tif');
    await page.keyboard.press('Enter');
    await page.waitForURL('/history?object=letter-1.tif');
    expect(await page.locator('.timeline h3').allInnerTexts()).toEqual([
      'Ingestion',
      'Virus check',
      'Format identification',
      'Validation',
      'Migration',
      'Fixity check',
      'Recovery',
      'Fixity check',
    ]);
    expect(await page.getByText('Whole package').count()).toBe(2);
    expect(await page.locator('.facts').innerText()).toMatch(/Derived into\s+letter-1\.jp2 by Migration/);

    await page.getByText('Download', { exact: true }).click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.locator('a[href$="format=jsonl"]').click(),
    ]);
    const saved = (await readFile(await download.path(), 'utf8'))
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(saved).toEqual((await annals.history({ object: 'letter-1.tif' })).events);
  });

  it('loads the example, and leads from a bar of the chart and a facet to their events', async () => {
    const page = await openTab((await serveSite()).url, NO_SCRIPT);
    await page.goto('/');
    await press(page, 'Load the example');
    await follow(page, 'Apr 2026: 4 events (3 success, 1 failure)');
    expect(await page.locator('tbody tr').count()).toBe(4);
    await follow(page, 'Failure 1');
    expect(await page.locator('tbody .hint').allInnerTexts()).toEqual([
      'The MD5 differs from the one recorded',
    ]);
  });

  it('signs in, returns to the page that was asked for, adds an agent and signs out', async () => {
    const { url, store, annals } = await serveSite();
    await createUser(store, ADA);
    const page = await openTab(url, NO_SCRIPT);
    await page.goto('/agent/');
    await signIn(page, 'not her password');
    expect(await page.getByRole('alert').count()).toBe(1);
    await signIn(page);
    expect(await page.context().cookies()).toMatchObject([{ httpOnly: true, sameSite: 'Lax' }]);
    await follow(page, 'Add an agent');
    await field(page, 'Name').fill('Reading room');
    await field(page, 'Kind').selectOption('organization');
    await press(page, 'Add the agent');
    expect(await title(page)).toBe('Reading room');
    expect(await annals.agent('Reading room')).toMatchObject({
      names: ['Reading room'],
      type: 'organization',
    });
    expect(await page.locator('.versions').innerText()).toContain('Recorded by user:ada');
    await press(page, 'Sign out');
    expect(await title(page)).toBe('Sign in');
  });

  it('records an event by hand, amends it and retracts it', async () => {
    const { url, annals } = await serveSite();
    const page = await openTab(url, NO_SCRIPT);
    await page.goto('/record');
    await field(page, 'Type').selectOption('Appraisal');
    await field(page, 'Object').fill('box-7');
    await field(page, 'What was done').fill('Kept whole.\nTwo folders.');
    await field(page, 'Happened or ended').fill('last week');
    await press(page, 'Record the event');
    expect(await page.locator('[aria-invalid]').inputValue()).toBe('last week');
    await field(page, 'Happened or ended').fill('2024-03-05');
    await press(page, 'Record the event');
    await follow(page, 'Amend');
    await field(page, 'Outcome').selectOption('Success');
    await field(page, 'Reason').fill('The outcome was left out');
    await press(page, 'Save the amendment');
    const [{ id, sequence, recorded, normalized, identifier, ...said }] = (await annals.query()).events;
    expect(said).toEqual({
      kind: 'event',
      type: 'appraisal',
      dateTime: '2024-03-05',
      details: [{ text: 'Kept whole.\nTwo folders.' }],
      outcomes: [{ value: 'success' }],
      objects: [{ type: 'local', value: 'box-7' }],
    });
    await follow(page, 'Retract');
    await field(page, 'Reason').fill('Wrong box');
    await press(page, 'Retract the event');
    await page.goto(`/event/${id}/`);
    expect(await title(page)).toBe('This event was retracted');
    expect(await page.getByText('Reason:').allInnerTexts()).toEqual([
      'Reason: The outcome was left out',
      'Reason: Wrong box',
    ]);
  });

  it('prints a history without the navigation, and with the ids of its events', async () => {
    const page = await openTab((await serveExample()).url, NO_SCRIPT);
    await page.goto('/history?object=letter-1.jp2');
    await page.emulateMedia({ media: 'print' });
    const printed = await page.locator('body').innerText();
    expect(printed).toContain('Provenance report from the collection default');
    expect(printed).toMatch(/Derived from\s+letter-1\.tif/);
    expect(printed.match(/Event [\da-f-]{36}/g)).toHaveLength(4);
    expect(printed).not.toMatch(/Overview|Download|Search/);
  });

  it('folds a long list of derivations on the screen, and prints all of it', async () => {
    const { url, annals } = await serveSite();
    const made = Array.from({ length: 9 }, (_, at) => ({ value: `page-${at}`, roles: ['outcome'] }));
    await annals.append([
      { kind: 'event', type: 'migration', objects: [{ value: 'book', roles: ['source'] }, ...made] },
    ]);
    const page = await openTab(url, NO_SCRIPT);
    await page.goto('/history?object=book');
    const listed = async () => (await page.locator('.facts').innerText()).match(/page-\d/g).length;
    expect(await listed()).toBe(4);
    await page.emulateMedia({ media: 'print' });
    expect(await listed()).toBe(9);
  });
});

describe.skipIf(!executablePath)('in Chromium', () => {
  it('shows hostile text as text on every page, and links only to http and https', async () => {
    const { url, annals } = await serveSite();
    const text = `"'><img src=x class=planted></textarea><script class=planted>1</script>`;
    const links = [text, 'javascript:alert(1)', 'data:text/html,x', 'https://example.org/a'].map((value) => ({
      type: text,
      value,
      roles: [text],
    }));
    const notes = [
      { text, extensions: ['<img class="planted" src="javascript:alert(1)"><script>1</script></img>'] },
    ];
    const { events, agents } = await annals.append([
      { kind: 'agent', identifiers: [{ type: text, value: text }], names: [text], type: text, notes: [text] },
      {
        kind: 'object',
        identifiers: [{ type: text, value: text }],
        name: text,
        formats: [{ name: text }],
        package: text,
      },
      {
        kind: 'event',
        type: text,
        dateTime: text,
        details: notes,
        outcomes: [{ value: text }, { value: 'failure' }],
        agents: links,
        objects: links,
        package: text,
        extra: { [text]: text },
      },
    ]);
    const [event, agent, typed] = [
      `/event/${events[0].id}/`,
      `/agent/${agents[0].id}/`,
      encodeURIComponent(text),
    ];
    const page = await openTab(url);
    const outside = new Set();
    for (const path of [
      '/',
      '/event/',
      event,
      `${event}amend`,
      `${event}retract`,
      '/agent/',
      agent,
      `${agent}edit`,
      `/history?object=${typed}`,
      `/history?package=${typed}`,
      `/event/?since=${typed}`,
      `/event/${typed}/`,
      '/reports/failures',
      '/reports/fixity',
      `/record?detail=${typed}`,
    ]) {
      await page.goto(path);
      expect([path, await page.locator('.planted').count()]).toEqual([path, 0]);
      expect(await page.content(), path).toMatch(/&lt;img src=x|&lt;script class|script&gt;/);
      for (const href of await page.locator('a').evaluateAll((all) => all.map((a) => a.getAttribute('href'))))
        if (!/^(\/\w|\/$|#)/.test(href)) outside.add(href);
    }
    expect([...outside]).toEqual(['https://example.org/a']);
  });

  it('meets WCAG 2.2 AA on every page, light on a desktop and dark on a phone', async () => {
    const { url, app, annals, store, scope } = await serveExample();
    await createCollection({ ...scope, collection: 'empty' });
    const details = [{ text: 'Checked', extensions: ['<report tool="x"><fileSize>12</fileSize></report>'] }];
    const [{ id }] = (
      await annals.record({
        type: 'validation',
        outcome: 'warning',
        details,
        agent: 'nobody',
        object: 'https://example.org/a',
      })
    ).events;
    await annals.amend(id, { ...(await annals.event(id)), package: 'box' }, { reason: 'It had no package' });
    const page = await openTab(url);
    const [faults, seen] = [[], new Set()];
    app.server.on('request', (request) => seen.add(request.url.split('?')[0]));

    async function check(path) {
      if (path) await page.goto(path);
      await page
        .locator('details:not(.menu)')
        .evaluateAll((all) => all.forEach((each) => (each.open = true)));
      for (const [colorScheme, width] of [
        ['light', 1280],
        ['dark', 360],
      ]) {
        await page.emulateMedia({ colorScheme });
        await page.setViewportSize({ width, height: 800 });
        const where = `${page.url()} ${colorScheme}`;
        faults.push(...(await wcagViolations(page)).map((violation) => `${where} ${violation}`));
        if ((await page.evaluate('document.documentElement.scrollWidth')) > width)
          faults.push(`${where} is too wide`);
      }
    }

    await check('/admin/users');
    await createUser(store, ADA);
    await createToken(store, { name: 'pipeline', role: 'write' });
    await check('/sign-in');
    await signIn(page);
    for (const path of [
      '/',
      '/?collection=empty',
      '/event/?type=fix',
      '/event/search/?start_date=soon',
      `/event/${id}/`,
      `/event/${id}/amend`,
      `/event/${id}/retract`,
      '/record',
      '/history?object=letter-1.tif',
      '/history?package=letters',
      '/agent/',
      '/agent/audit/',
      '/agent/audit/edit',
      '/agent/audit/retract',
      '/add-agent',
      '/reports/',
      '/reports/fixity',
      '/reports/completeness',
      '/reports/agents',
      '/admin/',
      '/admin/collections',
      '/admin/users',
      '/admin/users/ada',
      '/admin/tokens',
      '/nowhere',
      '/import/undo/some',
      '/import',
    ])
      await check(path);
    await page
      .getByLabel('Drop files here')
      .setInputFiles(upload('some.jsonl', '{"type":"ingestion"}\n{"typo":1}\n'));
    await press(page, 'Check the files');
    await check();
    await press(page, 'Import 1 event and leave out the rest');
    await check();
    expect(faults).toEqual([]);
    // The check can fail, also on a page that has passed it.
    await page
      .locator('h1')
      .evaluate((heading) => void Object.assign(heading.style, { color: 'dimgray', background: 'gray' }));
    expect(await wcagViolations(page)).toEqual([expect.stringMatching(/^color-contrast <h1/)]);

    const pages = app.access.routes.filter(
      ({ method, url }) => method === 'GET' && /^\/(admin|import|reports)\b/.test(url),
    );
    const unseen = pages.filter(
      ({ url }) => ![...seen].some((path) => new RegExp(`^${url.replace(':id', '[^/]+')}$`).test(path)),
    );
    expect(unseen).toEqual([]);
  }, 600_000);
});
