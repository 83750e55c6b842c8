// Every method of `Annals`: on the database, through the server, and through the released client.
import { agent, event, uuid } from '../inputs.js';
import { CLIENTS, openStore } from '../make-store.js';
import { ANY_UUID } from '../masks.js';
import { collect } from '../session.js';
import { readWhole } from './evidence.js';

export const FILTERS = [
  {},
  { type: 'fix' },
  { type: ['virus check', 'Appraisal'], outcome: ['failure', '(not stated)'] },
  { agent: 'scanner' },
  { object: 'ark:/99999/letter1', since: '2021-03', until: '2026' },
  { package: 'box-1' },
  { identifier: uuid(2) },
  { recordedSince: '2023-11', recordedUntil: '2023-12' },
  { text: 'ærø 東京' },
  { text: 'secret' },
];

/** Gives `ask` a function that puts one question to one client, for each client in turn. */
export async function withClients(session, released, ask) {
  const { server, adminToken } = session.facts;
  const starts = {
    open: () => openStore(session),
    connect: () => session.library.connect(server, adminToken),
    'released-connect': () => released.library.connect(server, adminToken),
  };
  for (const client of CLIENTS) {
    const annals = session.watched('Annals', await starts[client]());
    const asker =
      (collection, options) =>
      (method, ...args) => {
        const text = args.map((value) => JSON.stringify(value)).join(', ');
        const target = session.watched('Annals', annals.collection(collection));
        const work = () => {
          const result = target[method](...JSON.parse(session.fill(`[${text}]`)));
          return result[Symbol.asyncIterator] ? collect(result) : result;
        };
        return session.call(`${client}: ${collection}.${method}(${text})`, work, options);
      };
    await ask(asker, client, annals).finally(() => annals.close());
  }
}

export function readLibrary(session, { released }) {
  return withClients(session, released, async (asker, client, annals) => {
    if (client === 'open') await readWhole(session, annals, 'as found');
    const [ask, many, refused] = [asker('default'), asker('many'), asker('default', { fails: true })];
    for (const filters of FILTERS)
      for (const method of ['query', 'count', 'stats', 'export']) await ask(method, filters);
    await ask('query', {}, { limit: 3, order: 'oldest', describe: true });
    await many('query', {}, { cursor: '{eventCursor}' });
    await many('query', { text: 'number 4199' });
    await many('stats', { since: '2016-02-10', until: '2018', outcome: 'failure' });
    await many('history', { object: 'file-7' });
    for (const subject of [{ object: 'img1' }, { object: 'Fjørd 1.tif' }, { package: 'letters' }])
      await ask('history', subject);
    await ask('history', { object: 'ark:/99999/letter1' }, { cursor: '{historyCursor}' });
    await ask('agents', { cursor: '{agentCursor}' });
    await ask('report', 'failures', { cursor: '{failuresCursor}', unresolved: true });
    await ask('report', 'completeness', { limit: 2 });
    await asker('premis')('report', 'fixity', { cursor: '{fixityCursor}' });
    for (const id of ['{event}', '{amended}', '{stamped}']) await ask('event', id);
    for (const id of ['{amended}', '{retracted}', '{undone}']) await ask('versions', id);
    for (const name of ['scanner', '{agent}', 'amended']) await ask('agent', name);
    await ask('log', { after: 3, limit: 100 });
    await ask('checkpoint');
    await ask('prove', '{amended}');
    await ask('proveConsistency', 3, 20);
    await ask('info');
    for (const id of ['{retracted}', '{redacted}', '{undone}', uuid(999)]) await refused('event', id);
    await refused('agent', 'retracted');
    await refused('query', { colour: 'red' });
    await refused('query', {}, { limit: 10_001 });
    await many('count', {});
    await session.call(
      `${client}: the largest page`,
      async () => (await annals.collection('many').query({}, { limit: 10_000 })).events.length,
    );
    await asker('missing', { fails: true })('info');
  });
}

export function writeLibrary(session, { released }) {
  return withClients(session, released, async (asker, client) => {
    const [ask, refused] = [asker(client), asker(client, { fails: true })];
    await ask('record', event(20));
    await ask('record', [event(20), event(21, { dateTime: '2021-06-01T12:00:00' })], {
      timezone: 'Asia/Tokyo',
    });
    await ask('record', event(22, { dateTime: undefined }));
    await ask('append', [agent('appended'), { type: 'capture', dateTime: '2001', object: 'y' }]);
    await refused('record', event(20, { outcome: 'failure' }));
    await refused('record', { outcome: 'success' });
    await ask('amend', uuid(20), event(20, { detail: 'Amended' }), { reason: 'More known' });
    await ask('retract', uuid(21), { reason: 'Twice' });
    await refused('amend', uuid(21), event(21));
    await ask('registerAgent', agent('new'));
    await ask('amendAgent', 'new', agent('new', { version: '2' }), { reason: 'Upgraded' });
    await ask('retractAgent', 'appended');
    await ask('versions', uuid(20));
    await ask('export');
    // With neither an identifier nor a time, an event gets an id that depends on the clock.
    await asker(client, { varying: [ANY_UUID] })('record', { type: 'capture', object: 'x' });
  });
}
