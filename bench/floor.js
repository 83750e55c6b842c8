/**
 * The floor, as a program: `node floor.js import|serve DB [FILE]`. It stores each event's JSON with six indexes and
 * full text, as durably as Annals does, and has no PREMIS parsing, tree, duplicate check or access control.
 */
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';

const BATCH = 5000;
const COLUMNS = ['id', 'time', 'recorded', 'type', 'outcome', 'agent', 'object', 'body'];
const INDEXES = ['id', 'time', 'recorded', 'type, outcome, time', 'agent, time', 'object, time'].map(
  (columns, at) => `CREATE ${at === 0 ? 'UNIQUE ' : ''}INDEX IF NOT EXISTS floor_${at} ON floor (${columns})`,
);

function rowOf(body) {
  const { identifier, dateTime, type, details, outcomes, agents, objects } = JSON.parse(body);
  const text = `${details[0].text} ${outcomes[0].details[0].text}`;
  return [
    identifier.value,
    dateTime,
    new Date().toISOString(),
    type,
    outcomes[0].value,
    agents[0].value,
    objects[0].value,
    body,
    text,
  ];
}

async function sqlite(path) {
  const { DatabaseSync } = await import('@photostructure/sqlite');
  const database = new DatabaseSync(path);
  database.exec(`
    PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536; PRAGMA wal_autocheckpoint = 4000;
    CREATE TABLE IF NOT EXISTS floor (sequence INTEGER PRIMARY KEY, ${COLUMNS.map((name) => `${name} TEXT`)});
    CREATE VIRTUAL TABLE IF NOT EXISTS words USING fts5(text, content='', columnsize=0, detail=none); ${INDEXES.join(';')}`);
  const insert = database.prepare(`INSERT INTO floor (${COLUMNS}) VALUES (${COLUMNS.map(() => '?')})`);
  const index = database.prepare('INSERT INTO words (rowid, text) VALUES (?, ?)');
  return (rows) => {
    database.exec('BEGIN');
    for (const row of rows) index.run(insert.run(...row.slice(0, -1)).lastInsertRowid, row.at(-1));
    database.exec('COMMIT');
  };
}

async function postgres(connectionString) {
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({ connectionString, allowExitOnIdle: true });
  await pool.query(`
    CREATE TABLE IF NOT EXISTS floor (sequence bigserial PRIMARY KEY, ${COLUMNS.map((name) => `${name} text`)}, words tsvector);
    CREATE INDEX IF NOT EXISTS floor_words ON floor USING gin (words); ${INDEXES.join(';')}`);
  const names = [...COLUMNS, 'text'];
  const text = `INSERT INTO floor (${COLUMNS}, words) SELECT ${COLUMNS}, to_tsvector('simple', text)
    FROM unnest(${names.map((_, at) => `$${at + 1}::text[]`)}) AS given (${names})`;
  return (rows) =>
    pool.query({ name: 'insert', text, values: names.map((_, at) => rows.map((row) => row[at])) });
}

const [task, db, file] = process.argv.slice(2);
const commit = await (db.startsWith('postgres') ? postgres(db) : sqlite(db));

if (task === 'import') {
  const rows = [];
  for await (const line of createInterface({ input: createReadStream(file) })) {
    if (rows.push(rowOf(line)) === BATCH) await commit(rows.splice(0));
  }
  await commit(rows);
} else {
  const { default: Fastify } = await import('fastify');
  const app = Fastify();
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (_request, body, done) =>
    done(null, body),
  );
  app.post('/alone', async ({ body }, reply) => {
    await commit([rowOf(body)]);
    return reply.code(201).send({});
  });
  let group;
  app.post('/grouped', async ({ body }, reply) => {
    if (!group) {
      const rows = [];
      const committed = new Promise(setImmediate).then(() => {
        group = undefined;
        return commit(rows);
      });
      group = { rows, committed };
    }
    group.rows.push(rowOf(body));
    await group.committed;
    return reply.code(201).send({});
  });
  console.log(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`);
}
