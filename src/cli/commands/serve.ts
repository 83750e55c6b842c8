import { Option } from 'commander';
import type { FastifyBaseLogger } from 'fastify';
import { codeOf, failure, messageOf } from '../../premis/problem.js';
import { hasCredentials } from '../../service/access/accounts.js';
import { keyFileFor, readKey } from '../../service/admin/key-file.js';
import type { Scope } from '../../service/scope.js';
import type { StoreOptions } from '../../store/index.js';
import type { Command } from '../command.js';
import { dbOption, withScope } from '../flags/connection.js';
import { wholeNumber } from '../flags/flags.js';
import { addKeyFlag, keyOf } from '../flags/key-flag.js';
import type { ServeFlags, WorkerSettings } from '../serve-worker.js';

/** The handlers stay, since npm and a terminal may both pass on one signal, and the second must not kill. */
function stopSignal(): Promise<string> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

/** A worker runs built code, also where this file is run from its source. */
const WORKER = new URL('../../../dist/cli/serve-worker.js', import.meta.url);

const OPEN_NOTICE =
  'It is open: any program on this machine may read and change everything. "annals token create" or "annals user create" closes it.';

async function run(flags: ServeFlags): Promise<void> {
  const { buildServer } = await import('../../http/server.js');
  const { isLoopback } = await import('../../http/access/addresses.js');
  const { WorkerPool } = await import('../../http/workers/pool.js');
  const { isPostgres } = await import('../../store/index.js');
  const { host, port } = flags;
  // Report an unreadable key at startup, and not when the first proof is asked for.
  const keyFile = keyFileFor(flags.db, flags.keyFile);
  await readKey(keyFile);
  let log: FastifyBaseLogger | undefined;
  const storeOptions: StoreOptions = {
    replica: flags.replica,
    warn: ({ code, message }) => (log ? log.warn({ code }, message) : console.error(message)),
  };
  const serve = async ({ store }: Scope) => {
    const open = !(await hasCredentials(store));
    if (open && !isLoopback(host)) {
      const message = `Annals has no credentials yet, so it listens on loopback only, and not on ${host}. Make some first: annals token create NAME --role admin`;
      throw failure('usage', 'open-service', message);
    }
    // Report a mistyped collection at startup, and not on every request.
    if (flags.untCollection !== undefined) await store.collection(flags.untCollection);
    const { checkSigningKey } = await import('../../service/admin/signing-key.js');
    await checkSigningKey(store, keyFile).catch((thrown: unknown) =>
      console.error(`No checkpoint or proof can be signed. ${messageOf(thrown)}`),
    );
    const settings: WorkerSettings = { ...flags, storeId: store.id };
    const workers = new WorkerPool(store, { module: WORKER, settings }, !isPostgres(flags.db));
    const app = await buildServer(workers.store, { ...flags, workers, signingKey: keyOf(flags) });
    log = app.log;
    const address = await app.listen({ host, port }).catch((thrown: unknown) => {
      const cause =
        codeOf(thrown) === 'EADDRINUSE'
          ? 'the port is in use. Choose another with --port'
          : messageOf(thrown);
      throw failure('unavailable', 'cannot-listen', `Annals cannot listen on ${host}:${port}: ${cause}.`);
    });
    // A log on a full disk or a closed pipe is no reason to stop serving.
    process.stderr.on('error', () => {});
    console.log(`Annals is listening on ${address}`);
    if (open) console.error(OPEN_NOTICE);
    app.log.info({ signal: await stopSignal() }, 'Stopping once the requests in hand are answered.');
    await app.close();
  };
  await withScope(flags, serve, storeOptions);
}

function rangesOption(flags: string, description: string, variable: string): Option {
  return new Option(flags, `${description}; several with commas, or by repeating it`)
    .env(variable)
    .argParser((value, earlier: readonly string[] = []) => [...earlier, ...(value.match(/[^\s,]+/g) ?? [])]);
}

export function define(command: Command): void {
  command
    .summary('run the web pages and the API')
    .description(
      'Serves the web pages, the API at /api/v1 and its description at /docs, until it is stopped.',
    )
    .helpGroup('Administration:')
    .addOption(
      new Option('--host <address>', 'the address to listen on').env('ANNALS_HOST').default('127.0.0.1'),
    )
    .addOption(
      new Option('--port <number>', 'the port; 0 takes a free one')
        .env('ANNALS_PORT')
        .argParser(wholeNumber(0, 65_535))
        .default(8080),
    )
    .addOption(
      new Option('--replica <url>', 'a PostgreSQL standby that takes the reads').env('ANNALS_REPLICA'),
    )
    .addOption(rangesOption('--trust <cidr>', 'addresses that may write on the UNT routes', 'ANNALS_TRUST'))
    .addOption(rangesOption('--proxy <cidr>', 'addresses whose X-Forwarded headers count', 'ANNALS_PROXY'))
    .addOption(new Option('--base-url <url>', 'where links begin').env('ANNALS_BASE_URL'))
    .addOption(
      new Option('--unt-collection <name>', 'the collection that the UNT routes serve, if not default').env(
        'ANNALS_UNT_COLLECTION',
      ),
    )
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(['debug', 'info', 'warn', 'error', 'silent'])
        .default('info'),
    );
  addKeyFlag(command.addOption(dbOption()))
    .examples('annals serve --port 8080 --db /srv/annals/annals.db')
    .action(run);
}
