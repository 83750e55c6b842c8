/** How `ingest` and `sip` show their progress and their result. */
import { SingleBar } from 'cli-progress';
import type { IngestSummary } from '../../ingest/summary.js';
import { counted, fileSize } from '../../premis/display-text.js';
import type { TaskOptions } from '../../service/holdings/task-options.js';
import { print, printable, printJson, printProblems } from './output.js';

const MOST_OF_A_KIND = 10;

/** On a terminal each task has a bar. Elsewhere it has one line, so that a log stays short. */
export async function withProgress<T>(
  work: (onProgress: TaskOptions['onProgress']) => Promise<T>,
): Promise<T> {
  const bar = new SingleBar({
    format: '{task} {bar} {value}/{total}',
    clearOnComplete: true,
    linewrap: true,
  });
  let current: string | undefined;
  try {
    return await work(({ task, done, total }) => {
      if (task === current && done > 0) return bar.update(done);
      current = task;
      if (process.stderr.isTTY) bar.start(total, done, { task: task.padEnd(20) });
      else console.error(`${task}…`);
    });
  } finally {
    bar.stop();
  }
}

export function printWarnings({ problems }: Pick<IngestSummary, 'problems'>): void {
  for (const code of new Set(problems.map((problem) => problem.code))) {
    const ofKind = problems.filter((problem) => problem.code === code);
    printProblems(ofKind.slice(0, MOST_OF_A_KIND));
    const rest = ofKind.length - MOST_OF_A_KIND;
    if (rest > 0) console.error(`annals: ${ofKind[0]?.severity}: and ${rest} more of this kind [${code}]`);
  }
}

export async function printSummary(summary: IngestSummary, json?: boolean): Promise<void> {
  printWarnings(summary);
  if (json) return printJson(summary);
  const { status, folder, files, derivatives, checked, notChecked } = summary;
  const contents = [
    `${counted(files, 'file')} (${fileSize(summary.bytes)})`,
    ...(derivatives > 0 ? [counted(derivatives, 'derivative')] : []),
    counted(summary.events, 'event'),
  ];
  const [state, next] = {
    sealed: ['is sealed'],
    open: ['is open', 'Change it with "annals sip edit", and end with "annals sip seal".'],
    quarantined: ['is in quarantine', `Run the same command again after ${summary.until}.`],
  }[status];
  const list = (title: string, lines: readonly string[]) =>
    lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
  const lines = [
    `${folder} ${state}: ${contents.join(', ')}.`,
    `Package: ${summary.package}`,
    ...list('Checked:', checked),
    ...list('Not checked:', notChecked),
    ...(next ? [next] : []),
  ];
  await print(lines.map((line) => `${printable(line)}\n`));
}
