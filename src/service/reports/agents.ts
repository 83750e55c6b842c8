import { agentIssuePage, type AgentIssue } from '../../store/index.js';
import { limitOf, type PageOptions } from '../paging.js';
import type { Scope } from '../scope.js';
import type { ReportPage } from './page.js';

export type AgentsReport = ReportPage<
  AgentIssue,
  { readonly nearDuplicates: number; readonly undescribed: number }
>;

/** Agents that seem to be registered more than once, and links to agents that were never described. */
export function agentsReport({ store, collection }: Scope, options: PageOptions = {}): Promise<AgentsReport> {
  return store.read(collection, async (view) => {
    const page = await agentIssuePage(view, { limit: limitOf(options), cursor: options.cursor });
    return { ...page, attention: page.counts.nearDuplicates + page.counts.undescribed > 0 };
  });
}
