import { stat } from 'node:fs/promises';
import { fileSource, type Source } from '../../formats/source.js';
import { installSignatures, latestReleases, RELEASES_URL } from '../../identify/signatures/install.js';
import type { SignatureFile } from '../../identify/signatures/signature-file.js';
import { newestIn, signatureFolder } from '../../identify/signatures/signature-folder.js';
import { failure, warning } from '../../premis/problem.js';
import type { Command } from '../command.js';
import { print, printable, printJson, printProblems } from '../output/output.js';

interface Flags {
  readonly signatures?: string;
  readonly json?: boolean;
}

function summaryOf(file: SignatureFile) {
  const { version, name: path } = file;
  return file.kind === 'binary'
    ? { version, path, created: file.created, formats: file.definitions.length }
    : { version, path, signatures: file.signatures.length };
}

function lineOf(file: SignatureFile): string {
  const content =
    file.kind === 'binary'
      ? `Binary signatures: V${file.version}, ${file.definitions.length} formats`
      : `Container signatures: version ${file.version}, ${file.signatures.length} signatures`;
  return `${printable(`${content}, in ${file.name}`)}\n`;
}

/** Prints the files in use. `added` are those just installed, which need not be the newest. */
async function show({ signatures, json }: Flags, added: readonly SignatureFile[] = []): Promise<void> {
  const folder = signatures ?? signatureFolder();
  const place = { file: folder };
  const files = await newestIn(folder);
  const cure = 'Run "annals signatures update", or "annals signatures add" with DROID\'s two XML files.';
  if (files.length === 0)
    throw failure('not-found', 'no-signatures', `No signatures are installed. ${cure}`, place);
  for (const [kind, code] of [
    ['binary', 'no-signatures'],
    ['container', 'no-container-signatures'],
  ] as const) {
    const used = files.find((file) => file.kind === kind);
    printProblems(used?.problems ?? [warning(code, `The ${kind} signature file is missing. ${cure}`, place)]);
    for (const { version, name } of added.filter((file) => file.kind === kind)) {
      const message = `Version ${version} is installed, but the newer ${used?.version} stays in use. Remove that from ${folder} to go back.`;
      if (version !== used?.version) printProblems([warning('older-signatures', message, { file: name })]);
    }
  }
  if (json) await printJson(Object.fromEntries(files.map((file) => [file.kind, summaryOf(file)])));
  else await print(files.map(lineOf));
}

async function install(sources: readonly Source[], flags: Flags): Promise<void> {
  await show(flags, await installSignatures(sources, flags.signatures ?? signatureFolder()));
}

/** A file, or the newest signature files in a folder. */
async function sourcesAt(path: string): Promise<Source[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [fileSource(path)];
  const files = await newestIn(path);
  if (files.length > 0) return files.map(({ name }) => fileSource(name));
  const message = 'No DROID signature file is here. Name the files, or the folder that holds them.';
  throw failure('input', 'no-signatures', message, { file: path });
}

export function define(command: Command): void {
  command
    .summary("install PRONOM's format signatures")
    .description(
      "Installs and shows the signature files by which formats are identified: DROID's two XML files.",
    )
    .helpGroup('Files:')
    .examples('annals signatures update', 'annals signatures add ~/Downloads');
  const subcommand = (name: string, description: string) =>
    command
      .command(name)
      .description(description)
      .option(
        '--signatures <dir>',
        'where they are installed (default: ANNALS_SIGNATURES, or annals-data/signatures)',
      )
      .option('--json', 'print the versions in use as JSON');

  subcommand('add', 'install signature files from disk')
    .argument('<path...>', 'signature files, or a folder that holds them')
    .action(async (paths: string[], flags: Flags) =>
      install((await Promise.all(paths.map(sourcesAt))).flat(), flags),
    );
  subcommand('update', 'download and install the newest signature files')
    .option('--url <address>', "PRONOM's list of releases, or a mirror's", RELEASES_URL)
    .action(async (flags: Flags & { url: string }) => install(await latestReleases(flags.url), flags));
  subcommand('show', 'show the versions in use').action((flags: Flags) => show(flags));
}
