/** Well-formedness, validity and properties, by outside tools that the settings describe. */
import type { CheckSettings, ToolSettings, ToolStep } from '../../profiles/ingest-settings.js';
import { fill } from '../../profiles/template.js';
import { baseName, legible } from '../../storage/file-names.js';
import type { Happening, Work } from '../ingest-run.js';
import type { Item } from '../journal.js';
import { DEFAULT_TIMEOUT, runProgram, type Ended } from '../tools/program.js';
import { selects } from '../tools/selection.js';
import type { Validator } from '../tools/toolkit.js';

const TASKS = {
  wellFormedness: { title: 'Well-formedness check', passed: 'well-formed', code: 'not-well-formed' },
  validation: { title: 'Validity check', passed: 'valid', code: 'not-valid' },
  properties: { title: 'Property extraction', passed: '', code: '' },
} as const;

const NOTE_LINES = 10;

/** The tool's module for the item: empty if it has none, and nothing if the tool is not for such files. */
function moduleFor(settings: ToolSettings, item: Item): string | undefined {
  const fits = (words: string[]) =>
    selects({ formats: words.filter((word) => word.includes('/')), extensions: words }, item);
  const [module] = Object.entries(settings.modules ?? {}).find(([, words]) => fits(words)) ?? [];
  return module ?? (selects(settings, item) ? '' : undefined);
}

function judge({ results, note }: CheckSettings, { status, output }: Ended & { kind: 'exited' }) {
  const { outcome } =
    results.find(
      (result) =>
        (result.exit?.includes(status) ?? true) && new RegExp(result.output ?? '', 'm').test(output),
    ) ?? {};
  const said = [...output.matchAll(new RegExp(note ?? '\\S.*', 'gm'))].map(([all, part = all]) =>
    part.trim(),
  );
  const kept = said.slice(0, NOTE_LINES).map((line) => line.slice(0, 300));
  return {
    outcome,
    said: [...kept, ...(said.length > kept.length ? [`and ${said.length - kept.length} more`] : [])],
  };
}

function propertiesIn(output: string, values: Readonly<Record<string, string>>): string {
  const found = Object.entries(values).flatMap(([name, pattern]) => {
    const value = new RegExp(pattern, 'm').exec(output)?.[1]?.trim();
    return value ? `${name}: ${value.slice(0, 300)}` : [];
  });
  return found.join('; ');
}

function report(
  work: Work,
  happening: Happening & { step: ToolStep },
  item: Item,
  tool: Validator,
  ended: Ended,
) {
  const { step } = happening;
  const { title, passed, code } = TASKS[step];
  const { name } = tool.software;
  const unchecked = (cause: string) => {
    const note = `${title} gave no result: ${cause}.`;
    if (!work.plan.settings.required.includes(step)) work.warn('tool-failed', note, item);
    else work.failUnlessForced({ ...happening, result: 'warning', note }, 'tool-failed', note);
  };
  if (ended.kind === 'failed') return unchecked(ended.cause);
  const check = step === 'properties' ? undefined : tool.settings[step];
  if (!check) {
    const note = propertiesIn(ended.output, tool.settings.properties?.values ?? {});
    return note ? work.record({ ...happening, note }) : undefined;
  }
  const { outcome, said } = judge(check, ended);
  if (outcome === undefined) return unchecked(`${name} exited with status ${ended.status}`);
  if (outcome === 'none') return;
  const words = said.join('; ').replaceAll(`./${item.staged}`, () => legible(baseName(item.originalName)));
  const verdict = { success: passed, warning: `${passed}, with warnings`, failure: `not ${passed}` }[outcome];
  const finding = outcome === 'failure' ? `does not pass the file as ${passed}` : `finds the file ${verdict}`;
  const note = `${name} ${finding}${words ? `: ${words}` : ''}`.replace(/\.?$/, '.');
  const judged = { ...happening, note, values: { verdict, said: words } };
  if (outcome === 'failure') return work.failUnlessForced(judged, code, note);
  work.record({ ...judged, result: outcome });
  if (outcome === 'warning' && step === 'validation') work.warn('validator-warning', note, item);
}

export async function validate(work: Work, validators: readonly Validator[]): Promise<void> {
  const done = new Set(work.journal.occurrences.map(({ step, item, by }) => `${step} ${item} ${by.name}`));
  const jobs = work.sources.flatMap((item) =>
    validators.flatMap((tool) => {
      const module = moduleFor(tool.settings, item);
      const steps = tool.steps.filter((step) => !done.has(`${step} ${item.number} ${tool.software.name}`));
      return module === undefined || steps.length === 0 ? [] : { item, tool, module, steps };
    }),
  );
  await work.each('Validating', jobs, async ({ item, tool, module, steps }) => {
    const { command, timeout = DEFAULT_TIMEOUT } = tool.settings;
    // One run can answer several questions. Each still gets its own event.
    const runs = new Map<string, { start: string; ended: Ended; end: string }>();
    for (const step of steps) {
      const argsFor = (file: string) =>
        tool.settings[step]?.args.map((arg) => fill(arg, { file, module })) ?? [];
      const shown = [baseName(command), ...argsFor('FILE')].join(' ');
      const { start, ended, end } = runs.get(shown) ?? {
        start: work.now(),
        ended: await runProgram(command, argsFor(`./${item.staged}`), { cwd: work.journal.staging, timeout }),
        end: work.now(),
      };
      runs.set(shown, { start, ended, end });
      const detail = `${TASKS[step].title}: ${shown}`;
      report(work, { step, item: item.number, start, end, by: tool.software, detail }, item, tool, ended);
    }
  });
  await work.stopIfFailed();
}
