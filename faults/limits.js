// Tries each stated limit at its value and just above, and times small requests meanwhile. See docs/limits.md.
import { DatabaseSync } from '@photostructure/sqlite';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { PostgresServer, query } from '../test/support/postgres-server.js';
import { observedService } from './observed-service.js';
import { stopAll } from './service.js';

const { values, positionals } = parseArgs({
  options: { short: { type: 'boolean' }, postgres: { type: 'boolean' } },
  allowPositionals: true,
});
const MI = 2 ** 20;
/** The short form has a twentieth of the links in a heap that the unbounded work would overflow. */
const size = values.short
  ? { heap: 192, links: 100_000, notes: 4, events: 4000 }
  : { heap: 2048, links: 2_000_000, notes: 36, events: 20_000 };

const ID = '5d0c0a52-7b1e-4f0b-9d55-3c1c6f7e2a01';
const HEAD = '"type":"replication","package":"large","dateTime":"2024-03-05T14:30:00Z"';
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const REDIRECTED = { status: 303 };
const STORED = { status: 201 };
const TOO_LARGE = { status: 413, has: 'limit-exceeded' };
/** A record that can be passed over is one problem of its file. */
const INVALID = { status: 400, has: 'limit-exceeded' };

function* filler(length, character = ' ') {
  for (let left = length; left > 0; left -= MI) yield character.repeat(Math.min(left, MI));
}

function* repeated(count, textOf, separator = '') {
  for (let at = 0; at < count; at += 1000) {
    const texts = Array.from({ length: Math.min(1000, count - at) }, (_, more) => textOf(at + more));
    yield (at > 0 ? separator : '') + texts.join(separator);
  }
}

function* joined(...parts) {
  for (const part of parts) yield* typeof part === 'string' ? [part] : part;
}

/** Every link and every note has a `~` in it, so that an answer of any size can be checked by counting. */
const note = (length, at = 0) => joined(`~${at % 10}`, filler(length - 3), '.');
const jsonLinks = (count) =>
  joined(
    `{"identifier":"${ID}",${HEAD},"objects":[`,
    repeated(count, (at) => `"urn:x:~${at}"`, ','),
    ']}',
  );
const xmlEvent = (...content) =>
  joined(
    '<event xmlns="http://www.loc.gov/premis/v3"><eventType>replication</eventType><eventDateTime>2024-03-05</eventDateTime>',
    ...content,
    '</event>',
  );
const xmlLink = (at) =>
  `<linkingObjectIdentifier><linkingObjectIdentifierValue>${at}</linkingObjectIdentifierValue></linkingObjectIdentifier>`;
const xmlDetail = (name, content) =>
  xmlEvent(`<eventDetailInformation><${name}>`, content, `</${name}></eventDetailInformation>`);

const post = (service, name, body, wanted, path = '/api/v1/events') =>
  service.send(`POST ${name}`, 'POST', path, body, wanted);
const submit = (service, name, path, fields, wanted = REDIRECTED) =>
  service.send(`POST ${name}`, 'POST', path, [fields], wanted, FORM);
const holds = (service, count) =>
  service.get('/api/v1/events/count?type=replication', { has: `"count":${count}}` }, `${count} stored`);

/** Every way of reading the package `large`. `marks` is how many its events have, and `inFormat` has the exceptions. */
async function readBack(service, folder, marks, inFormat = {}) {
  await service.pages('/api/v1/events?package=large', marks);
  await service.pages('/api/v1/history?package=large', marks);
  const formats = values.short ? ['premis3'] : ['json', 'csv', 'premis3', 'mets'];
  for (const format of formats)
    await service.get(`/api/v1/export?package=large&format=${format}`, { marks: inFormat[format] ?? marks });
  await service.get('/api/v1/log', { marks });
  await service.get('/APP/event/', { marks });
  await service.get('/event/');
  await service.command(['verify']);
  if (values.short) return;
  await service.get('/event/search.json');
  await service.get('/v1/contracts/default/submissions/large/events', { marks: inFormat.nb ?? marks });
  await service.get('/history?package=large');
  await service.command(['backup', join(folder, 'backup.jsonl.gz')]);
  await service.command(['restore', join(folder, 'backup.jsonl.gz')], join(folder, 'restored.db'));
}

/** Copies the first collection's row, with an empty log, up to the number `last`. */
async function fillCollections(db, last) {
  const statement = `
    WITH RECURSIVE numbers (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${last})
    INSERT INTO collections SELECT n, 'c' || n, settings, indexed_with, 0, substr(frontier, 1, 0) FROM numbers, collections`;
  if (values.postgres) return query(db, statement);
  const database = new DatabaseSync(db, { timeout: 15_000 });
  database.exec(statement);
  database.close();
}

/** Sends `count` files of `bytes` in all to the import page. Each has five events, all of which its preview shows. */
function upload(service, name, { count, bytes, day = '05' }, wanted) {
  const share = (total, parts, at) => Math.floor((total + at) / parts);
  function* parts() {
    for (let file = 0; file < count; file += 1) {
      yield `--part\r\nContent-Disposition: form-data; name="files"; filename="${file}.jsonl"\r\n\r\n`;
      for (let at = 0; at < 5; at += 1) {
        const [start, end] = [`{${HEAD.replace('05', day)},"object":"o${file}.${at}","detail":"`, '"}\n'];
        yield* joined(start, note(share(share(bytes, count, file), 5, at) - start.length - end.length), end);
      }
      yield '\r\n';
    }
    yield '--part--\r\n';
  }
  const type = { 'content-type': 'multipart/form-data; boundary=part' };
  return service.send(`POST ${name}`, 'POST', '/import', parts(), wanted, type);
}

const TRIALS = {
  async links(service, folder) {
    if (!values.short) {
      await post(service, 'one link too many, JSON', jsonLinks(size.links + 1), INVALID);
      await post(service, 'one link too many, XML', xmlEvent(repeated(size.links + 1, xmlLink)), TOO_LARGE);
    }
    const marks = size.links;
    await post(service, `an event with ${marks} links`, jsonLinks(marks), STORED);
    await service.get(`/api/v1/events/${ID}`, { marks });
    await service.get(`/event/${ID}/`, { has: 'Replication' });
    // Norway's format holds one object.
    await readBack(service, folder, marks, { nb: 1 });
    if (values.short) return;
    await service.get(`/api/v1/history?object=urn:x:~${marks - 1}`, { marks });
    await service.get(`/APP/event/${ID}/`, { marks });
    await service.get(`/api/v1/events/${ID}/proof`, { marks });
    await post(service, 'the same again', jsonLinks(marks), { has: 'duplicate' });
    await service.send('DELETE it', 'DELETE', `/api/v1/events/${ID}`, [], { status: 204 });
    await holds(service, 0);
    await service.command(['reindex']);
  },

  async notes(service, folder) {
    for (let at = 0; at < size.notes; at += 4) {
      const events = [0, 1, 2, 3].map((more) =>
        joined(`{${HEAD},"outcome":"failure","object":"o${at + more}","detail":"`, note(15e6), '"}\n'),
      );
      await post(service, '4 notes of 15 million characters', joined(...events), STORED);
    }
    await readBack(service, folder, size.notes);
    await service.pages('/api/v1/reports/failures', size.notes);
  },

  async values(service) {
    const count = values.short ? 2 : 3;
    const forms = {
      JSON: [(text) => joined(`{${HEAD},"detail":"`, text, '"}'), INVALID],
      XML: [(text) => xmlDetail('eventDetail', text), TOO_LARGE],
      CSV: [(text) => joined('type,date,detail\nreplication,2024-03-06,', text, '\n'), INVALID],
    };
    for (const [name, [eventWith, refusal]] of Object.entries(forms).slice(0, count)) {
      await post(service, `a value of 16 Mi characters, ${name}`, eventWith(note(16 * MI)), STORED);
      await post(service, 'and of one more', eventWith(note(16 * MI + 1)), refusal);
    }
    await service.pages('/api/v1/events?type=replication', count);
  },

  async depth(service) {
    const xml = (levels) =>
      xmlDetail('eventDetailExtension', '<a xmlns="urn:a">'.repeat(levels - 3) + '</a>'.repeat(levels - 3));
    await post(service, '256 levels of XML', xml(256), STORED);
    await post(service, 'and 257', xml(257), TOO_LARGE);
    const json = (levels) => [`{${HEAD},"x":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`];
    await post(service, '256 levels of JSON', json(256), { status: 400, has: 'unknown-member' });
    await post(service, 'and 257', json(257), TOO_LARGE);
    const unt = (bytes) => [[...xmlEvent()].join('').replace('03-05', '03-07').padEnd(bytes)];
    await post(service, "2.5 MiB to UNT's route", unt(2.5 * MI), STORED, '/APP/event/');
    await post(service, 'and a byte more', unt(2.5 * MI + 1), { status: 400, has: 'larger' }, '/APP/event/');
    await holds(service, 2);
  },

  async crowds(service) {
    const event = (at) =>
      `{${HEAD},"object":"urn:x:~${at}","agent":"robot","detail":"${'Copied. '.repeat(9)}"}\n`;
    const events = () => repeated(size.events, event);
    const name = `${size.events} events`;
    await post(service, `${name} to validate`, events(), { has: '"valid":true' }, '/api/v1/validate');
    const packed = [gzipSync([...events()].join(''))];
    await post(service, 'the same, compressed', packed, { has: '"valid":true' }, '/api/v1/validate');
    await post(service, `${name}, all or none`, events(), STORED);
    const more = repeated(size.events, (at) => event(at + size.events));
    await post(
      service,
      `${name} to import`,
      more,
      { has: `"stored":${size.events}` },
      '/api/v1/imports?batch=b',
    );
    const marks = Math.min(2 * size.events, 10_000);
    for (const format of ['json', 'turtle'])
      await service.get(
        `/api/v1/events?package=large&limit=10000&format=${format}`,
        format === 'json' ? { marks } : {},
      );
    await service.get('/api/v1/events?limit=10001', { status: 400 });
    await service.get('/APP/event/?count=5000&type=replication', { marks: 5000 });
    await service.get('/history?package=large&all');
    await service.get('/api/v1/reports/fixity?limit=10000');
    await service.get('/api/v1/export', { marks: 2 * size.events });
    await submit(service, 'undo of the import', '/import/undo/b', 'reason=Trial');
    await holds(service, size.events);
  },

  async record(service, folder) {
    /** 25 notes and their frame make `length` characters. */
    function record(length) {
      const [start, end] = [`{${HEAD},"details":["`, '"]}'];
      const last = length - start.length - end.length - 24 * (16 * MI + 3);
      const notes = Array.from({ length: 24 }, (_, at) => joined(note(16 * MI, at), '","'));
      return joined(start, ...notes, note(last), end);
    }
    await post(service, 'a record of 400 Mi characters and one', record(400 * MI + 1), TOO_LARGE);
    await post(service, 'and of 400 Mi', record(400 * MI), STORED);
    // CSV has several notes twice: as paragraphs, and apart in the column `more`.
    await readBack(service, folder, 25, { csv: 50 });
  },

  async request(service) {
    const event = `{${HEAD}}\n`;
    const padded = (bytes) => joined(event, filler(bytes - event.length, '\n'));
    const path = '/api/v1/events?format=json';
    await post(service, 'a body of 512 MiB and a byte', padded(512 * MI + 1), TOO_LARGE, path);
    await holds(service, 0);
    await post(service, 'and of 512 MiB', padded(512 * MI), STORED, path);
    const children = (count) =>
      xmlDetail(
        'eventDetailExtension',
        joined(
          '<a xmlns="urn:a">',
          repeated(count - 3, () => '<b/>'),
          '</a>',
        ),
      );
    await post(service, '1,000,000 elements in one child', children(1e6), STORED);
    await post(service, 'and two more', children(1e6 + 2), TOO_LARGE);
    await holds(service, 2);
  },

  async uploads(service) {
    const refused = { status: 413, has: 'up to 100 files and 512 MiB' };
    await upload(service, '101 files', { count: 101, bytes: MI }, refused);
    await upload(service, '512 MiB and a byte in one file', { count: 1, bytes: 512 * MI + 1 }, refused);
    await upload(service, 'and in 100 files', { count: 100, bytes: 512 * MI + 1 }, refused);
    const waiting = [];
    for (const day of ['01', '02', '03', '04']) {
      const full = { count: 100, bytes: 512 * MI, day };
      const { location } = await upload(service, '512 MiB in 100 files', full, REDIRECTED);
      await service.get(location, { has: 'Import 500 ' });
      waiting.push(location);
    }
    await service.get(waiting[0], { status: 404 }, 'the fourth has replaced the first');
    await holds(service, 0);
    await submit(service, 'the confirmation of the second', waiting[1], 'action=import');
    await holds(service, 500);
    await service.get('/api/v1/export?package=large', { marks: 500 });
    await service.command(['verify']);
  },

  async collections(service, folder) {
    const most = 131_071;
    await fillCollections(service.db, most - 2);
    await service.command(['collection', 'create', 'last-but-one']);
    const create = (name, wanted) =>
      submit(service, `the collection ${name}`, '/admin/collections', `name=${name}`, wanted);
    await create('last');
    await create('one-too-many', { status: 413, has: `at most ${most} collections` });
    await post(service, 'an event to the last', jsonLinks(3), STORED, '/api/v1/events?collection=last');
    for (const path of ['/api/v1/events', '/api/v1/export', '/api/v1/log', `/api/v1/events/${ID}/proof`])
      await service.get(`${path}?collection=last`, { marks: 3 });
    await service.get('/api/v1/events/count?collection=last&type=replication', { has: '"count":1}' });
    await service.get(`/admin/collections?cursor=${most - 1}`, { has: '/admin/?collection=last' });
    await service.get('/v1/contracts/last/submissions/large/events', { marks: 1 });
    for (const path of ['/', '/event/', `/event/${ID}/`])
      await service.get(`${path}?collection=last`, { has: '<b>last</b>' });
    for (const path of ['/admin/collections', '/admin/users']) await service.get(path);
    await service.get('/no-such-page', { status: 404 });
    await service.get('/metrics', { has: 'annals_log_entries 4\n' });
    await service.command(['collection', 'list'], service.db, most);
    // The copied rows have no log that names them, which `verify` would report.
    await service.command(['verify', '--collection', 'last']);
    await service.command(['backup', join(folder, 'backup.jsonl.gz')]);
    await service.command(['restore', join(folder, 'backup.jsonl.gz')], join(folder, 'restored.db'));
  },

  /** Counts and numbered pages come from totals for each block of 65,536 entries. */
  async blocks(service) {
    const outcomeOf = (at) => (at % 3 ? 'success' : 'failure');
    const event = (at) => `{${HEAD},"outcome":"${outcomeOf(at)}","detail":"~${at}~"}\n`;
    const numbersIn = (text) => [...text.matchAll(/~(\d+)~/g)].map(([, number]) => Number(number));
    const facetsIn = (text) => JSON.parse(text).outcomes.map(({ value, count }) => [value, count]);
    let stored = 0;
    for (const entries of [65_535, 65_536, 65_537]) {
      // The first entry is the small write's.
      const all = Array.from({ length: entries - 1 }, (_, at) => at);
      const failed = all.filter((at) => outcomeOf(at) === 'failure');
      const more = repeated(all.length - stored, (at) => event(stored + at));
      await post(service, `events, up to entry ${entries}`, more, STORED);
      stored = all.length;
      await service.get('/metrics', { has: `annals_log_entries ${entries}\n` });
      await holds(service, stored);
      const is = [
        ['success', stored - failed.length],
        ['failure', failed.length],
      ];
      await service.get('/api/v1/stats?type=replication', { pick: facetsIn, is });
      // With the small write's event, the whole feed is one longer.
      const lastFour = [
        [`start=${entries - 3}`, all.slice(-4)],
        [`outcome=failure&start=${failed.length - 3}`, failed.slice(-4)],
        ['orderdir=descending&start=1', all.slice(-4).reverse()],
      ];
      for (const [parameters, numbers] of lastFour)
        await service.get(`/APP/event/?count=4&${parameters}`, { pick: numbersIn, is: numbers });
      await service.command(['verify']);
    }
  },
};

const all = values.short ? ['links', 'notes', 'values', 'depth', 'crowds'] : Object.keys(TRIALS);
const root = mkdtempSync(join(tmpdir(), 'annals-limits-'));
process.on('exit', () => rmSync(root, { recursive: true, force: true }));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const postgres = values.postgres ? await PostgresServer.create() : undefined;
try {
  console.log(
    `The heap is ${size.heap} MB. Beside each step: its seconds; then in ms the longest small read, the server's longest CPU time during one, and the longest small write.`,
  );
  for (const name of positionals.length > 0 ? positionals : all) {
    console.log(name);
    const folder = mkdtempSync(join(root, name));
    const db = (await postgres?.createDatabase()) ?? join(folder, 'annals.db');
    const service = await observedService(db, name === 'links' ? size.heap : Math.max(size.heap, 512));
    await TRIALS[name](service, folder);
    await service.stop();
    rmSync(folder, { recursive: true });
  }
} finally {
  await stopAll();
  await postgres?.remove();
}
console.log(process.exitCode ? 'A trial failed.' : 'Every limit held.');
