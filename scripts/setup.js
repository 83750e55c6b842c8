// Installs and builds, each only when it is out of date. It needs nothing but Node and npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

process.chdir(join(import.meta.dirname, '..'));

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest('hex');
}

/** Runs `step` unless `stamp` shows that it last ran on the same `inputs`. */
function refresh(stamp, inputs, step) {
  const digest = digestOf(inputs.filter((file) => existsSync(file)));
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  step();
  writeFileSync(stamp, digest);
}

// npm runs this script again, with --installed, once it has installed the packages.
refresh('node_modules/.installed', ['package-lock.json'], () => {
  if (process.argv.includes('--installed') && existsSync('node_modules/typescript')) return;
  run('npm ci --include=dev --no-audit --no-fund --dry-run=false --global=false', [], { shell: true });
});

const sources = readdirSync('src', { recursive: true })
  .map((name) => join('src', name))
  .filter((path) => statSync(path).isFile())
  .sort();

// Types are checked by `npm run typecheck`; leaving that out here halves the wait.
refresh('dist/.built', ['package-lock.json', 'tsconfig.json', ...sources], () => {
  console.error('Building Annals…');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, ['node_modules/typescript/bin/tsc', '--noCheck']);
  chmodSync('dist/cli/main.js', 0o755);
});
