/** Failed and forced events, and whether a later event of that type succeeded. */
import { saysForced } from '../../premis/terms/labels.js';
import { failurePage, type FailedEvent } from '../../store/index.js';
import { criteriaIn } from '../events/query.js';
import { limitOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import type { ReportPage } from './page.js';

export interface FailuresOptions extends PageOptions {
  /** Leave out those that are resolved. */
  readonly unresolved?: boolean;
  /** As the filter of that name. It also narrows the counts. */
  readonly since?: string;
}

export type FailuresReport = ReportPage<
  FailedEvent,
  { readonly failures: number; readonly unresolved: number }
>;

/** Newest first. */
export function failuresReport(scope: Scope, options: FailuresOptions = {}): Promise<FailuresReport> {
  return scope.store.read(scope.collection, async (view) => {
    const limit = limitOf(options);
    const criteria = await criteriaIn(view, { outcome: 'failure', since: options.since });
    const { outcomes } = await profileOf(view.collection.settings);
    const isForced = (word: string) => outcomes.find(word)?.forced ?? saysForced(word);
    const page = await failurePage(view, criteria, { ...options, limit, isForced });
    return { ...page, attention: page.counts.unresolved > 0 };
  });
}
