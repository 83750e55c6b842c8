import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { PostgresEngine } from '../../../../src/store/engines/postgres/engine.js';
import { raw } from '../../../../src/store/engines/sql.js';
import { freePorts } from '../../../support/daemon.js';
import { PASSWORD, PostgresServer, query } from '../../../support/postgres-server.js';
import { emptyPostgres } from '../../../support/postgres.js';
import { installed } from '../../../support/programs.js';
import { writeFiles } from '../../../support/scratch.js';

const [openssl, psql] = [installed('openssl'), installed('psql')];
const STATE =
  "SELECT CASE WHEN ssl THEN 'tls' ELSE 'plain' END AS state FROM pg_stat_ssl WHERE pid = pg_backend_pid()";

/** An authority `ca` that signs for the server `localhost` and the user `certified`, and another that signs nothing. */
function makeCertificates(cwd) {
  const make = (name, subject, ...more) =>
    execFileSync(
      openssl,
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout ${name}.key -out ${name}.crt -subj /CN=${subject}`
        .split(' ')
        .concat(more),
      { cwd, stdio: 'ignore' },
    );
  for (const name of ['ca', 'other']) make(name, name);
  const signed = ['-CA', 'ca.crt', '-CAkey', 'ca.key', '-addext', 'basicConstraints=CA:FALSE'];
  make('server', 'localhost', ...signed);
  make('client', 'certified', ...signed);
  execFileSync(openssl, 'pkey -in client.key -aes128 -passout pass:sesame -out locked.key'.split(' '), {
    cwd,
  });
}

describe.runIf(openssl && psql)('a PostgreSQL URL', () => {
  let folder, names;

  beforeAll(async () => {
    folder = mkdtempSync('/tmp/annals-tls-');
    chmodSync(folder, 0o755);
    makeCertificates(folder);
    const rules = [
      'hostssl all certified all cert',
      'hostssl all tls all scram-sha-256',
      'hostnossl all plain all scram-sha-256',
    ];
    writeFiles(folder, {
      hba: [...rules, 'host all annals all password', 'host all odd all password'].join('\n'),
    });
    if (process.getuid() === 0) execFileSync('chown', ['nobody', join(folder, 'server.key')]);
    const server = await PostgresServer.create({
      ssl: 'on',
      ssl_cert_file: join(folder, 'server.crt'),
      ssl_key_file: join(folder, 'server.key'),
      ssl_ca_file: join(folder, 'ca.crt'),
      hba_file: join(folder, 'hba'),
    });
    for (const user of ['certified', 'tls', 'plain'])
      await query(server.url(), `CREATE USER ${user} PASSWORD '${PASSWORD}'`);
    await query(server.url(), "CREATE USER odd PASSWORD 'a+b@c:%zz'");
    const [{ port }, [closed]] = [new URL(server.url()), await freePorts(1)];
    names = { PORT: port, CLOSED: closed, DIR: folder, TLS: `127.0.0.1:${port}`, NAMED: `localhost:${port}` };

    const homeFiles = { 'trusting/root': 'ca', 'doubting/root': 'other', 'trusting/postgresql': 'client' };
    for (const [place, name] of Object.entries(homeFiles))
      cpSync(join(folder, `${name}.crt`), join(folder, `${place.replace('/', '/.postgresql/')}.crt`));
    cpSync(join(folder, 'client.key'), join(folder, 'trusting/.postgresql/postgresql.key'));
    writeFiles(folder, {
      pass: `# A comment\n*:1:*:*:wrong\n127.0.0.1:${port}:*:odd:a+b@c\\:%zz\n`,
      'open-pass': `*:*:*:*:${PASSWORD}\n`,
      services: `[other]\nport=1\n[events]\n# A comment\nhost=127.0.0.1\nport=${port}\nuser=plain\n`,
    });
    chmodSync(join(folder, 'pass'), 0o600);
    return async () => {
      await server.remove();
      rmSync(folder, { recursive: true });
    };
  });

  /** The URL and environment of a case. `BARE` is a server without TLS. */
  async function filledIn(text, variables = {}) {
    const all = { ...names, BARE: text.includes('BARE') && new URL(await emptyPostgres()).host };
    const fill = (value) => value.replace(/\b(PORT|CLOSED|DIR|TLS|NAMED|BARE)\b/g, (name) => all[name]);
    const env = { HOME: 'DIR', PGUSER: 'annals', PGPASSWORD: PASSWORD, PGDATABASE: 'postgres', ...variables };
    return [
      `postgres://${fill(text)}`,
      Object.fromEntries(Object.entries(env).map(([name, value]) => [name, fill(value)])),
    ];
  }

  /** 'tls', 'plain' or the error's message, and then any warnings. */
  async function byAnnals(url, env, statement = STATE) {
    for (const name of Object.keys(process.env)) if (name.startsWith('PG')) vi.stubEnv(name, undefined);
    for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
    const warnings = [];
    let engine;
    try {
      engine = new PostgresEngine(url, { warn: ({ message }) => warnings.push(message) });
      return [(await engine.read((session) => session.all(raw(statement))))[0].state, ...warnings];
    } catch (thrown) {
      if (!thrown.problems) throw thrown;
      return [thrown.message, ...warnings];
    } finally {
      vi.unstubAllEnvs();
      await engine?.close();
    }
  }

  const byPsql = (url, env) =>
    new Promise((resolve) => {
      const options = { env: { PATH: process.env.PATH, ...env } };
      execFile(psql, ['-XAtw', '-c', STATE, url], options, (failed, output) =>
        resolve(failed ? 'refused' : output.trim()),
      );
    });

  const expectOutcome = (found, outcome) =>
    expect(found).toEqual([outcome instanceof RegExp ? expect.stringMatching(outcome) : outcome]);

  test.each([
    ['BARE', 'plain'],
    ['BARE?sslmode=allow', 'plain'],
    ['BARE?sslmode=prefer', 'plain'],
    ['BARE?sslmode=require', /offers no TLS/],
    ['BARE?sslmode=verify-full&sslrootcert=DIR/ca.crt', /offers no TLS/],
    ['BARE?ssl=true', /offers no TLS/],
    ['BARE', /offers no TLS/, { PGSSLMODE: 'require' }],
    ['BARE?sslmode=disable', 'plain', { PGSSLMODE: 'require' }],
    ['TLS', 'tls'],
    ['TLS?sslmode=disable', 'plain'],
    ['TLS?sslmode=allow', 'plain'],
    ['TLS?sslmode=require', 'tls'],
    ['TLS?sslmode=strict', /sslmode cannot be "strict"/],
    ['tls@TLS?sslmode=allow', 'tls'],
    ['tls@TLS?sslmode=disable', /pg_hba\.conf/],
    ['tls:wrong@TLS?sslmode=allow', /refuses the login/],
    ['plain@TLS?sslmode=prefer', 'plain'],
    ['TLS?sslrootcert=DIR/other.crt', 'plain'],
    ['TLS?sslmode=require&sslrootcert=DIR/other.crt', /not trusted/],
    ['TLS?sslmode=require', /not trusted/, { HOME: 'DIR/doubting' }],
    ['TLS?sslmode=verify-ca', /not trusted/],
    ['TLS?sslmode=verify-ca', 'tls', { PGSSLROOTCERT: 'DIR/ca.crt' }],
    ['TLS?sslmode=verify-ca&sslrootcert=DIR/absent', /sslrootcert cannot be read \(ENOENT/],
    ['TLS?sslmode=verify-ca&sslrootcert=DIR/hba', /holds no certificate/],
    ['TLS?sslmode=verify-full&sslrootcert=DIR/ca.crt', /for another name/],
    ['NAMED?sslmode=verify-full', 'tls', { HOME: 'DIR/trusting' }],
    ['NAMED?sslmode=verify-full', /not trusted/],
    ['NAMED?sslmode=verify-full&sslrootcert=DIR/ca.crt&hostaddr=127.0.0.1', 'tls'],
    ['certified@TLS?sslcert=DIR/client.crt&sslkey=DIR/client.key', 'tls'],
    ['certified@TLS?sslcert=DIR/client.crt&sslkey=DIR/locked.key&sslpassword=sesame', 'tls'],
    [
      'certified@TLS?sslcert=DIR/client.crt&sslkey=DIR/locked.key&sslpassword=x',
      /TLS files .* cannot be used/,
    ],
    ['certified@TLS', 'tls', { HOME: 'DIR/trusting' }],
    ['certified@TLS', /wants a client certificate/],
    ['tls@TLS?channel_binding=require', 'tls'],
    ['TLS?channel_binding=require', /channel_binding=require/],
    ['TLS?gssencmode=require', /gssencmode=require/],
    ['127.0.0.1:CLOSED,TLS', 'tls'],
    ['127.0.0.1:CLOSED', /Check that PostgreSQL is running.*ECONNREFUSED/],
    ['plain@BARE,TLS', /refuses the login/],
    ['?host=DIR,127.0.0.1&port=PORT', 'tls'],
    ['', 'tls', { PGHOST: '127.0.0.1', PGPORT: 'PORT' }],
    ['BARE,TLS?target_session_attrs=primary', 'plain'],
    ['BARE,TLS?target_session_attrs=prefer-standby', 'plain'],
    ['BARE,TLS?target_session_attrs=read-only', /no server that is read-only/],
    ['TLS/absent?dbname=postgres', 'tls'],
    ['TLS/absent', /does not exist/],
    ['TLS?options=-c%20no_such_setting%3D1', /Check the URL's options.*no_such_setting/],
    ['TLS?connect_timeout=soon', /connect_timeout must be a whole number/],
    ['TLS?user=odd&password=a+b%40c:%25zz', 'tls'],
    ['odd@TLS', 'tls', { PGPASSWORD: '', PGPASSFILE: 'DIR/pass' }],
    ['TLS?passfile=DIR/open-pass', /chmod 600/, { PGPASSWORD: '' }],
    ['tls@TLS', /needs a password, and none was given/, { PGPASSWORD: '' }],
    ['?service=events', 'plain', { PGSERVICEFILE: 'DIR/services' }],
    ['TLS?service=absent', /service "absent" is not defined/, { PGSERVICEFILE: 'DIR/services' }],
  ])('%s gives %s, as with psql (%#)', async (text, outcome, variables = {}) => {
    const [url, env] = await filledIn(text, variables);
    expectOutcome(await byAnnals(url, env), outcome);
    expect(await byPsql(url, env)).toBe(outcome instanceof RegExp ? 'refused' : outcome);
  });

  test.each([
    // From libpq 16.
    ['NAMED?sslrootcert=system', 'tls', { SSL_CERT_FILE: 'DIR/ca.crt' }],
    ['NAMED?sslrootcert=system', /not trusted/],
    ['TLS?sslrootcert=system', /for another name/, { SSL_CERT_FILE: 'DIR/ca.crt' }],
    ['BARE?sslrootcert=system', /offers no TLS/],
    ['NAMED?sslrootcert=system&sslmode=require', /needs sslmode=verify-full/],
    ['tls@TLS?require_auth=scram-sha-256', 'tls'],
    ['TLS?require_auth=!password,!md5', /method "password", which require_auth/],
    ['127.0.0.1:CLOSED,TLS?load_balance_hosts=random', 'tls'],
    // The Node driver's own forms.
    ['TLS?sslmode=no-verify', 'tls', { HOME: 'DIR/doubting' }],
    ['TLS?ssl=0', 'plain'],
    ['TLS?uselibpqcompat=true&sslmode=require&statement_timeout=5000', 'tls'],
    ['odd:a+b@c:%zz@TLS', 'tls'],
    [':PORT', 'tls'],
  ])('%s gives %s (%#)', async (text, outcome, variables = {}) => {
    expectOutcome(await byAnnals(...(await filledIn(text, variables))), outcome);
  });

  test.each(['-c%20search_path%3Da%20-c%20work_mem%3D2MB', '-c+search_path=a+-c+work_mem=2MB'])(
    'passes on options=%s, and the name of the application',
    async (options) => {
      const settings =
        "SELECT concat_ws(' ', current_setting('search_path'), current_setting('work_mem'), current_setting('application_name')) AS state";
      expect(
        await byAnnals(...(await filledIn(`TLS?options=${options}`, { PGAPPNAME: 'mine' })), settings),
      ).toEqual(['a 2MB mine']);
    },
  );

  test('has each parameter named that is ignored', async () => {
    expect(
      await byAnnals(
        ...(await filledIn('TLS?sslmod=require&sslrootcert=DIR/absent', { PGREQUIREPEER: 'x' })),
      ),
    ).toEqual([
      'tls',
      'The PostgreSQL connection parameter "sslmod" is not supported, and is ignored.',
      'The PostgreSQL connection parameter "requirepeer" is not supported, and is ignored.',
      `PostgreSQL's sslrootcert is ignored, since there is no file ${folder}/absent.`,
    ]);
  });

  test('leads to the next host when one is silent for connect_timeout', async () => {
    let tries = 0;
    const silent = createServer((socket) => (tries += 1) && socket.resume().on('error', () => {}));
    await once(silent.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void silent.close());
    const text = `127.0.0.1:${silent.address().port},TLS?connect_timeout=2`;
    expect([await byAnnals(...(await filledIn(text))), tries]).toEqual([['tls'], 1]);
  });
});
