/** The objects that lack an event that a profile requires. */
import type { Requirement } from '../../profiles/completeness.js';
import type { Profile } from '../../profiles/profile.js';
import { incompletePage, type IncompleteObject } from '../../store/index.js';
import { limitOf, type PageOptions } from '../paging.js';
import { profileOf, type Scope } from '../scope.js';
import type { ReportPage } from './page.js';

export interface CompletenessOptions extends PageOptions {
  /** In place of the collection's. */
  readonly profile?: Profile;
}

/** The count is absent for rules that the collection was not indexed with: only reading every page gives it. */
export interface CompletenessReport extends ReportPage<IncompleteObject, { readonly incomplete?: number }> {
  readonly profile: string;
  readonly requirements: readonly Requirement[];
}

/** In order of identifier; local ones by package. */
export function completenessReport(
  scope: Scope,
  options: CompletenessOptions = {},
): Promise<CompletenessReport> {
  return scope.store.read(scope.collection, async (view) => {
    const limit = limitOf(options);
    const profile = options.profile ?? (await profileOf(view.collection.settings));
    const page = await incompletePage(view, profile, { limit, cursor: options.cursor });
    const attention = (page.counts.incomplete ?? page.rows.length) > 0;
    return { ...page, attention, profile: profile.name, requirements: profile.requirements };
  });
}
