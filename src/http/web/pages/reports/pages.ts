import type { Page } from '../../page.js';
import { agentsReport } from './agents.js';
import { completenessReport } from './completeness.js';
import { failuresReport } from './failures.js';
import { fixityReport } from './fixity.js';

export const reportPages: Page[] = [
  { path: '/reports/', access: 'read', get: ({ visit }) => visit.href('/reports/failures') },
  failuresReport,
  fixityReport,
  completenessReport,
  agentsReport,
];
