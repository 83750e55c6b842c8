/** Well-formedness, validity and properties, by outside tools that the settings describe. */
import type { CheckSettings, ToolSettings, ToolStep } from '../../profiles/ingest-settings.js';
import { fillTemplate } from '../../profiles/template.js';
import { baseName, printableName } from '../../storage/file-names.js';
import type { IngestRun, NewOccurrence } from '../ingest-run.js';
import type { IngestItem } from '../journal.js';
import { DEFAULT_TIMEOUT, runTool, type ToolExit } from '../tools/program.js';
import { isSelected } from '../tools/selection.js';
import type { Validator } from '../tools/toolkit.js';

const TASKS = {
  wellFormedness: { title: 'Well-formedness check', passed: 'well-formed', code: 'not-well-formed' },
  validation: { title: 'Validity check', passed: 'valid', code: 'not-valid' },
  properties: { title: 'Property extraction', passed: '', code: 'tool-failed' },
} as const;

const NOTE_LINES = 10;

type ToolJob = { readonly item: IngestItem; readonly tool: Validator };

/** The tool's module for the item: empty if it has none, and nothing if the tool is not for such files. */
function moduleFor(settings: ToolSettings, item: IngestItem): string | undefined {
  const fits = (words: string[]) =>
    isSelected({ formats: words.filter((word) => word.includes('/')), extensions: words }, item);
  const [module] = Object.entries(settings.modules ?? {}).find(([, words]) => fits(words)) ?? [];
  return module ?? (isSelected(settings, item) ? '' : undefined);
}

function readToolOutput({ results, note }: CheckSettings, { status, output }: ToolExit & { kind: 'exited' }) {
  const rule = results.find(
    (each) => (each.exit?.includes(status) ?? true) && new RegExp(each.output ?? '', 'm').test(output),
  );
  const matches = [...output.matchAll(new RegExp(note ?? '\\S.*', 'gm'))];
  const lines = matches.slice(0, NOTE_LINES).map(([all, part = all]) => part.trim().slice(0, 300));
  if (matches.length > NOTE_LINES) lines.push(`and ${matches.length - NOTE_LINES} more`);
  return { outcome: rule?.outcome, text: lines.join('; ') };
}

function propertiesIn(output: string, values: Readonly<Record<string, string>>): string {
  const found = Object.entries(values).flatMap(([name, pattern]) => {
    const value = new RegExp(pattern, 'm').exec(output)?.[1]?.trim();
    return value ? `${name}: ${value.slice(0, 300)}` : [];
  });
  return found.join('; ');
}

type ToolOccurrence = NewOccurrence & { readonly step: ToolStep };

function recordResult(run: IngestRun, { item, tool }: ToolJob, occurrence: ToolOccurrence, ended: ToolExit) {
  const { step } = occurrence;
  const { title, passed, code } = TASKS[step];
  const { name } = tool.software;
  const unchecked = (cause: string) => {
    const note = `${title} gave no result: ${cause}.`;
    if (!run.plan.settings.required.includes(step)) run.warn('tool-failed', note, item);
    else run.failUnlessForced({ ...occurrence, result: 'warning', note }, 'tool-failed', note);
  };
  if (ended.kind === 'failed') return unchecked(ended.cause);
  const check = step === 'properties' ? undefined : tool.settings[step];
  if (!check) {
    const note = propertiesIn(ended.output, tool.settings.properties?.values ?? {});
    return note ? run.record({ ...occurrence, note }) : undefined;
  }
  const { outcome, text } = readToolOutput(check, ended);
  if (outcome === undefined) return unchecked(`${name} exited with status ${ended.status}`);
  if (outcome === 'none') return;
  const words = text.replaceAll(`./${item.staged}`, () => printableName(baseName(item.originalName)));
  const status = { success: passed, warning: `${passed}, with warnings`, failure: `not ${passed}` }[outcome];
  const finding = outcome === 'failure' ? `does not pass the file as ${passed}` : `finds the file ${status}`;
  const note = `${name} ${finding}${words ? `: ${words}` : ''}`.replace(/\.?$/, '.');
  // Journals of open SIPs hold these two names, so they cannot change.
  const checked = { ...occurrence, note, values: { verdict: status, said: words } };
  if (outcome === 'failure') return run.failUnlessForced(checked, code, note);
  run.record({ ...checked, result: outcome });
  if (outcome === 'warning' && step === 'validation') run.warn('validator-warning', note, item);
}

export async function validateItems(run: IngestRun, validators: readonly Validator[]): Promise<void> {
  const done = new Set(run.journal.occurrences.map(({ step, item, by }) => `${step} ${item} ${by.name}`));
  const jobs = run.sources.flatMap((item) =>
    validators.flatMap((tool) => {
      const module = moduleFor(tool.settings, item);
      const steps = tool.steps.filter((step) => !done.has(`${step} ${item.number} ${tool.software.name}`));
      return module === undefined || steps.length === 0 ? [] : { item, tool, module, steps };
    }),
  );
  await run.each('Validating', jobs, async ({ item, tool, module, steps }) => {
    const { command, timeout = DEFAULT_TIMEOUT } = tool.settings;
    // Steps with the same command line share one run of the tool. Each still gets its own event.
    const runs = new Map<string, { start: string; ended: ToolExit; end: string }>();
    for (const step of steps) {
      const argsFor = (file: string) =>
        tool.settings[step]?.args.map((arg) => fillTemplate(arg, { file, module })) ?? [];
      const shown = [baseName(command), ...argsFor('FILE')].join(' ');
      const { start, ended, end } = runs.get(shown) ?? {
        start: run.now(),
        ended: await runTool(command, argsFor(`./${item.staged}`), { cwd: run.journal.staging, timeout }),
        end: run.now(),
      };
      runs.set(shown, { start, ended, end });
      const detail = `${TASKS[step].title}: ${shown}`;
      const occurrence = { step, item: item.number, start, end, by: tool.software, detail };
      recordResult(run, { item, tool }, occurrence, ended);
    }
  });
  await run.stopIfFailed();
}
