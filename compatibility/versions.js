// The two versions that are compared, each reached only as a user of the package reaches it.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export const RELEASED_COMMIT = '34aadb2131c3d4a3e2463cf94eb747a8e69924ee';
export const CHECKOUT = join(import.meta.dirname, '..');

/** Builds the released commit with its own locked dependencies, and returns its folder. The build is kept. */
export function buildRelease() {
  const git = (...args) => spawnSync('git', args, { cwd: CHECKOUT, maxBuffer: Infinity });
  if (git('cat-file', '-e', `${RELEASED_COMMIT}^{commit}`).status !== 0) {
    throw new Error(
      `The released commit ${RELEASED_COMMIT} is not in this checkout's history. The check needs a git clone; in a shallow one, run "git fetch --unshallow".`,
    );
  }
  const root = join(CHECKOUT, 'node_modules/.cache/annals-released', RELEASED_COMMIT);
  const stamp = join(root, '.complete');
  if (fs.existsSync(stamp)) return root;
  fs.rmSync(root, { recursive: true, force: true });
  fs.mkdirSync(root, { recursive: true });
  execFileSync('tar', ['-x', '-C', root], { input: git('archive', RELEASED_COMMIT).stdout });
  execFileSync('npm', ['ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund'], { cwd: root });
  fs.writeFileSync(stamp, '');
  return root;
}

/** Makes `project` a project that depends on the package at `root`, so that its `exports` and `bin` decide what is used. */
export async function install(name, root, project) {
  fs.mkdirSync(join(project, 'node_modules'), { recursive: true });
  fs.symlinkSync(root, join(project, 'node_modules/annals'));
  fs.writeFileSync(join(project, 'package.json'), '{"type": "module"}');
  fs.writeFileSync(join(project, 'library.js'), `export * from 'annals';`);
  const manifest = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));
  const library = await import(pathToFileURL(join(project, 'library.js')));
  return { name, root, project, manifest, library, command: join(root, manifest.bin.annals) };
}
