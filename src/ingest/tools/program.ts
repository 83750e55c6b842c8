/** Runs outside programs. Arguments go to them as a list, never through a shell. */
import { spawn } from 'node:child_process';
import { basename, resolve } from 'node:path';
import { codeOf, messageOf } from '../../premis/problem.js';
import type { ProgramSettings } from '../../profiles/ingest-settings.js';
import type { Software } from '../../service/holdings/event-agents.js';

export type ToolExit =
  | { readonly kind: 'exited'; readonly status: number; readonly output: string }
  | { readonly kind: 'failed'; readonly cause: string };

/** In seconds, for a tool whose settings give none. */
export const DEFAULT_TIMEOUT = 3600;

interface RunOptions {
  readonly cwd?: string;
  /** In seconds. */
  readonly timeout?: number;
  /** Characters to keep of each stream. */
  readonly kept?: number;
}

/** `output` is the start of standard output, then that of standard error. */
export function runTool(
  command: string,
  args: readonly string[],
  options: RunOptions = {},
): Promise<ToolExit> {
  const { cwd, timeout, kept: most = 2 ** 20 } = options;
  const child = spawn(basename(command) === command ? command : resolve(command), args, {
    cwd,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const texts = [child.stdout, child.stderr].map((stream) => {
    const kept = { text: '' };
    stream.setEncoding('utf8').on('data', (text: string) => {
      if (kept.text.length < most) kept.text += text;
    });
    return kept;
  });
  return new Promise((settle) => {
    const end = (ended: ToolExit) => {
      clearTimeout(timer);
      settle(ended);
    };
    const giveUp = () => {
      child.kill('SIGKILL');
      for (const stream of [child.stdout, child.stderr]) stream.destroy();
      end({ kind: 'failed', cause: `${command} gave no answer within ${timeout} seconds` });
    };
    const timer = timeout === undefined ? undefined : setTimeout(giveUp, timeout * 1000);
    child.on('error', (thrown) => {
      const why = codeOf(thrown) === 'ENOENT' ? 'is not installed' : `cannot run (${messageOf(thrown)})`;
      end({ kind: 'failed', cause: `${command} ${why}` });
    });
    child.on('close', (status, signal) => {
      if (status === null) end({ kind: 'failed', cause: `${command} was ended by ${signal}` });
      else end({ kind: 'exited', status, output: texts.map(({ text }) => text).join('\n') });
    });
  });
}

/** Asks a program for its version. One that does not give it cannot be named in an event, and is not used. */
export async function findTool(
  name: string,
  { command, version: { args, pattern } }: ProgramSettings,
): Promise<Software | { readonly cause: string }> {
  const ended = await runTool(command, args, { timeout: 60 });
  if (ended.kind === 'failed') return { cause: ended.cause };
  const version = new RegExp(pattern, 'm').exec(ended.output)?.[1];
  return version ? { name, version } : { cause: `${command} did not give its version` };
}
