import type { FindingReader } from '../finding.js';
import { headOf } from '../source.js';
import { sampleText } from '../text.js';
import { exportFindings } from './export.js';
import { NO_PROFILE_BANNER, noProfileFindings } from './no-profile.js';

export const droidFindings: FindingReader = async function* (source, options) {
  const hasBanner = NO_PROFILE_BANNER.test(await sampleText(await headOf(source, 1024)));
  yield* (hasBanner ? noProfileFindings : exportFindings)(source, options);
};
