/** The reports by name. */
import type { PageOptions } from '../paging.js';
import type { Scope } from '../scope.js';
import { agentsReport, type AgentsReport } from './agents.js';
import { completenessReport, type CompletenessOptions, type CompletenessReport } from './completeness.js';
import { failuresReport, type FailuresOptions, type FailuresReport } from './failures.js';
import { fixityReport, type FixityOptions, type FixityReport } from './fixity.js';

export interface Reports {
  readonly failures: FailuresReport;
  readonly fixity: FixityReport;
  readonly completeness: CompletenessReport;
  readonly agents: AgentsReport;
}

export interface ReportOptions {
  readonly failures: FailuresOptions;
  readonly fixity: FixityOptions;
  readonly completeness: CompletenessOptions;
  readonly agents: PageOptions;
}

export type ReportName = keyof Reports;

const REPORTS: {
  readonly [Name in ReportName]: (scope: Scope, options?: ReportOptions[Name]) => Promise<Reports[Name]>;
} = {
  failures: failuresReport,
  fixity: fixityReport,
  completeness: completenessReport,
  agents: agentsReport,
};

export function report<Name extends ReportName>(
  scope: Scope,
  name: Name,
  options?: ReportOptions[Name],
): Promise<Reports[Name]> {
  return REPORTS[name](scope, options);
}
