/** Connection parameters as libpq gathers them: from the URL, then the service file, then the PG* variables. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, quote } from '../../../premis/problem.js';
import { homeFolder } from '../../../storage/local-paths.js';
import { invalidUrl, parametersIn } from './address.js';

/** Each parameter that Annals honours, with its variable. The last four are the Node driver's own. */
const VARIABLES = {
  host: 'PGHOST',
  hostaddr: 'PGHOSTADDR',
  port: 'PGPORT',
  dbname: 'PGDATABASE',
  user: 'PGUSER',
  password: 'PGPASSWORD',
  passfile: 'PGPASSFILE',
  service: 'PGSERVICE',
  options: 'PGOPTIONS',
  application_name: 'PGAPPNAME',
  fallback_application_name: '',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  keepalives: '',
  keepalives_idle: '',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
  load_balance_hosts: 'PGLOADBALANCEHOSTS',
  require_auth: 'PGREQUIREAUTH',
  channel_binding: 'PGCHANNELBINDING',
  gssencmode: 'PGGSSENCMODE',
  sslmode: 'PGSSLMODE',
  sslnegotiation: 'PGSSLNEGOTIATION',
  sslrootcert: 'PGSSLROOTCERT',
  sslcrl: 'PGSSLCRL',
  sslcert: 'PGSSLCERT',
  sslkey: 'PGSSLKEY',
  sslpassword: '',
  ssl_min_protocol_version: 'PGSSLMINPROTOCOLVERSION',
  ssl_max_protocol_version: 'PGSSLMAXPROTOCOLVERSION',
  statement_timeout: '',
  lock_timeout: '',
  idle_in_transaction_session_timeout: '',
  query_timeout: '',
};

/** These ask for what Annals does anyway. */
const NO_CHANGE =
  /^(client_encoding=(utf-?8|unicode|auto)|sslsni=1|sslcompression=0|sslcertmode=allow|uselibpqcompat=true|pgbouncer=true)$/i;

/** Variables that would make libpq check or hide more than Annals does. */
const UNHONOURED_VARIABLES = {
  PGSSLCRLDIR: 'sslcrldir',
  PGREQUIREPEER: 'requirepeer',
  PGSSLSNI: 'sslsni',
  PGSSLCERTMODE: 'sslcertmode',
};

/** Other ways to write an sslmode: libpq's, and the Node driver's. */
const SSL_MODES: ReadonlyMap<string, string> = new Map([
  ['ssl=true', 'require'],
  ['ssl=1', 'require'],
  ['ssl=no-verify', 'no-verify'],
  ['ssl=false', 'disable'],
  ['ssl=0', 'disable'],
  ['requiressl=1', 'require'],
  ['requiressl=0', 'prefer'],
]);

export type Keyword = keyof typeof VARIABLES;

/** None is empty. */
export type ConnectionParameters = Readonly<Partial<Record<Keyword, string>>>;

const isKeyword = (name: string): name is Keyword => Object.hasOwn(VARIABLES, name);

/** Where libpq looks for one of the user's own files, whose name differs on Windows. */
export function userFile(env: NodeJS.ProcessEnv, unix: string, windows: string): string {
  return process.platform === 'win32'
    ? join(env.APPDATA ?? '', 'postgresql', windows)
    : join(env.HOME || homeFolder() || '/', unix);
}

/** `what` names the parameter that leads to the file. */
export function readNamedFile(what: string, path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (thrown) {
    throw invalidUrl(
      `The file for PostgreSQL's ${what} cannot be read (${messageOf(thrown)}). Check ${path}.`,
    );
  }
}

function serviceParameters(service: string, env: NodeJS.ProcessEnv): [string, string][] {
  const files = [
    env.PGSERVICEFILE || userFile(env, '.pg_service.conf', '.pg_service.conf'),
    join(env.PGSYSCONFDIR || '/etc/postgresql-common', 'pg_service.conf'),
  ];
  for (const file of files.filter((path) => existsSync(path))) {
    const sections = readNamedFile('service', file).split(/^\s*\[/m);
    const section = sections.slice(1).find((text) => text.startsWith(`${service}]`));
    if (section)
      return [...section.matchAll(/^\s*(\w+) *= *(.*)/gm)].map(([, name = '', value = '']) => [
        name,
        value.trim(),
      ]);
  }
  throw invalidUrl(`The PostgreSQL service ${quote(service)} is not defined in ${files.join(' or ')}.`);
}

/** `warn` hears of each parameter that has no effect. */
export function parametersFor(
  url: string,
  env: NodeJS.ProcessEnv,
  warn: (message: string) => void,
): ConnectionParameters {
  const found: Partial<Record<Keyword, string>> = {};
  function add(pairs: Iterable<readonly [string, string | undefined]>): void {
    let sslmode: string | undefined;
    for (const [name, value] of pairs) {
      if (value === undefined || NO_CHANGE.test(`${name}=${value}`)) continue;
      if (isKeyword(name)) found[name] ||= value || undefined;
      else if (SSL_MODES.has(`${name}=${value}`)) sslmode = SSL_MODES.get(`${name}=${value}`);
      // Text without a value may be the rest of a password that has an unescaped &.
      else if (value === '') warn('The PostgreSQL URL has a parameter without a value, which is ignored.');
      else warn(`The PostgreSQL connection parameter ${quote(name)} is not supported, and is ignored.`);
    }
    found.sslmode ??= sslmode;
  }
  add(parametersIn(url));
  const service = found.service ?? env.PGSERVICE;
  if (service) add(serviceParameters(service, env));
  add(Object.entries(VARIABLES).map(([name, variable]) => [name, env[variable]]));
  add(Object.entries(UNHONOURED_VARIABLES).map(([variable, name]) => [name, env[variable] || undefined]));
  if (env.PGREQUIRESSL === '1') found.sslmode ??= 'require';
  return found;
}

/** The parameter's value, which must be one of `allowed`. */
export function choiceOf<const T extends string>(
  parameters: ConnectionParameters,
  name: Keyword,
  allowed: readonly T[],
): T | undefined {
  const value = parameters[name];
  const choice = allowed.find((each) => each === value);
  if (value === undefined || choice) return choice;
  throw invalidUrl(`PostgreSQL's ${name} cannot be ${quote(value)}. Use one of: ${allowed.join(', ')}.`);
}

export function integerOf(parameters: ConnectionParameters, name: Keyword): number | undefined {
  const value = parameters[name];
  if (value === undefined) return undefined;
  if (/^\s*[-+]?\d{1,10}\s*$/.test(value)) return Number(value);
  throw invalidUrl(`PostgreSQL's ${name} must be a whole number, and is ${quote(value)}.`);
}
