import type { PageRoute } from '../../page.js';
import { agentsReportPage } from './agents.js';
import { completenessReportPage } from './completeness.js';
import { failuresReportPage } from './failures.js';
import { fixityReportPage } from './fixity.js';

export const reportPages: PageRoute[] = [
  { path: '/reports/', access: 'read', get: ({ context }) => context.href('/reports/failures') },
  failuresReportPage,
  fixityReportPage,
  completenessReportPage,
  agentsReportPage,
];
