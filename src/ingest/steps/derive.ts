/** Makes derivatives by the configured commands. Each is a new item, linked to its source. */
import { randomUUID } from 'node:crypto';
import { lstatSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { NOT_STORED } from '../../premis/custody.js';
import { fill } from '../../profiles/template.js';
import { baseName, quoteName } from '../../storage/file-names.js';
import type { Work } from '../ingest-run.js';
import { algorithmsFor, type Item } from '../journal.js';
import { pathOf, Paths } from '../naming.js';
import { DEFAULT_TIMEOUT, runProgram, type Ended } from '../tools/program.js';
import { selects } from '../tools/selection.js';
import type { Converter } from '../tools/toolkit.js';
import { digestsTaken } from './receive.js';

function faultOf(ended: Ended, command: string, output: string): string | undefined {
  if (ended.kind === 'failed') return ended.cause;
  const said = ended.output.trim().slice(0, 500);
  if (ended.status !== 0) return `${command} exited with status ${ended.status}${said ? ` (${said})` : ''}`;
  const made = lstatSync(output, { throwIfNoEntry: false });
  return made?.isFile() && made.size > 0 ? undefined : `${command} made no file`;
}

export async function derive(work: Work, converters: readonly Converter[]): Promise<void> {
  const { journal, plan } = work;
  if (converters.length === 0) return;
  const paths = new Paths(plan, journal.items);
  let number = journal.items.length;
  for (const { software, rule } of converters) {
    const { kind: step, command, timeout = DEFAULT_TIMEOUT } = rule;
    const argsFor = (file: string, output: string) => rule.args.map((arg) => fill(arg, { file, output }));
    const detail = [baseName(command), ...argsFor('FILE', `OUTPUT.${rule.extension}`)].join(' ');
    const chosen = work.sources.filter((item) => selects(rule, item));
    const pending = work.pending(chosen, (done) => done.step === step && done.detail === detail);
    await work.each('Making derivatives', pending, async (source) => {
      const uuid = randomUUID();
      const staged = `${uuid}.${rule.extension}`;
      const output = work.staged({ staged });
      const start = work.now();
      const args = argsFor(`./${source.staged}`, `./${staged}`);
      const ended = await runProgram(command, args, { cwd: journal.staging, timeout });
      const happening = { step, item: source.number, start, end: work.now(), by: software, detail };
      const fault = faultOf(ended, command, output);
      if (fault !== undefined) {
        await rm(output, { force: true, recursive: true });
        const note = `The ${step} failed: ${fault}.`;
        return work.failUnlessForced({ ...happening, note }, 'derivative-failed', note);
      }
      const content = await work.hasher.hash(output, algorithmsFor(plan));
      const originalName = `${source.originalName}.${rule.extension}`;
      const { named } = paths.claim({
        number: (number += 1),
        uuid,
        originalName,
        derivedFrom: source.number,
      });
      const made: Item = { ...named, ...content, staged, hashed: work.now() };
      const path = quoteName(pathOf(plan, made));
      const deselects = rule.deselect && !source.deselected;
      const happenings = [
        { ...happening, made: made.number, note: `Made ${path} from ${quoteName(source.originalName)}.` },
        digestsTaken(made, happening.end),
        ...(deselects
          ? [
              {
                step: 'deselection',
                item: source.number,
                note: `${NOT_STORED}${path} takes its place.`,
              } as const,
            ]
          : []),
      ];
      journal.add({
        items: deselects ? [made, { ...source, deselected: true }] : [made],
        occurrences: happenings.map((each) => work.occurrence(each)),
      });
    });
  }
  await work.stopIfFailed();
}
