// The routes of the UNT PREMIS Event Service and of the National Library of Norway.
import { nbPayload, untAgent, untEvent, uuid } from '../inputs.js';

const NB_PREFIXES = ['/v1', '/dps-submission/v1'];
const METHODS = ['GET', 'HEAD', 'OPTIONS', 'POST', 'PUT', 'PATCH', 'DELETE'];
const READS = ['GET', 'HEAD'];

/** The methods that each UNT path serves. Any other gets 405. */
const UNT_METHODS = {
  '/APP/': READS,
  '/APP/event/': [...READS, 'POST'],
  '/APP/agent/': [...READS, 'POST'],
  '/APP/event/{event}/': [...READS, 'PUT', 'DELETE'],
  '/APP/agent/bot/': [...READS, 'PUT', 'DELETE'],
  '/event/search.json': READS,
  '/event/find/ark:/1/a/fixity/': READS,
  '/agent/bot.xml': READS,
};
const WITHOUT_SLASH = [
  '/APP',
  '/APP/event',
  '/APP/agent',
  '/APP/event/{event}',
  '/APP/agent/bot',
  '/event',
  '/event/search',
  '/event/{event}',
  '/agent',
];

/** As the old service's clients do: without credentials, from a trusted address. */
export async function askBehindProxy(session) {
  await session.serve(
    '--trust 10.1.2.0/24 --proxy 127.0.0.1 --base-url https://events.example.org --unt-collection own'.split(
      ' ',
    ),
  );
  const from = (address) => ({ as: null, headers: { 'x-forwarded-for': address }, label: `from ${address}` });
  await session.request('GET /APP/event/?count=3', from('10.1.2.3'));
  await session.request('GET /APP/event/?count=3', { ...from('10.1.3.3'), fails: true });
  await session.request('GET /api/v1/events', { ...from('10.1.2.3'), fails: true });
  await session.stop();
}

export async function readProtocols(session) {
  for (const [path, served] of Object.entries(UNT_METHODS))
    for (const method of METHODS.filter((one) => READS.includes(one) || !served.includes(one)))
      await session.request(`${method} ${path}`, { fails: !served.includes(method) });
  for (const path of WITHOUT_SLASH) for (const method of METHODS) await session.request(`${method} ${path}`);
  for (const path of [
    '/APP/event/?start=2&count=3&page=2&orderby=event_date_time&orderdir=descending',
    '/APP/event/?type=fix&outcome=succ&start_date=1/1/2020&end_date=2024&orderby=-event_type',
    '/APP/event/?link_object_id=ark:/1/a',
    '/event/search.json?event_type=fixity+check&event_outcome=success&linked_object_id=ark:/1/a',
    '/event/search.json?min_ordinal=20',
    '/event/find/letter1//',
    '/agent/bot.premis.xml',
    '/agent/bot.json',
  ]) {
    await session.get(path);
  }
  for (const path of ['/APP/event/?page=99', '/APP/event/{retracted}/', '/APP/nothing/'])
    await session.get(path, { fails: true });
  await session.get('/APP/event/', { as: null, label: 'with nobody', fails: true });
  for (const prefix of NB_PREFIXES) {
    await session.get(`${prefix}/contracts/nb/submissions/closed-box/events`, { as: 'writeToken' });
    await session.get(`${prefix}/contracts/missing/submissions/box/events`, { fails: true });
  }
}

export async function writeProtocols(session) {
  const ask = (line, body, options) => session.request(line, { body, ...options });
  await ask('POST /APP/event/', untEvent(40, 'New'));
  await ask('POST /APP/event/', untEvent(13, 'By Atom'), { label: 'posted before', fails: true });
  await ask('POST /APP/event/', '<entry', { label: 'broken', fails: true });
  await ask(`PUT /APP/event/${uuid(13)}/`, untEvent(13, 'Changed'));
  await ask(`DELETE /APP/event/${uuid(40)}/`);
  await ask('POST /APP/agent/', untAgent('second', 'Second'));
  await ask('PUT /APP/agent/poster/', untAgent('poster', 'Renamed'));
  await ask('DELETE /APP/agent/second/');
  for (const [index, prefix] of NB_PREFIXES.entries()) {
    const post = (path, body, options) =>
      ask(`POST ${prefix}/contracts/nb/submissions/${path}`, body, { as: 'writeToken', ...options });
    await post('open-box/events', [nbPayload('transfer'), nbPayload('virus check')]);
    await post('open-box/events', nbPayload('Own word'), { label: 'against the rules', fails: true });
    await post('closed-box/events', nbPayload('virus check'), { fails: true });
    await post(`box-${index}/finalize`);
    await session.get(`${prefix}/contracts/nb/submissions/open-box/events`);
  }
}
