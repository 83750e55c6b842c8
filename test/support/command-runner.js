// Runs the built command many times in one process, since loading its modules costs more than most runs do.
// A run ends when a process of its own would: once it has nothing left to wait for. Its exit status then follows
// the marker on both outputs. A crash or `process.exit` ends this process, with the status that a user would see.
import { tmpdir } from 'node:os';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';

/** Node's exit status when a top-level `await` never settles. */
const UNSETTLED = 13;
const [main, marker] = process.argv.slice(2);
let runs = 0;

process.on('message', async ({ args, cwd, env, input }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.argv = [process.execPath, main, ...args];
  const stdin = new PassThrough().end(input, 'base64');
  Object.defineProperty(process, 'stdin', { value: stdin, configurable: true });

  let settled = false;
  process.channel.unref();
  process.once('beforeExit', () => {
    const status = process.exitCode ?? (settled ? 0 : UNSETTLED);
    process.exitCode = undefined;
    process.stdout.removeAllListeners('error');
    // Windows cannot remove a folder that a process is in.
    process.chdir(tmpdir());
    process.channel?.ref();
    for (const output of [process.stdout, process.stderr]) output.write(`${marker}${status}\n`);
  });
  // The query makes Node run the entry point again; the modules that it imports stay loaded.
  await import(`${pathToFileURL(main).href}?run=${++runs}`);
  settled = true;
});
