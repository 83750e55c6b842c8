import { isIndexedBy } from '../../store/index.js';
import { profileOf, type Scope } from '../scope.js';
import { completenessReport } from './completeness.js';
import { failuresReport } from './failures.js';
import { fixityReport, NEEDING_ATTENTION } from './fixity.js';
import type { Reports } from './report.js';

export type Attention = Omit<Reports, 'agents'>;

/** The counts and first rows of what needs attention. It never scans: rules that await a reindex give no count. */
export async function attentionOf(scope: Scope, limit = 5): Promise<Attention> {
  const { profile, indexed } = await scope.store.read(scope.collection, async (view) => {
    const profile = await profileOf(view.collection.settings);
    return { profile, indexed: isIndexedBy(view, profile) };
  });
  const { name, requirements } = profile;
  return {
    failures: await failuresReport(scope, { limit, unresolved: true }),
    fixity: await fixityReport(scope, { limit, state: NEEDING_ATTENTION }),
    completeness:
      indexed || requirements.length === 0
        ? await completenessReport(scope, { limit, profile })
        : { rows: [], next: null, counts: {}, attention: false, profile: name, requirements },
  };
}
