/** Opens connections as libpq would: each host in turn, with or without TLS as sslmode says. */
import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import pg from 'pg';
import { codeOf, failure, quote } from '../../../premis/problem.js';
import { invalidUrl } from './address.js';
import { CONNECT_TIMEOUT, PostgresConnection } from './connection.js';
import { connectError, ConnectionRejected, isAbsent } from './faults.js';
import { Login } from './login.js';
import { choiceOf, integerOf, parametersFor, type ConnectionParameters } from './parameters.js';
import { TlsSettings } from './tls.js';

interface Server {
  /** A name, an address, or the folder of a socket. */
  readonly host: string;
  /** Where to connect, if not to the host. */
  readonly hostaddr?: string;
  readonly port: number;
  /** No host was named, so a refusal here does not end the search. */
  readonly isGuess: boolean;
}

interface ServerState {
  readonly encoding: string;
  readonly pid: number;
  readonly standby: boolean;
  readonly readOnly: boolean;
}

const SERVER_STATE = `SELECT current_setting('server_encoding') AS encoding, pg_backend_pid() AS pid,
  pg_is_in_recovery() AS standby, current_setting('transaction_read_only')::boolean AS "readOnly"`;

const TARGETS = ['any', 'read-write', 'read-only', 'primary', 'standby', 'prefer-standby'] as const;
type Target = (typeof TARGETS)[number];

const SOCKET_FOLDER = process.platform === 'linux' ? '/var/run/postgresql' : '/tmp';
const LONGEST_TIMER = 2 ** 31 - 1;

/** The store keeps its numbers within 53 bits. */
const NUMBERS = new pg.TypeOverrides();
NUMBERS.setTypeParser(pg.types.builtins.INT8, Number);
NUMBERS.setTypeParser(pg.types.builtins.NUMERIC, Number);

function isTarget(target: Target, { standby, readOnly }: ServerState): boolean {
  return {
    any: true,
    'read-write': !readOnly,
    'read-only': readOnly,
    primary: !standby,
    standby,
    'prefer-standby': standby,
  }[target];
}

/** Where no host is named, that is localhost, and then the usual socket. */
function serversOf({ host, hostaddr, port = '' }: ConnectionParameters): Server[] {
  const [hosts, addresses, ports] = [host?.split(','), hostaddr?.split(','), port.split(',')];
  const { length } = addresses ?? hosts ?? [''];
  if ((hosts && hosts.length !== length) || (ports.length > 1 && ports.length !== length))
    throw invalidUrl(
      "PostgreSQL's host, hostaddr and port must list as many values as each other, or one port.",
    );
  return Array.from({ length }).flatMap((_, at): Server[] => {
    const text = ports[ports.length > 1 ? at : 0] || '5432';
    const port = /^\s*\d+\s*$/.test(text) ? Number(text) : 0;
    if (port < 1 || port > 65_535) throw invalidUrl(`PostgreSQL's port cannot be ${quote(text)}.`);
    const [hostaddr, host] = [addresses?.[at] || undefined, hosts?.[at] || addresses?.[at]];
    if (host?.startsWith('@')) throw invalidUrl("Annals cannot use an abstract socket as PostgreSQL's host.");
    if (host) return [{ host, hostaddr, port, isGuess: false }];
    const sockets = existsSync(`${SOCKET_FOLDER}/.s.PGSQL.${port}`) ? [SOCKET_FOLDER] : [];
    return ['localhost', ...sockets].map((host) => ({ host, port, isGuess: true }));
  });
}

function shuffled<T>(items: readonly T[]): T[] {
  const left = [...items];
  return items.flatMap(() => left.splice(randomInt(left.length), 1));
}

function driverConfig(parameters: ConnectionParameters, user: string): pg.ClientConfig {
  const seconds = integerOf(parameters, 'connect_timeout') ?? CONNECT_TIMEOUT / 1000;
  return {
    user,
    database: parameters.dbname ?? user,
    options: parameters.options,
    application_name: parameters.application_name,
    fallback_application_name: parameters.fallback_application_name ?? 'annals',
    connectionTimeoutMillis: Math.min(Math.max(seconds, 0) * 1000, LONGEST_TIMER),
    keepAlive: integerOf(parameters, 'keepalives') !== 0,
    keepAliveInitialDelayMillis: (integerOf(parameters, 'keepalives_idle') ?? 10) * 1000,
    statement_timeout: integerOf(parameters, 'statement_timeout'),
    lock_timeout: integerOf(parameters, 'lock_timeout'),
    idle_in_transaction_session_timeout: integerOf(parameters, 'idle_in_transaction_session_timeout'),
    query_timeout: integerOf(parameters, 'query_timeout'),
    pipeline: true,
    types: NUMBERS,
  };
}

export class Connector {
  /** The URL without its user, password and parameters. Only this form may be shown. */
  readonly address: string;
  readonly #servers: readonly Server[];
  readonly #config: pg.ClientConfig;
  readonly #tls: TlsSettings;
  readonly #login: Login;
  readonly #target: Target;
  readonly #isBalanced: boolean;

  /** Checks the URL, and connects to nothing yet. `warn` hears of parameters that have no effect. */
  constructor(url: string, warn: (message: string) => void, env = process.env) {
    const parameters = parametersFor(url, env, warn);
    this.#servers = serversOf(parameters);
    this.#config = driverConfig(parameters, parameters.user ?? (env.USER || userInfo().username));
    this.#tls = new TlsSettings(parameters, env, warn);
    this.#login = new Login(parameters, env);
    this.#target = choiceOf(parameters, 'target_session_attrs', TARGETS) ?? 'any';
    this.#isBalanced = choiceOf(parameters, 'load_balance_hosts', ['disable', 'random']) === 'random';
    const shown = this.#servers.map(
      ({ host, port }) => (host.includes(':') ? `[${host}]` : host) + (parameters.port ? `:${port}` : ''),
    );
    this.address = `postgres://${shown.join()}/${this.#config.database}`;
  }

  async #attempt(
    { host, hostaddr, port }: Server,
    useTls: boolean,
    target: Target,
  ): Promise<PostgresConnection> {
    const { database = '', user = '' } = this.#config;
    const announced = { pid: 0 };
    const create = (login: pg.ClientConfig) => {
      const ssl = useTls && this.#tls.optionsFor(host);
      const sslnegotiation = useTls ? this.#tls.negotiation : 'postgres';
      const client = new pg.Client({
        ...this.#config,
        ...login,
        host: hostaddr ?? host,
        port,
        ssl,
        sslnegotiation,
      });
      client.connection.once(
        'backendKeyData',
        ({ processID }: { processID: number }) => (announced.pid = processID),
      );
      // Its statements fail too. Without a listener, the event would end the process.
      return client.on('error', () => {});
    };
    const client = await this.#login.connect(create, [
      host === SOCKET_FOLDER ? 'localhost' : host,
      String(port),
      database,
      user,
    ]);
    try {
      const query = { text: SERVER_STATE, query_timeout: CONNECT_TIMEOUT };
      const [state] = (await client.query<ServerState>(query)).rows;
      if (!state || !isTarget(target, state))
        throw new ConnectionRejected(`has no server that is ${target}, as target_session_attrs asks`, {
          triesNextHost: true,
        });
      if (state.encoding !== 'UTF8') {
        const message = `The database ${this.address} has the encoding ${state.encoding}. Create one with "createdb --encoding UTF8 --template template0".`;
        throw failure('input', 'database-encoding', message);
      }
      // A pooler cannot name the process that will serve each transaction, and so announces one of its own making.
      return await PostgresConnection.over(client, this.address, state.pid !== announced.pid);
    } catch (thrown) {
      void client.end();
      throw thrown;
    }
  }

  /** Nothing if the next host is worth trying. Each error is added to `errors`. */
  async #connectTo(
    server: Server,
    target: Target,
    errors: unknown[],
  ): Promise<PostgresConnection | undefined> {
    const own: unknown[] = [];
    const isSocket = (server.hostaddr ?? server.host).startsWith('/');
    for (const useTls of isSocket ? [false] : this.#tls.attempts) {
      try {
        return await this.#attempt(server, useTls, target);
      } catch (thrown) {
        if (isAbsent(thrown)) return void errors.push(thrown);
        own.push(thrown);
        // The server has let this user in, so the other kind of connection would fare no better.
        if (codeOf(thrown) === '3D000' || codeOf(thrown) === 'database-encoding') break;
      }
    }
    if (!server.isGuess) throw connectError(own, this.address);
    return void errors.unshift(...own);
  }

  /** Throws an `AnnalsError` that names the cause. */
  async connect(): Promise<PostgresConnection> {
    const errors: unknown[] = [];
    const servers = this.#isBalanced ? shuffled(this.#servers) : this.#servers;
    for (const target of this.#target === 'prefer-standby' ? (['standby', 'any'] as const) : [this.#target]) {
      errors.length = 0;
      for (const server of servers) {
        const connection = await this.#connectTo(server, target, errors);
        if (connection) return connection;
      }
    }
    throw connectError(errors, this.address);
  }
}
