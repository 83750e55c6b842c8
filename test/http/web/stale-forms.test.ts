import { describe, expect, it } from 'vitest';
import { createToken, listTokens, revokeToken } from '../../../src/service/access/tokens.js';
import {
  createUser,
  listUsers,
  removeUser,
  setPassword,
  setRole,
} from '../../../src/service/access/users.js';
import { configureCollection } from '../../../src/service/admin/collections.js';
import { DEFAULT_POLICY } from '../../../src/store/holdings/fixity-policy.js';
import { ENGINES } from '../../support/stores.js';
import { wcagViolations } from './accessibility.js';
import { executablePath, sharedBrowser } from './browser.js';
import { serveSite } from './site.js';

const openTab = sharedBrowser();
const BEN = { name: 'ben', password: 'correct horse battery', role: 'admin' };
const SETTINGS = { profile: 'premis', timezone: 'UTC' };

/** `open` gives the hidden fields of a page, as a browser would send them back. */
async function serveAdmin(db = undefined) {
  const site = await serveSite({}, db);
  const headers = {
    authorization: `Bearer ${await createToken(site.store, { name: 'desk', role: 'admin' })}`,
  };
  const hiddenIn = (html) =>
    Object.fromEntries(
      [...html.matchAll(/type="hidden" name="(\w+)" value="([^"]*)"/g)].map(([, name, value]) => [
        name,
        value.replaceAll('&amp;', '&'),
      ]),
    );
  return {
    ...site,
    headers,
    hiddenIn,
    open: async (path) => hiddenIn((await site.ask(path, { headers })).html),
    send: (path, fields) => site.post(path, fields, headers),
  };
}

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  it('one of several forms that were opened together is saved', async () => {
    const { open, send, store, annals } = await serveAdmin(await emptyDatabase());
    await createUser(store, BEN);
    const [{ id }] = (await annals.record({ type: 'fix' })).events;
    await annals.registerAgent({ identifiers: [{ type: 'local', value: 'bot' }] });
    for (const [path, fields] of [
      ['/admin/', (n) => ({ ...SETTINGS, fixityGrace: n })],
      ['/admin/users/ben', (n) => ({ role: n === 1 ? 'read' : 'write' })],
      [`/event/${id}/amend`, (n) => ({ type: `type ${n}`, reason: 'Wrong' })],
      ['/agent/bot/edit', (n) => ({ name: `Bot ${n}`, identifier: 'bot' })],
    ]) {
      const hidden = await open(path);
      const answers = await Promise.all([1, 2, 3].map((n) => send(path, { ...hidden, ...fields(n) })));
      expect([path, ...answers.map(({ status }) => status).sort()]).toEqual([path, 303, 409, 409]);
    }
  });
});

describe('a form', () => {
  it('is saved without a basis, and after new events', async () => {
    const { open, send, store, annals } = await serveAdmin();
    await createUser(store, BEN);
    const hidden = await open('/admin/');
    const [{ id }] = (await annals.record({ type: 'fix' })).events;
    await send('/admin/', { ...hidden, ...SETTINGS, fixityGrace: 4 });
    await send('/admin/', { ...SETTINGS, public: 'on' });
    await send('/admin/users/ben', { role: 'read' });
    await send(`/event/${id}/retract`, { reason: 'Wrong' });
    expect(await annals.info()).toMatchObject({ fixityGrace: 4, public: true, events: 0 });
    expect(await listUsers(store)).toMatchObject([{ role: 'read' }]);
  });

  it('stays stale when it comes back for another fault', async () => {
    const { open, send, hiddenIn, scope } = await serveAdmin();
    const wrong = await send('/admin/', { ...(await open('/admin/')), ...SETTINGS, fixityGrace: 'x' });
    await configureCollection(scope, { public: true });
    expect([wrong.status, (await send('/admin/', { ...hiddenIn(wrong.html), ...SETTINGS })).status]).toEqual([
      400, 409,
    ]);
  });

  it('for a user notices a new password, changes nothing, and shows no password or hash', async () => {
    const { open, send, store } = await serveAdmin();
    const secret = async () => (await store.readAccounts((accounts) => accounts.find('user', 'ben'))).secret;
    await createUser(store, BEN);
    const hidden = await open('/admin/users/ben');
    await setPassword(store, 'ben', 'another long password');
    const before = await secret();
    const { status, html, text } = await send('/admin/users/ben', {
      ...hidden,
      role: 'read',
      password: 'typed in the old tab',
    });
    expect([status, await secret(), (await listUsers(store))[0].role]).toEqual([409, before, 'admin']);
    expect(text).toMatch(/Password Was version \w+ Now version \w+.*Type it again/);
    for (const part of ['typed in the old tab', ...before.split('$').slice(-2)])
      expect(decodeURIComponent(html)).not.toContain(part);
  });

  it('does not remove a user or revoke a token that has taken the name since', async () => {
    const { open, send, store } = await serveAdmin();
    await createUser(store, BEN);
    await createToken(store, { name: 'pipeline', role: 'read' });
    const [user, token] = [await open('/admin/users/ben'), await open('/admin/tokens')];
    await Promise.all([removeUser(store, 'ben'), revokeToken(store, 'pipeline')]);
    await createUser(store, BEN);
    await createToken(store, { name: 'pipeline', role: 'read' });
    const removal = await send('/admin/users/ben', { ...user, remove: 'yes' });
    const revocation = await send('/admin/tokens', { ...token, revoke: 'pipeline' });
    expect([removal.status, revocation.status]).toEqual([409, 409]);
    expect(removal.html).toMatch(/<option value="admin" selected/);
    expect([...(await listUsers(store)), ...(await listTokens(store))].map(({ state }) => state)).toEqual([
      'active',
      'active',
      'active',
    ]);
    expect(
      (await send('/admin/tokens', { ...(await open('/admin/tokens')), revoke: 'pipeline' })).status,
    ).toBe(303);
  });

  it('retracts only the version that it showed', async () => {
    const { open, send, hiddenIn, annals } = await serveAdmin();
    const [{ id }] = (await annals.record({ type: 'fix' })).events;
    await annals.registerAgent({ identifiers: [{ type: 'local', value: 'bot' }] });
    for (const [path, change] of [
      [`/event/${id}/retract`, () => annals.amend(id, { type: 'Corrected' })],
      ['/agent/bot/retract', () => annals.amendAgent('bot', { names: ['Corrected'] })],
    ]) {
      const hidden = await open(path);
      await change();
      const { status, text, html } = await send(path, { ...hidden, reason: 'It is wrong' });
      expect(status).toBe(409);
      expect(text).toContain('Now Corrected');
      expect(html).toContain('value="It is wrong"');
      expect((await send(path, { ...hiddenIn(html), reason: 'It is wrong' })).status).toBe(303);
    }
  });

  it('gives back what was typed if the record is gone, or its basis is not known', async () => {
    const { open, send, annals } = await serveAdmin();
    const [{ id }] = (await annals.record({ type: 'fix' })).events;
    const path = `/event/${id}/amend`;
    const fields = { ...(await open(path)), type: 'fix', detail: 'A long account', reason: 'More' };
    const unknown = await send(path, { ...fields, basis: 'unknown' });
    await annals.retract(id);
    const gone = await send(path, fields);
    expect([unknown.status, gone.status]).toEqual([409, 404]);
    expect(unknown.text).toContain('A long account');
    expect(gone.text).toMatch(/was retracted.*A long account/);
  });
});

describe.skipIf(!executablePath)('in two tabs of Chromium', () => {
  const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
  const field = (page, name) => page.getByLabel(name, { exact: true });
  const notice = async (page) => (await page.getByRole('alert').innerText()).replace(/\s+/g, ' ');

  async function twoTabs({ url, headers }, path) {
    const first = await openTab(url, { extraHTTPHeaders: headers });
    const tabs = [first, await first.context().newPage()];
    for (const tab of tabs) await tab.goto(path);
    return tabs;
  }

  it('a collection that was made private stays so, also when the stale form is sent again', async () => {
    const site = await serveAdmin();
    await configureCollection(site.scope, { public: true });
    const [first, second] = await twoTabs(site, '/admin/');
    await field(first, 'Public').uncheck();
    await press(first, 'Save the settings');
    await field(second, 'Days between fixity checks').fill('30');
    await press(second, 'Save the settings');
    expect(await site.annals.info()).toEqual(expect.not.objectContaining({ fixityInterval: 30 }));
    expect(await notice(second)).toMatch(/^Nothing was saved.* Readers Was public Now private$/);
    expect(await wcagViolations(second)).toEqual([]);
    await press(second, 'Save the settings');
    expect(await site.annals.info()).toMatchObject({ public: false, fixityInterval: 30 });
  });

  it('a role that was taken away is not restored', async () => {
    const site = await serveAdmin();
    await createUser(site.store, BEN);
    const [tab] = await twoTabs(site, '/admin/users/ben');
    await setRole(site.store, 'ben', { role: 'read' });
    await field(tab, 'Collections').fill('default');
    await press(tab, 'Save the user');
    expect(await listUsers(site.store)).toMatchObject([{ role: 'read' }]);
    expect(await notice(tab)).toMatch(/Role Was admin Now read$/);
    await press(tab, 'Save the user');
    expect(await listUsers(site.store)).toMatchObject([{ role: 'read', collections: ['default'] }]);
  });

  it('two amendments are both kept, and a field that both changed is marked', async () => {
    const site = await serveAdmin();
    const event = { type: 'ingestion', detail: 'One\nTwo ', object: 'urn:a', dateTime: '2024-03-05' };
    const [{ id }] = (await site.annals.record(event)).events;
    const [first, second] = await twoTabs(site, `/event/${id}/amend`);
    for (const [tab, fields] of [
      [first, { 'What was done': 'Theirs', Object: 'urn:b', Package: 'box 1', Reason: 'First' }],
      [second, { 'Note on the outcome': '<b>Mine</b>', Package: 'box 2', Reason: 'Second' }],
    ]) {
      for (const [name, value] of Object.entries(fields)) await field(tab, name).fill(value);
      await press(tab, 'Save the amendment');
    }
    expect(await notice(second)).toMatch(/Now Theirs Object Was urn:a Now urn:b .*Package Now box 1$/);
    expect(await second.locator('[aria-invalid]').evaluateAll((all) => all.map(({ name }) => name))).toEqual([
      'package',
    ]);
    await press(second, 'Save the amendment');
    expect(await site.annals.event(id)).toMatchObject({
      details: [{ text: 'Theirs' }],
      objects: [{ value: 'urn:b' }],
      outcomes: [{ details: [{ text: '<b>Mine</b>' }] }],
      package: 'box 2',
    });
  });
});

it('a setting that is emptied on the page goes back to its default', async () => {
  const { annals, scope, ask, post } = await serveSite();
  await configureCollection(scope, { fixityInterval: 30, timezone: 'Europe/Oslo' });
  const basis = /name="basis" value="([^"]*)"/.exec((await ask('/admin/')).html)[1].replaceAll('&amp;', '&');
  await post('/admin/', { basis, timezone: '', fixityInterval: '', fixityGrace: '' });
  const { timezone, fixityInterval, fixityGrace } = await annals.info();
  expect([timezone, fixityInterval, fixityGrace]).toEqual(['UTC', DEFAULT_POLICY.interval, undefined]);
});
