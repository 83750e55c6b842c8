// The routes under /api/v1, their description, and who may use them.
import { readFileSync } from 'node:fs';
import { agent, event, uuid, WRITTEN_FORMATS } from '../inputs.js';
import { PASSWORD } from '../make-store.js';
import { parsed, setOf } from '../session.js';

export const basic = (name, password) => ({
  as: null,
  headers: { authorization: `Basic ${btoa(`${name}:${password}`)}` },
});

/** OpenAPI without its prose, and with its lists as members, so that they may grow. */
function contract(value) {
  if (Array.isArray(value))
    return Object.fromEntries(
      value.map((item, index) =>
        typeof item === 'object' ? [item?.name ?? index, contract(item)] : [item, true],
      ),
    );
  if (typeof value !== 'object' || value === null) return value;
  const isProse = ([name, member]) => ['description', 'summary'].includes(name) && typeof member === 'string';
  return Object.fromEntries(
    Object.entries(value)
      .filter((entry) => !isProse(entry))
      .map(([name, member]) => [name, contract(member)]),
  );
}

async function askWhoMay(session) {
  const callers = {
    nobody: { as: null },
    'a token for one collection': { as: 'writeToken' },
    'a revoked token': { as: 'revokedToken' },
    'a token as Basic': basic('any', session.facts.adminToken),
    'a password': basic('reader', PASSWORD),
  };
  const paths = [
    ...['default', 'nb', 'own', 'many'].map((name) => `events/count?collection=${name}`),
    'log?collection=many&limit=1',
  ];
  for (const [caller, options] of Object.entries(callers)) {
    for (const path of paths) {
      await session.call(`GET /api/v1/${path} (with ${caller})`, async () => {
        const { status, headers, text } = await session.send(`GET /api/v1/${path}`, options);
        return { status, challenge: headers.get('www-authenticate'), body: parsed(text) };
      });
    }
  }
}

export async function readApi(session) {
  await session.get('/docs/json', { summary: (text) => contract({ ...JSON.parse(text), info: {} }) });
  await session.get('/healthz', { as: null });
  await session.get('/metrics', { summary: (text) => setOf(text.match(/^# TYPE annals_.*/gm)) });
  for (const path of [
    'events?type=fix&type=replication&outcome=success&since=2020&until=2024&limit=2&order=oldest&describe=true',
    'events?format=csv&limit=2',
    'events?collection=many&cursor={eventCursor}&limit=5',
    'events/count?recorded-since=2024&text=letter',
    'events/stats?package=box-1',
    'stats?collection=many',
    'events/export?agent=scanner',
    'export?package=letters&profile=razu&format=jsonld',
    ...WRITTEN_FORMATS.map((format) => `export?format=${format}`),
    'history?object=img1&package=box-1&describe=true',
    'history?package=letters&format=premis3&limit=2',
    'collection?collection=own',
    'events/{event}',
    'events/{event}?format=turtle',
    'events/{amended}/versions',
    'events/{amended}/proof',
    'events/{redacted}/proof',
    'agents?limit=2',
    'agents/scanner',
    'reports/failures?since=2021&format=csv',
    'reports/fixity?collection=premis&state=failing',
    'reports/fixity?collection=premis&format=csv',
    'reports/completeness?profile=razu',
    'reports/agents',
    'checkpoint',
    'checkpoint?format=json',
    'consistency?from={earlySize}',
  ]) {
    await session.get(`/api/v1/${path}`);
  }
  await session.get('/api/v1/log', { exact: true });
  await session.get('/api/v1/events?limit=1', { headers: { accept: 'application/ld+json' } });
  await session.get('/api/v1/events?limit=2', { headers: { accept: 'image/png' }, fails: true });
  for (const path of [
    'events/{retracted}',
    'events/{redacted}',
    'events?colour=red',
    'events?cursor=x',
    'nothing',
  ])
    await session.get(`/api/v1/${path}`, { fails: true });
  await askWhoMay(session);
  await session.get('/api/v1/collection', {
    ...basic('archivist', 'wrong'),
    label: 'with a wrong password',
    fails: true,
  });
}

export async function writeApi(session) {
  const ask = (line, body, options) => session.request(line.replace(' ', ' /api/v1/'), { body, ...options });
  const file = (name) => readFileSync(session.path(name));
  await ask('POST events', event(30));
  await ask('POST events', event(30), { label: 'again' });
  await ask('POST events', event(1, { detail: 'Other' }), { label: 'a UUID in use', fails: true });
  await ask('POST events', event(11), { label: 'retracted before' });
  await ask('POST events', file('broken.xml'), { label: 'broken', fails: true });
  await ask('POST events?verbatim=true', [{ dateTime: '2002', object: 'z' }]);
  await ask('POST events?collection=nb', event(31, { type: 'Own word' }), { as: 'writeToken', fails: true });
  await ask('POST events', event(31), { label: 'without the role', as: 'writeToken', fails: true });
  await ask('POST validate?profile=nb&complete=true', file('imports/letters.xml'));
  await ask('POST validate', file('half-good.jsonl'));
  await ask('PUT events/{amended}?reason=Again', event(10, { outcome: 'warning' }));
  await ask(`DELETE events/${uuid(30)}?reason=Mistake`);
  await ask('POST agents', agent('posted'));
  await ask('POST agents', agent('posted'), { label: 'again' });
  await ask('PUT agents/posted?reason=Renamed', agent('posted', { names: ['Other name'] }));
  await ask('DELETE agents/amended');
  await ask('GET events/{amended}/versions', undefined, { label: 'amended again' });
  await ask('GET log?after={lastSize}', undefined, { varying: [/(?<="salt":")[^"]+/g] });
}
