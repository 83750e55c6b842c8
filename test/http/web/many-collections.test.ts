import { describe, expect, test } from 'vitest';
import { createToken } from '../../../src/service/access/tokens.js';
import { createCollection } from '../../../src/service/admin/collections.js';
import { insertCollection } from '../../../src/store/log/collections.js';
import { range } from '../../support/logs.js';
import { ENGINES } from '../../support/stores.js';
import { serveSite } from './site.js';

const HINT = '?collection=NAME';
const inMenu = ({ html }) =>
  [.../<details class="menu">.*?<\/details>/s.exec(html)[0].matchAll(/<a [^>]*>([^<]*)/g)].map(
    ([, name]) => name,
  );
const inTable = ({ html }) => [...html.matchAll(/<a class="strong"[^>]*>([^<]*)/g)].map(([, name]) => name);

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  test('the pages list 500 collections at once, and serve those beyond them', async () => {
    const { store, scope, ask, post } = await serveSite({}, await emptyDatabase());
    await store.engine.write(0, async (session) => {
      for (const number of range(2, 500)) await insertCollection(session, number, `c${number}`);
    });
    const first = ['default', ...range(2, 500).map((number) => `c${number}`)];
    const shown = (page) => [
      inMenu(page),
      page.text.includes(HINT),
      inTable(page),
      page.text.includes('Next page'),
    ];
    expect(shown(await ask('/admin/collections'))).toEqual([first, false, first, false]);

    await createCollection({ ...scope, collection: 'private' }, { timezone: 'Europe/Oslo' });
    expect(shown(await ask('/admin/collections'))).toEqual([first, true, first, true]);
    const next = await ask('/admin/collections?cursor=500&collection=private');
    expect(shown(next)).toEqual([[...first, 'private'], true, ['private'], false]);

    await createCollection({ ...scope, collection: 'open' }, { public: true });
    const bearer = async (rights) => ({ authorization: `Bearer ${await createToken(store, rights)}` });
    const admin = await bearer({ name: 'admin', role: 'admin' });
    const reader = await bearer({ name: 'reader', role: 'read', collections: ['private'] });
    expect(inMenu(await ask('/?collection=open', { headers: reader }))).toEqual(['private', 'open']);
    expect(inMenu(await ask('/?collection=c2', { headers: reader }))).toEqual(['private', 'open']);
    expect(inMenu(await ask('/?collection=open'))).toEqual(['open']);
    const grant = (collections) =>
      post('/admin/tokens', { name: collections, role: 'read', collections }, admin);
    expect([(await grant('private')).status, (await grant('missing')).status]).toEqual([200, 400]);
  });
});
