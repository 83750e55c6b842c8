/** The password, and the ways of logging in that require_auth and channel_binding allow. */
import { statSync } from 'node:fs';
import type pg from 'pg';
import { quote } from '../../../premis/problem.js';
import { invalidUrl } from './address.js';
import { ConnectionRejected } from './faults.js';
import { choiceOf, readNamedFile, userFile, type ConnectionParameters } from './parameters.js';

const METHODS = ['none', 'password', 'md5', 'scram-sha-256', 'gss', 'sspi', 'oauth'];

/** The password on the first line whose host, port, database and user match. */
function passwordIn(file: string, wanted: readonly string[]): string | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats?.isFile()) return undefined;
  if (process.platform !== 'win32' && stats.mode & 0o077)
    throw new ConnectionRejected(
      `needs a password, and ${file} is not used while others can read it. Run chmod 600 on it`,
    );
  const unescaped = (field = '') => field.replace(/\\(.)/g, '$1');
  for (const line of readNamedFile('passfile', file).split(/\r?\n/)) {
    const fields = [...`${line}:`.matchAll(/((?:\\.|[^\\:])*):/g)].map(([, field]) => field);
    if (wanted.every((value, at) => fields[at] === '*' || unescaped(fields[at]) === value))
      return unescaped(fields[4]);
  }
  return undefined;
}

function allowedMethods(requirement: string | undefined): readonly string[] {
  if (requirement === undefined) return METHODS;
  const isNegated = requirement.startsWith('!');
  const named = requirement.split(',');
  const spelled = (method: string) => (isNegated ? `!${method}` : method);
  if (!named.every((name) => METHODS.map(spelled).includes(name)))
    throw invalidUrl(
      `PostgreSQL's require_auth cannot be ${quote(requirement)}. List some of ${METHODS.join(', ')}, each with a ! or none.`,
    );
  return METHODS.filter((method) => named.includes(spelled(method)) !== isNegated);
}

export class Login {
  readonly #parameters: ConnectionParameters;
  readonly #passwordFile: string;
  readonly #methods: readonly string[];
  readonly #binding: string | undefined;

  constructor(parameters: ConnectionParameters, env: NodeJS.ProcessEnv) {
    this.#parameters = parameters;
    this.#passwordFile = parameters.passfile ?? userFile(env, '.pgpass', 'pgpass.conf');
    this.#methods = allowedMethods(parameters.require_auth);
    this.#binding = choiceOf(parameters, 'channel_binding', ['disable', 'prefer', 'require']);
    if (choiceOf(parameters, 'gssencmode', ['disable', 'prefer', 'require']) === 'require')
      throw invalidUrl('Annals cannot honour gssencmode=require. Use sslmode to encrypt the connection.');
  }

  #check(method: string, isBound: boolean): void {
    if (!this.#methods.includes(method))
      throw new ConnectionRejected(`uses the login method "${method}", which require_auth does not allow`);
    if (this.#binding === 'require' && !isBound)
      throw new ConnectionRejected('does not offer SCRAM over TLS, which channel_binding=require needs');
  }

  /** Connects the client that `create` makes. `key` is the host, port, database and user in the password file. */
  async connect(create: (config: pg.ClientConfig) => pg.Client, key: readonly string[]): Promise<pg.Client> {
    const asked = { method: 'none', isBound: false, isFinished: true };
    const client = create({
      enableChannelBinding: this.#binding === 'prefer' || this.#binding === 'require',
      // The driver asks for it just before it answers the server.
      password: () => {
        this.#check(asked.method, asked.isBound);
        const password = this.#parameters.password ?? passwordIn(this.#passwordFile, key);
        if (password) return password;
        throw new ConnectionRejected(
          `needs a password, and none was given. Set PGPASSWORD, or add it to ${this.#passwordFile}`,
        );
      },
    });
    client.connection
      .on('authenticationCleartextPassword', () => (asked.method = 'password'))
      .on('authenticationMD5Password', () => (asked.method = 'md5'))
      .on('authenticationSASL', ({ mechanisms }: { mechanisms: readonly string[] }) => {
        const isBound = Boolean(client.ssl) && mechanisms.includes('SCRAM-SHA-256-PLUS');
        Object.assign(asked, { method: 'scram-sha-256', isBound, isFinished: false });
      })
      .on('authenticationSASLFinal', () => (asked.isFinished = true));
    try {
      await client.connect();
      // A server that skips the end of SCRAM has not shown that it knows the password.
      this.#check(asked.isFinished ? asked.method : 'none', asked.isFinished && asked.isBound);
      return client;
    } catch (thrown) {
      client.connection.stream.destroy();
      throw thrown;
    }
  }
}
