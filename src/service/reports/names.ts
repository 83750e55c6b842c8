/** The reports' words, apart from their code, so that a command that asks a service loads no store. */
import type { ReportName } from './report.js';

/** What each report lists. */
export const REPORT_SUMMARIES: Readonly<Record<ReportName, string>> = {
  failures: 'Failed and forced events, and whether a later event of that type succeeded',
  fixity: 'Copies that are failing, unreadable, overdue, never checked or due',
  completeness: 'Objects that lack an event that the profile requires',
  agents: 'Near-duplicate agents, and links to agents that were never described',
};
