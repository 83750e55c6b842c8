// The web pages. Their wording and layout are free; their addresses, their forms and the records that they link to are not.
import { event, uuid } from '../inputs.js';
import { PASSWORD } from '../make-store.js';
import { setOf } from '../session.js';
import { basic } from './api.js';

const matches = (html, pattern) => [...html.matchAll(pattern)].map(([, found]) => found);
const summary = (html) => ({
  fields: setOf(matches(html, /<(?:input|select|textarea)\b[^>]* name="([^"]+)"/g)),
  records: setOf(matches(html, /href="(\/(?:event|agent)\/[\da-f-]{36}\/|\/history\?[^"]+)/g)),
});
const SESSION_SECRET = /(?<=session=)[\w-]+/g;

/** As the user who signed in to the released version, and has not signed out since. */
const browser = (session, more) => ({
  as: null,
  headers: { cookie: session.facts.cookie },
  summary,
  ...more,
});

export const visit = (session, path, options) => session.get(path, browser(session, options));

/** Sends a page's form as a browser does: with its hidden fields, and with `fields` filled in. */
export async function submit(session, path, fields, options) {
  const { text } = await session.send(`GET ${path}`, browser(session));
  const forms = (text.match(/<form\b[^>]*method="post".*?<\/form>/gs) ?? []).join('');
  const attribute = (tag, name) =>
    (new RegExp(` ${name}="([^"]*)"`).exec(tag)?.[1] ?? '')
      .replaceAll('&quot;', '"')
      .replaceAll('&lt;', '<')
      .replaceAll('&amp;', '&');
  const hidden = (forms.match(/<input\b[^>]*type="hidden"[^>]*>/g) ?? []).map((tag) => [
    attribute(tag, 'name'),
    attribute(tag, 'value'),
  ]);
  const body = new URLSearchParams({ ...Object.fromEntries(hidden), ...fields });
  return session.request(`POST ${path}`, browser(session, { body, ...options }));
}

export async function readPages(session) {
  for (const path of [
    ...'/ /event/ /agent/ /reports/ /import /record /add-agent /sign-in'.split(' '),
    ...['', 'collections', 'users', 'users/reader', 'tokens'].map((name) => `/admin/${name}`),
    ...['failures', 'fixity', 'completeness', 'agents'].map((name) => `/reports/${name}?collection=premis`),
    ...['', 'amend', 'retract'].map((name) => `/event/{amended}/${name}`),
    ...['', 'edit', 'retract'].map((name) => `/agent/{agent}/${name}`),
    ...['{event}', 'box-1', 'scanner', 'replication'].map((text) => `/event/?q=${text}`),
    '/event/search/?event_type=replication&start_date=2020',
    '/event/?collection=many&outcome=failure&cursor={eventCursor}',
    '/history?object=ark:/99999/letter1',
    '/history?package=sips-razu&collection=razu',
    '/import/undo/{droidBatch}',
    '/assets/annals.css',
    ...['', '/yaml', '/static/index.html', '/static/swagger-initializer.js'].map((name) => `/docs${name}`),
  ]) {
    await visit(session, path);
  }
  await session.request('HEAD /docs/');
  for (const path of ['/checkpoint.txt', '/reports/failures?format=csv'])
    await visit(session, path, { summary: undefined });
  await visit(session, '/event/{redacted}/', { fails: true });
  await visit(session, '/event/', { headers: {}, label: 'with nobody' });
}

export async function writePages(session) {
  const send = (path, fields, options) => submit(session, path, fields, options);
  const show = (path, options) => session.get(`/api/v1/${path}`, { label: 'after the forms', ...options });
  await send('/record', {
    uuid: uuid(50),
    type: 'fixity check',
    outcome: 'success',
    dateTime: '2020-01-01',
    object: 'form-1',
  });
  await send(`/event/${uuid(50)}/amend`, {
    type: 'validation',
    dateTime: '2020-01-02',
    object: 'form-1',
    reason: 'Slip',
  });
  await send(`/event/${uuid(50)}/retract`, { reason: 'Mistake' });
  await show(`events/${uuid(50)}/versions`);
  await send('/add-agent', { name: 'By form', type: 'person', identifier: 'by-form' });
  await send('/agent/by-form/edit', { name: 'Edited', type: 'person', identifier: 'by-form' });
  await show('agents/by-form');
  await send('/agent/by-form/retract', { reason: 'Left' });
  await send('/admin/collections', { name: 'forms', profile: 'premis', timezone: 'Europe/Oslo' });
  await send('/admin/?collection=forms', {
    profile: 'premis',
    timezone: 'UTC',
    fixityInterval: 10,
    fixityGrace: 2,
    public: 'on',
  });
  await show('collection?collection=forms');
  await send('/admin/users', { name: 'clerk', password: PASSWORD, role: 'read' });
  await send('/admin/users/clerk', { role: 'write' });
  await session.request('POST /api/v1/events', {
    ...basic('clerk', PASSWORD),
    body: event(51),
    label: 'as the new user',
  });
  await send('/admin/tokens', { name: 'by-form', role: 'read' });

  const body = new URLSearchParams({ name: 'reader', password: PASSWORD });
  const { headers } = await session.request('POST /sign-in', {
    as: null,
    body,
    summary,
    varying: [SESSION_SECRET],
  });
  const cookie = headers.get('set-cookie').split(';')[0];
  await session.request('POST /sign-out', {
    as: null,
    headers: { cookie },
    body: new URLSearchParams(),
    summary,
  });
}
