// Puts questions to one version through its command, its server and its library, and keeps the answers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mask } from './masks.js';

const ROUTE_LOGGER = pathToFileURL(join(import.meta.dirname, 'route-log.js')).href;
/** Only catches a hang. */
const TIMEOUT = 300_000;
/** Those that vary with the moment or with the length of a body. Any other must stay. */
const IGNORED_HEADERS = ['date', 'content-length', 'transfer-encoding', 'connection', 'keep-alive'];

/** JSON and JSON Lines become values, so that they may gain members. */
export function parsed(text) {
  for (const parse of [
    JSON.parse,
    (all) => ({
      lines: all
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    }),
  ]) {
    try {
      if (/^[[{]/.test(text)) return parse(text);
    } catch {
      continue;
    }
  }
  return text;
}

export const collect = async (items) => {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
};

/** As an object's members, names may grow in number but not go. */
export const setOf = (names) => Object.fromEntries([...names].map((name) => [name, true]));

/**
 * A question is named by its text, in which `{name}` stands for one of the `facts`. Its options are:
 * `fails`, if the released version refuses it; `varying`, patterns to mask; `exact`, to compare JSON as text;
 * and `label`, to add to its name.
 */
export class Session {
  answers = new Map();
  /** Faults of the questions themselves. */
  mistakes = [];
  used = { commands: [], calls: new Set() };
  #servers = [];

  /** `routeLog` is given for the released version only. */
  constructor({ version, folder, env = {}, facts = {}, stored = new Set(), since = Date.now(), routeLog }) {
    Object.assign(this, { version, folder, env, stored, since, routeLog });
    this.facts = { ...facts, folder, package: version.root };
  }

  path(name) {
    return join(this.folder, name);
  }

  fill(template) {
    return template.replace(/\{(\w+)\}/g, (whole, name) => this.facts[name] ?? whole);
  }

  #masked(text, { varying } = {}) {
    return mask(text, { since: this.since, stored: this.stored, names: this.facts }, varying);
  }

  #body(text, options) {
    const masked = this.#masked(text, options);
    return options.exact ? masked : parsed(masked);
  }

  /** Two versions that both refuse a mistaken question would agree, so the released one must answer as expected. */
  #keep(question, answer, failed, { fails = false, label } = {}) {
    const name = label ? `${question} (${label})` : question;
    if (this.answers.has(name)) throw new Error(`Two questions are named "${name}". Give one a label.`);
    if (this.version.name === 'released' && failed !== fails) {
      const said = JSON.stringify(answer).slice(0, 600);
      this.mistakes.push(`The released version ${failed ? 'refuses' : 'does not refuse'} "${name}": ${said}`);
    }
    this.answers.set(name, answer);
  }

  #spawn(args, env, nodeFlags = []) {
    const { PATH, TMPDIR } = process.env;
    const child = spawn(process.execPath, [...nodeFlags, this.version.command, ...args], {
      cwd: this.folder,
      env: { PATH, TMPDIR, HOME: this.folder, ...this.env, ...env },
      timeout: args[0] === 'serve' ? undefined : TIMEOUT,
    });
    const kill = () => child.kill('SIGKILL');
    process.prependListener('exit', kill);
    return child.on('close', () => process.off('exit', kill));
  }

  /** Runs the command and keeps no answer. Double quotes hold an argument together. */
  async execute(line, { input, env } = {}) {
    const args = line.match(/"[^"]*"|\S+/g).map((word) => this.fill(word.replace(/^"|"$/g, '')));
    const child = this.#spawn(args, env);
    child.stdin.on('error', () => {}).end(input);
    const textOf = async (stream) => Buffer.concat(await collect(stream)).toString();
    const [stdout, stderr, [code, signal]] = await Promise.all([
      textOf(child.stdout),
      textOf(child.stderr),
      once(child, 'close'),
    ]);
    return { args, status: code ?? signal, stdout, stderr };
  }

  /** Asks the command, and gives its output. */
  async run(line, options = {}) {
    const { args, status, stdout, stderr } = await this.execute(line, options);
    const answer = { status, stdout: this.#body(stdout, options), stderr: this.#masked(stderr, options) };
    this.#keep(`annals ${line}`, answer, status !== 0, options);
    if (status === 0 || stdout) this.used.commands.push(args);
    return stdout;
  }

  /** Starts the server on a free port, which becomes the fact `server`. */
  async serve(flags = []) {
    const logger = this.routeLog ? ['--import', ROUTE_LOGGER] : [];
    const args = ['serve', '--port', '0', '--log-level', 'error', ...flags];
    const child = this.#spawn(args, { ROUTE_LOG: this.routeLog }, logger);
    const closed = once(child, 'close');
    this.#servers.push({ child, closed });
    let said = '';
    this.facts.server = await new Promise((resolve, reject) => {
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (text) => {
          const [, url] = /listening on (http:\S+)\s/.exec((said += text)) ?? [];
          if (url) resolve(url);
        });
      }
      void closed.then(() => reject(new Error(`The server did not start: ${said}`)));
    });
    this.used.commands.push(args);
  }

  /** Stops the servers, and gives their exit statuses. */
  stop() {
    return Promise.all(
      this.#servers.splice(0).map(async ({ child, closed }) => {
        child.kill();
        return (await closed)[0];
      }),
    );
  }

  /** Sends "METHOD /path" and keeps no answer. `as` names the fact that holds a token, or is null for none. */
  async send(line, { as = 'adminToken', headers, body } = {}) {
    const [method, path] = line.split(' ');
    const authorization = as && this.facts[as] ? { authorization: `Bearer ${this.facts[as]}` } : {};
    const response = await fetch(this.facts.server + this.fill(path), {
      method,
      headers: { connection: 'close', ...authorization, ...headers },
      body: body?.constructor === Object || Array.isArray(body) ? JSON.stringify(body) : body,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT),
    });
    return { status: response.status, headers: response.headers, text: await response.text() };
  }

  /** Asks the server, and gives its reply. `summary` picks what counts of the body. */
  async request(line, options = {}) {
    const reply = await this.send(line, options);
    const headers = [...reply.headers].filter(([name]) => !IGNORED_HEADERS.includes(name));
    const body = options.summary ? JSON.stringify(options.summary(reply.text)) : reply.text;
    const answer = {
      status: reply.status,
      headers: Object.fromEntries(headers.map(([name, value]) => [name, this.#masked(value, options)])),
      body: this.#body(body, options),
    };
    this.#keep(line, answer, reply.status >= 400, options);
    return reply;
  }

  /** Asks with GET, and also with HEAD the first time for a path. */
  async get(path, options = {}) {
    const head = `HEAD ${path.split('?')[0]}`;
    if (!options.fails && !this.answers.has(head)) {
      const { status, headers } = await this.send(`HEAD ${path}`, options);
      this.#keep(head, { status, type: headers.get('content-type') }, status >= 400);
    }
    return this.request(`GET ${path}`, options);
  }

  /** Keeps what `work` returns or throws, and gives the former. */
  async call(question, work, options = {}) {
    let result, answer;
    try {
      result = await work();
      answer = { returned: result ?? null };
    } catch (thrown) {
      const { name, message, kind, code, problems } = thrown;
      answer = { threw: { name, message, kind, code, problems } };
    }
    // JSON would pass a Date for its text.
    const text = JSON.stringify(answer, function (key, value) {
      return this[key] instanceof Date ? { date: value } : value;
    });
    this.#keep(question, JSON.parse(this.#masked(text, options)), 'threw' in answer, options);
    return result;
  }

  /** The library or an `Annals`, noting which of its members are used. */
  watched(name, target) {
    return new Proxy(target, {
      get: (_, member) => {
        this.used.calls.add(`${name}.${String(member)}`);
        return typeof target[member] === 'function' && name !== 'library'
          ? target[member].bind(target)
          : target[member];
      },
    });
  }

  get library() {
    return this.watched('library', this.version.library);
  }
}
