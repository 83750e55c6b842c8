/** Finds out, before any work, which outside tools can run. */
import { AnnalsError, error, type Problem } from '../../premis/problem.js';
import {
  TOOL_STEPS,
  type DerivativeRule,
  type IngestSettings,
  type ToolSettings,
  type ToolStep,
} from '../../profiles/ingest-settings.js';
import type { Software } from '../../service/holdings/event-agents.js';
import { baseName } from '../../storage/file-names.js';
import { findClamd } from './clamd.js';
import { findClamscan } from './clamscan.js';
import { findTool } from './program.js';
import type { VirusScanner } from './scanner.js';

export interface ToolOptions {
  /** False turns off the virus scanner and the validators. */
  readonly tools?: boolean;
  /** The folder of clamscan's database. */
  readonly virusDb?: string;
  /** The largest file that clamscan scans, in bytes. By default its own limit holds. */
  readonly virusMaxSize?: number;
  /** A running clamd to use instead of clamscan: its socket's path, or `host:port`. */
  readonly clamd?: string;
}

export interface Toolkit {
  readonly scanner?: VirusScanner;
  readonly validators: readonly Validator[];
  readonly converters: readonly Converter[];
  /** Why there is no scanner, and why each other tool is not used. */
  readonly lacking: { readonly scanner?: string; readonly validators: readonly string[] };
}

const OFF = { cause: 'outside tools are turned off' };

async function findScanner({ tools, clamd, virusDb, virusMaxSize }: ToolOptions) {
  if (tools === false) return OFF;
  return clamd === undefined ? findClamscan(virusDb, virusMaxSize) : findClamd(clamd);
}

/** Throws if one is missing that the settings require, or that the user asked for. */
export async function findTools(
  settings: IngestSettings,
  options: ToolOptions,
  mustScan: boolean,
): Promise<Toolkit> {
  const problems: Problem[] = [];
  const refuse = (message: string) => problems.push(error('tool-unavailable', message));

  const scanner = await findScanner(options);
  const asked = mustScan || options.clamd !== undefined || options.virusDb !== undefined;
  if ('cause' in scanner && (asked || settings.required.includes('virusCheck'))) {
    const cure =
      'Install ClamAV and run freshclam, name a database with --virus-db, or a running clamd with --clamd.';
    refuse(
      `This ingest needs a virus check, but ${scanner.cause}. ${options.clamd === undefined ? cure : 'Mend that, or use clamscan.'}`,
    );
  }

  const validators: Validator[] = [];
  const causes = new Set<string>();
  for (const [name, tool] of Object.entries(settings.tools)) {
    const steps = TOOL_STEPS.filter((step) => tool && tool[step] && !settings.skipped.includes(step));
    if (!tool || steps.length === 0) continue;
    const software = options.tools === false ? OFF : await findTool(name, tool);
    if ('cause' in software) causes.add(software.cause);
    else validators.push({ software, settings: tool, steps });
  }
  for (const step of TOOL_STEPS.filter((each) => settings.required.includes(each))) {
    if (validators.some(({ steps }) => steps.includes(step))) continue;
    refuse(
      `The profile requires the step ${step}, but ${[...causes].join(', ') || 'no tool is set for it'}. Install a tool for it.`,
    );
  }

  const converters: Converter[] = [];
  for (const rule of settings.derivatives) {
    const software = await findTool(baseName(rule.command), rule);
    if ('cause' in software)
      refuse(`A ${rule.kind} is configured, but ${software.cause}. Install it, or remove the rule.`);
    else converters.push({ software, rule });
  }

  if (problems.length > 0) throw new AnnalsError('unavailable', problems);
  const found = 'cause' in scanner ? undefined : scanner;
  const lacking = { scanner: 'cause' in scanner ? scanner.cause : undefined, validators: [...causes] };
  return { scanner: found, validators, converters, lacking };
}

/** A tool that makes derivatives. */
export interface Converter {
  readonly software: Software;
  readonly rule: DerivativeRule;
}

export interface Validator {
  readonly software: Software;
  readonly settings: ToolSettings;
  readonly steps: readonly ToolStep[];
}
