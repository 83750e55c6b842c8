import { describe, expect, it } from 'vitest';
import { networkOf } from '../../../src/http/access/addresses.js';
import { hasCredentials } from '../../../src/service/access/accounts.js';
import { startSession } from '../../../src/service/access/sessions.js';
import { createToken, listTokens, revokeToken } from '../../../src/service/access/tokens.js';
import { createUser, listUsers, removeUser, setRole } from '../../../src/service/access/users.js';
import { sql } from '../../../src/store/engines/sql.js';
import { openScratch } from '../../support/stores.js';

const NOW = '2026-01-01T00:00:00.000Z';
const emptyStore = async () => (await openScratch(undefined, { now: () => new Date(NOW) })).store;

describe('tokens', () => {
  it('are listed with their rights and state, and a revoked name is free again', async () => {
    const store = await emptyStore();
    const first = await createToken(store, {
      name: 'a',
      role: 'write',
      collections: ['default'],
      expires: '90d',
    });
    await createToken(store, { name: 'b', role: 'admin', expires: '2027-02-28' });
    await expect(createToken(store, { name: 'a', role: 'read' })).rejects.toMatchObject({
      code: 'account-exists',
    });
    await revokeToken(store, 'a');
    const common = { kind: 'token', created: NOW };
    expect(await listTokens(store)).toEqual([
      {
        ...common,
        name: 'a',
        role: 'write',
        collections: ['default'],
        expires: '2026-04-01T00:00:00.000Z',
        state: 'revoked',
        revoked: NOW,
      },
      { ...common, name: 'b', role: 'admin', expires: '2027-02-28T00:00:00.000Z', state: 'active' },
    ]);
    await expect(revokeToken(store, 'a')).rejects.toMatchObject({ code: 'unknown-account' });
    expect(await createToken(store, { name: 'a', role: 'read' })).not.toBe(first);
  });

  it.each([
    [{ name: 'a:b' }, 'invalid-name'],
    [{ role: 'root' }, 'invalid-role'],
    [{ collections: ['absent'] }, 'unknown-collection'],
    [{ collections: [''] }, 'unknown-collection'],
    [{ expires: 'soon' }, 'invalid-duration'],
    [{ expires: '0d' }, 'invalid-expiry'],
    [{ expires: '2025-12-31' }, 'invalid-expiry'],
    [{ expires: '2027-02-30' }, 'invalid-expiry'],
    [{ expires: '2027-01-01T10:00' }, 'invalid-expiry'],
  ])('are refused with %j, and the service stays as it was', async (wrong, code) => {
    const store = await emptyStore();
    await expect(createToken(store, { name: 'a', role: 'read', ...wrong })).rejects.toMatchObject({ code });
    expect(await hasCredentials(store)).toBe(false);
  });
});

describe('users', () => {
  it('change their role, and leave the service closed when removed', async () => {
    const store = await emptyStore();
    await createUser(store, { name: 'åse@example.org', password: 'long enough', role: 'admin' });
    await setRole(store, 'åse@example.org', { role: 'read', collections: ['default'] });
    expect(await listUsers(store)).toMatchObject([
      { name: 'åse@example.org', role: 'read', collections: ['default'] },
    ]);
    await removeUser(store, 'åse@example.org');
    expect([await listUsers(store), await hasCredentials(store)]).toEqual([[], true]);
  });

  it('need a password of eight characters', async () => {
    const user = { name: 'ada', password: 'seven77', role: 'read' };
    await expect(createUser(await emptyStore(), user)).rejects.toMatchObject({ code: 'invalid-password' });
  });
});

it('keeps no token, password or session as it was given', async () => {
  const store = await emptyStore();
  const token = await createToken(store, { name: 'a', role: 'read' });
  await createUser(store, { name: 'ada', password: 'long enough', role: 'read' });
  const cookie = await startSession(
    store,
    await store.readAccounts((accounts) => accounts.find('user', 'ada')),
  );
  const rows = await store.engine.read((session) =>
    session.all(sql`SELECT secret FROM accounts UNION ALL SELECT secret FROM sessions`),
  );
  const kept = rows.map(({ secret }) => secret).join(' ');
  expect(rows).toHaveLength(3);
  expect(kept).toContain('$scrypt$ln=15,r=8,p=3$');
  expect([token.slice(-43), 'long enough', cookie].filter((secret) => kept.includes(secret))).toEqual([]);
});

it('counts failures against an IPv4 address, or an IPv6 network', () => {
  const addresses = ['::ffff:192.0.2.1', '2001:db8::1', '2001:0DB8:0:0:1:2:3:4', '2001:db8:0:1::', '::1'];
  expect(addresses.map(networkOf)).toEqual([
    '192.0.2.1',
    '2001:db8:0:0',
    '2001:db8:0:0',
    '2001:db8:0:1',
    '0:0:0:0',
  ]);
});
