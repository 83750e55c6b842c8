import { expect, test } from 'vitest';
import { normalize } from '../../../src/premis/normalize.js';
import { commonCrosswalk } from '../../../src/premis/terms/crosswalk.js';

const meaning = (members) => normalize({ kind: 'event', ...members }, commonCrosswalk, 'UTC');

test.each([
  'fix',
  'Fixity Check',
  'fixity_check',
  'integrityCheck',
  'Checksum validation',
  'ｆｉｘｉｔｙ',
  'http://id.loc.gov/vocabulary/preservationEvents/fixityCheck',
  'http://id.loc.gov/vocabulary/preservation/eventType/fixityCheck',
  'http://purl.org/net/untl/vocabularies/preservationEvents/#fixityCheck',
  'https://id.loc.gov/vocabulary/preservation/eventType/fix',
])('%s is a fixity check', (type) => expect(meaning({ type })).toEqual({ type: 'fix' }));

test.each([
  'fixty check',
  'constructor',
  'http://id.loc.gov/vocabulary/preservation/environmentFunctionType/fix',
])('%s has no certain meaning', (type) => expect(meaning({ type })).toEqual({}));

test('Positive is a success for an identification, and unknown for a virus check', () => {
  const outcomes = [{ value: 'Positive' }];
  expect(meaning({ type: 'format identification', outcomes }).outcome).toBe('success');
  expect(meaning({ type: 'virus check', outcomes }).outcome).toBeUndefined();
});

test('the worst of several outcomes counts', () => {
  expect(meaning({ outcomes: [{ value: 'Pass' }, { value: 'failed but forced' }] }).outcome).toBe('failure');
});
