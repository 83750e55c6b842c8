// Imports and their undoing, through every door. What the released version imported must be known again.
import { readFileSync, writeFileSync } from 'node:fs';
import { event, filesIn, jsonLines, sheet } from '../inputs.js';
import { withClients } from './library.js';
import { submit, visit } from './pages.js';

async function importByPages(session) {
  const headers = { cookie: session.facts.cookie };
  const body = new FormData();
  body.append('files', new Blob([sheet('25/06/2024;capture;success;by-page.tif')]), 'upload.csv');
  const uploaded = await session.request('POST /import?collection=forms', { as: null, headers, body });
  session.facts.upload = /[^/?]+(?=\?)/.exec(uploaded.headers.get('location'))[0];
  await visit(session, '/import/{upload}?collection=forms');
  await submit(session, '/import/{upload}?collection=forms', { action: 'import' });
  await submit(session, '/import/example?collection=forms', {});
  await session.get('/api/v1/stats?collection=forms');
  await submit(session, '/import/undo/{droidBatch}', { reason: 'Wrong report' });
}

export async function importFiles(session, { released }) {
  await session.run('import imports --timezone Europe/Oslo --json', { label: 'again' });
  await session.run('import written --collection own', { label: 'again' });
  await session.get('/api/v1/stats', { label: 'after importing again' });
  await session.run('import undone.csv', { label: 'undone before' });
  await session.run('import half-good.jsonl broken.xml --skip-invalid --dry-run --json', { fails: true });

  const post = (query, name) =>
    session.request(`POST /api/v1/imports?${query}`, { body: readFileSync(session.path(name)) });
  const body = readFileSync(session.path('imports/letters.xml'));
  await session.request('POST /api/v1/events', { body, label: 'imported before' });
  await post('collection=many&name=many.jsonl', 'many.jsonl');
  await post('skip-invalid=true&batch=half-good&name=half.jsonl', 'half-good.jsonl');
  await post('dry-run=true&map=Wann=dateTime&map=Was=type&date-order=dmy&from=csv', 'own-headers.csv');

  writeFileSync(session.path('new.jsonl'), jsonLines([event(70), { type: 'capture', dateTime: '2003' }]));
  await withClients(session, released, async (asker, client, annals) => {
    for (const name of ['imports/letters.xml', 'new.jsonl', 'broken.xml'])
      await asker(client)('import', `{folder}/${name}`);
    if (client !== 'open') return;
    // Files that are new to a collection must get the ids that the released version gives them.
    for (const name of filesIn(session.path('imports')))
      await asker('forms')('import', `{folder}/imports/${name}`);
    await session.call('the ids of newly imported events', async () =>
      (await annals.collection('forms').query()).events.map(({ id, type }) => ({ type, id })),
    );
  });

  await importByPages(session);
  await session.run('undo half-good --reason Trial --json');
  await session.run('undo {undoneBatch}', { fails: true });
  await session.get('/api/v1/stats', { label: 'after undoing' });

  await post('collection=own&name=shelves.csv', 'shelves.csv');
  await post('collection=own&name=second.csv', 'second.csv');
  await session.run('undo {firstBatch} --collection own --json');
  await session.get('/api/v1/events/count?collection=own&object=shared.tif');
}
