import { expect, test } from 'vitest';
import { eventsFile, numbered, range } from '../../../support/logs.js';
import { codes } from '../../../support/problems.js';
import { openScratch } from '../../../support/stores.js';

const byUri = (detail) =>
  numbered(0, { identifier: { type: 'URI', value: 'https://example.org/e' }, detail });

test.each([2, 500])(
  'a dry run warns as the import does of identifiers reused %d events later',
  async (gap) => {
    const { annals } = await openScratch();
    const events = range(1, gap).map((n) => numbered(n));
    const file = eventsFile([byUri('one'), ...events, numbered(1, { detail: 'other' }), byUri('two')]);
    const { problems } = await annals.import(file, { dryRun: true });
    const summary = await annals.import(file);
    expect(codes(summary)).toEqual(['identifier-reused', 'identifier-reused']);
    expect(problems).toEqual(summary.problems);
  },
);
