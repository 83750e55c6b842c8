import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { join, resolve } from 'node:path';

export const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');
const RUNNER = join(import.meta.dirname, 'command-runner.js');
const MARKER = randomUUID();
const END_OF_RUN = new RegExp(`${MARKER}(\\d+)\n$`);
/** Variables that Node or its libraries read only when a process starts. */
const READ_AT_START = /^(NODE_|UV_|SSL_|OPENSSL_|LC_|LANG|TZ$)/;
const PIPE_BYTES = 65_536;
const MAX_IDLE_RUNNERS = 2;

function environment(added = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('ANNALS_'));
  return { ...Object.fromEntries(inherited), ...added };
}

/** The status and output of the child's present run, which ends with the process or with the runner's marker. */
function resultOf(child) {
  const output = { stdout: '', stderr: '' };
  const statuses = [];
  return new Promise((done, reject) => {
    const finish = (status) => {
      child.off('error', reject).off('close', finish);
      for (const name of Object.keys(output)) child[name].removeAllListeners('data');
      done({ status, ...output });
    };
    child.on('error', reject).on('close', finish);
    for (const name of Object.keys(output)) {
      let tail = '';
      child[name].setEncoding('utf8').on('data', (text) => {
        output[name] += text;
        tail = (tail + text).slice(-2 * MARKER.length);
        const [ending, status] = END_OF_RUN.exec(tail) ?? [];
        if (!ending) return;
        output[name] = output[name].slice(0, -ending.length);
        if (statuses.push(Number(status)) === 2) finish(statuses[0]);
      });
    }
  });
}

/** A function that runs the script `main` to its end, in a process that has run it before where that is possible. */
export function commandAt(main) {
  const idle = [];
  const startRunner = () =>
    spawn(process.execPath, [RUNNER, main, MARKER], {
      env: environment(),
      stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
    });

  return async (args, { input = '', cwd = '.', env = {}, newProcess = false } = {}) => {
    // A real pipe matters to input that fills it, and to a program after `--`, which inherits it.
    const needsPipe = input.length > PIPE_BYTES || args.includes('--');
    if (newProcess || needsPipe || Object.keys(env).some((name) => READ_AT_START.test(name))) {
      const child = spawn(process.execPath, [main, ...args], { cwd, env: environment(env) });
      // A command that needs no input may end before it is all written.
      child.stdin.on('error', () => {}).end(input);
      return resultOf(child);
    }
    const runner = idle.pop() ?? startRunner();
    runner.send({
      args: args.map(String),
      cwd: resolve(cwd),
      env: environment(env),
      input: Buffer.from(input).toString('base64'),
    });
    const result = await resultOf(runner);
    if (runner.connected && idle.length < MAX_IDLE_RUNNERS) idle.push(runner);
    else runner.kill();
    return result;
  };
}

/** Runs the built `annals` command. A test of the process itself, such as of what it loads, sets `newProcess`. */
export const annals = commandAt(MAIN);
