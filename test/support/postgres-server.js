// A real PostgreSQL server on loopback.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import pg from 'pg';
import { postgresPrograms } from './postgres-programs.js';

export const PASSWORD = 'never-to-be-shown';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs statements on a connection of their own, and returns the rows. */
export async function query(url, text, values = undefined) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** PostgreSQL will not run as root, so root runs it as `nobody`. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

function openToAll(folder) {
  return (fs.statSync(folder).mode & 1) === 1 && (folder === dirname(folder) || openToAll(dirname(folder)));
}

export class PostgresServer {
  #account = account();
  #folder = fs.mkdtempSync(
    join(this.#account.uid && !openToAll(tmpdir()) ? '/tmp' : tmpdir(), 'annals-postgres-'),
  );
  #programs;
  #settings;
  #port;
  #process;
  #databases = 0;
  #killAtExit = () => {
    this.#process?.kill('SIGQUIT');
    fs.rmSync(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  };
  data = join(this.#folder, 'data');

  /** A new, running server. Its locale and defaults are unhelpful on purpose: Annals must not rely on them. */
  static async create(settings = {}) {
    const server = new PostgresServer();
    const passwordFile = join(server.#folder, 'password');
    fs.writeFileSync(passwordFile, PASSWORD);
    await server.#prepare({ fsync: 'off', ...settings });
    const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=en'];
    const flags = [
      '-D',
      server.data,
      '-U',
      'annals',
      '--auth=password',
      `--pwfile=${passwordFile}`,
      '--no-sync',
      ...locale,
    ];
    await promisify(execFile)(server.#program('initdb'), flags, server.#processOptions());
    await server.start();
    return server;
  }

  async #prepare(settings) {
    this.#programs = await postgresPrograms(this.#folder, this.#account);
    const { uid, gid } = this.#account;
    if (uid) execFileSync('chown', ['-R', `${uid}:${gid}`, this.#folder]);
    this.#port = await freePort();
    this.#settings = {
      synchronous_commit: 'off',
      default_transaction_isolation: 'serializable',
      max_connections: 300,
      ...settings,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      port: this.#port,
    };
    process.on('exit', this.#killAtExit);
  }

  #program(name) {
    return join(this.#programs, name);
  }

  #processOptions() {
    return { ...this.#account, cwd: this.#folder, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  }

  url(database = 'postgres') {
    return `postgres://annals:${PASSWORD}@127.0.0.1:${this.#port}/${database}`;
  }

  /** Makes an empty database, and returns its URL. */
  async createDatabase() {
    const name = `store_${++this.#databases}`;
    await query(this.url(), `CREATE DATABASE ${name}`);
    return this.url(name);
  }

  async start() {
    const flags = Object.entries(this.#settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    const options = { ...this.#processOptions(), stdio: ['ignore', 'ignore', 'pipe'] };
    const child = (this.#process = spawn(this.#program('postgres'), ['-D', this.data, ...flags], options));
    let log = '';
    child.stderr.on('data', (text) => (log = (log + text).slice(-4000)));
    await once(child, 'spawn');
    while (!(await query(this.url(), 'SELECT 1').catch(() => false))) {
      if (child.exitCode !== null || child.signalCode) throw new Error(`PostgreSQL did not start:\n${log}`);
      await setTimeout(25);
    }
  }

  /** `immediate` is a crash: what the server has not written out is lost. */
  async stop(mode = 'fast') {
    const child = this.#process;
    this.#process = undefined;
    if (child?.kill(mode === 'fast' ? 'SIGINT' : 'SIGQUIT')) await once(child, 'exit');
  }

  /** A running standby that streams from this server, which is restarted to copy its files. */
  async createStandby() {
    const standby = new PostgresServer();
    await this.stop();
    fs.cpSync(this.data, standby.data, { recursive: true });
    fs.chmodSync(standby.data, 0o700);
    fs.writeFileSync(join(standby.data, 'standby.signal'), '');
    await this.start();
    await standby.#prepare({
      ...this.#settings,
      default_transaction_isolation: 'read committed',
      primary_conninfo: this.url(),
    });
    await standby.start();
    return standby;
  }

  async remove() {
    await this.stop('immediate');
    process.off('exit', this.#killAtExit);
    fs.rmSync(this.#folder, { recursive: true, force: true });
  }
}
