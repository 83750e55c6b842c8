import { InvalidArgumentError } from 'commander';
import { isUtf8 } from 'node:buffer';
import { identifyFile, NO_SIGNATURES, type Identification } from '../../identify/identify.js';
import { findSignatures } from '../../identify/signatures/signature-folder.js';
import { filesAt } from '../../identify/walk.js';
import { AnnalsError, isError, type Problem } from '../../premis/problem.js';
import type { Command } from '../command.js';
import { print, printable, printProblems } from '../output/output.js';

interface Flags {
  readonly signatures?: string;
  readonly scanLimit?: number;
  readonly json?: boolean;
}

function byteCount(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number of bytes, such as 65536.');
}

function jsonLine(
  path: Buffer,
  result: Pick<Identification, 'formats'> & { problems: readonly Problem[] },
): string {
  const pathBase64 = isUtf8(path) ? undefined : path.toString('base64');
  const puids = result.formats.map(({ puid }) => puid);
  return `${JSON.stringify({ path: path.toString(), pathBase64, puids, ...result })}\n`;
}

function textLine(path: Buffer, { formats, mimeType, method, extensionMismatch }: Identification): string {
  const columns = [
    path.toString(),
    formats.map(({ puid }) => puid).join(',') || 'unknown',
    formats.map(({ name, version }) => (version ? `${name} ${version}` : name)).join('; ') ||
      (mimeType ?? ''),
    extensionMismatch ? `${method}, extension mismatch` : method,
  ];
  return `${columns.map(printable).join('\t')}\n`;
}

function report(problems: readonly Problem[]): void {
  printProblems(problems);
  if (problems.some(isError)) process.exitCode = 1;
}

async function identify(paths: string[], { signatures: folder, scanLimit, json }: Flags): Promise<void> {
  const signatures = await findSignatures(folder);
  report(signatures?.problems ?? [NO_SIGNATURES]);
  for await (const path of filesAt(paths)) {
    if ('severity' in path) {
      report([path]);
      continue;
    }
    try {
      const result = await identifyFile(path, signatures, { scanLimit });
      report(result.problems.filter((problem) => problem !== NO_SIGNATURES));
      await print(json ? jsonLine(path, result) : textLine(path, result));
    } catch (thrown) {
      if (!(thrown instanceof AnnalsError)) throw thrown;
      report(thrown.problems);
      if (json) await print(jsonLine(path, { formats: [], problems: thrown.problems }));
    }
  }
}

export function define(command: Command): void {
  command
    .summary("identify files' formats")
    .description(
      "Identifies files' formats by PRONOM's signatures, as DROID does. It prints a line for each file, and stores nothing.",
    )
    .helpGroup('Files:')
    .argument('<path...>', 'files, or folders of them')
    .option('--signatures <dir>', "a folder with DROID's two XML files (default: the installed ones)")
    .option('--scan-limit <bytes>', 'look only this far from either end (default: no limit)', byteCount)
    .option('--json', 'print a line of JSON for each file')
    .examples('annals identify photos', 'annals identify report.pdf --signatures pronom --json')
    .action(identify);
}
