import { rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { parseResultLine } from '../../formats/clamscan/result-line.js';
import { counted } from '../../premis/display-text.js';
import { failure } from '../../premis/problem.js';
import { runTool, type ToolExit } from './program.js';
import { parseClamVersion, type VirusScanner } from './scanner.js';

/** Without these it calls a file that it skipped `OK`. */
const ALERTS = ['--alert-exceeds-max=yes', '--alert-encrypted=yes'];

function failureCause(ended: ToolExit): string {
  if (ended.kind === 'failed') return ended.cause;
  const [, reason] = /^(?:LibClamAV Error: (?:\w+: )?|ERROR: )(.+)/m.exec(ended.output) ?? [];
  return `clamscan cannot run (${reason ?? `exit status ${ended.status}`})`;
}

/** Loads the database once, to see that there is one. `maxSize` is in bytes. */
export async function findClamscan(
  database?: string,
  maxSize?: number,
): Promise<VirusScanner | { cause: string }> {
  const loading = database === undefined ? [] : [`--database=${resolve(database)}`];
  const limits =
    maxSize === undefined
      ? []
      : [`--max-filesize=${maxSize}`, `--max-scansize=${Math.max(4 * maxSize, 400 * 2 ** 20)}`];
  const asked = await runTool('clamscan', [...loading, '--version']);
  const version = asked.kind === 'exited' ? parseClamVersion(asked.output) : undefined;
  if (!version) return { cause: failureCause(asked) };
  const trial = await runTool('clamscan', [...loading, '-']);
  const known =
    trial.kind === 'exited' && trial.status === 0 && /^Known viruses: ([1-9]\d*)/m.exec(trial.output)?.[1];
  if (!known) return { cause: failureCause(trial) };
  return {
    software: version.software,
    basis: `clamscan with ${counted(Number(known), 'signature')}${version.database}`,
    // Each run loads the database again, which takes many seconds.
    batch: 20_000,
    async scan(folder, names) {
      await writeFile(join(folder, 'list'), names.map((name) => `./${name}\n`).join(''));
      const args = [...loading, ...ALERTS, ...limits, '--no-summary', '--file-list=list'];
      const ended = await runTool('clamscan', args, { cwd: folder, kept: Infinity });
      await rm(join(folder, 'list'));
      const output = ended.kind === 'exited' ? ended.output : '';
      const results = [...output.matchAll(/^.*\/((\d+[.\w]*): .*)$/gm)].flatMap(
        ([, line = '', name = '']) => parseResultLine(line, name) ?? [],
      );
      if (results.length > 0) return results;
      const message = `${failureCause(ended)}. Mend that, and run the ingest again.`;
      throw failure('unavailable', 'tool-unavailable', message);
    },
  };
}
