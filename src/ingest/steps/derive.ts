/** Makes derivatives by the configured commands. Each is a new item, linked to its source. */
import { randomUUID } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { NOT_STORED } from '../../premis/custody.js';
import { fillTemplate } from '../../profiles/template.js';
import { baseName, quoteName } from '../../storage/file-names.js';
import type { IngestRun } from '../ingest-run.js';
import { algorithmsFor, type IngestItem } from '../journal.js';
import { pathInSip, TakenPaths } from '../naming.js';
import { DEFAULT_TIMEOUT, runTool, type ToolExit } from '../tools/program.js';
import { isSelected } from '../tools/selection.js';
import type { Converter } from '../tools/toolkit.js';
import { digestsTaken } from './receive.js';

function faultOf(ended: ToolExit, command: string, output: string): string | undefined {
  if (ended.kind === 'failed') return ended.cause;
  const text = ended.output.trim().slice(0, 500);
  if (ended.status !== 0) return `${command} exited with status ${ended.status}${text ? ` (${text})` : ''}`;
  const made = lstatSync(output, { throwIfNoEntry: false });
  return made?.isFile() && made.size > 0 ? undefined : `${command} made no file`;
}

export async function makeDerivatives(run: IngestRun, converters: readonly Converter[]): Promise<void> {
  const { journal, plan } = run;
  if (converters.length === 0) return;
  const paths = new TakenPaths(plan, journal.items);
  let number = journal.items.length;
  for (const { software, rule } of converters) {
    const { kind: step, command, timeout = DEFAULT_TIMEOUT } = rule;
    const argsFor = (file: string, output: string) =>
      rule.args.map((arg) => fillTemplate(arg, { file, output }));
    const detail = [baseName(command), ...argsFor('FILE', `OUTPUT.${rule.extension}`)].join(' ');
    const chosen = run.sources.filter((item) => isSelected(rule, item));
    const pending = run.pending(chosen, step, (done) => done.detail === detail);
    await run.each('Making derivatives', pending, async (source) => {
      const uuid = randomUUID();
      const staged = `${uuid}.${rule.extension}`;
      const output = run.staged({ staged });
      const start = run.now();
      const args = argsFor(`./${source.staged}`, `./${staged}`);
      const ended = await runTool(command, args, { cwd: journal.staging, timeout });
      const occurrence = { step, item: source.number, start, end: run.now(), by: software, detail };
      const fault = faultOf(ended, command, output);
      if (fault !== undefined) {
        await rm(output, { force: true, recursive: true });
        const note = `The ${step} failed: ${fault}.`;
        return run.failUnlessForced({ ...occurrence, note }, 'derivative-failed', note);
      }
      const content = await run.hasher.hash(output, algorithmsFor(plan));
      const originalName = `${source.originalName}.${rule.extension}`;
      number += 1;
      const { named } = paths.claim({ number, uuid, originalName, derivedFrom: source.number });
      const made: IngestItem = { ...named, ...content, staged, hashed: run.now() };
      const path = quoteName(pathInSip(plan, made));
      const deselects = rule.deselect && !source.deselected;
      const note = `Made ${path} from ${quoteName(source.originalName)}.`;
      const occurrences = [{ ...occurrence, made: made.number, note }, digestsTaken(made, occurrence.end)];
      if (deselects)
        occurrences.push({
          step: 'deselection',
          item: source.number,
          note: `${NOT_STORED}${path} takes its place.`,
        });
      journal.add({
        items: deselects ? [made, { ...source, deselected: true }] : [made],
        occurrences: occurrences.map((each) => run.occurrence(each)),
      });
    });
  }
  await run.stopIfFailed();
}
