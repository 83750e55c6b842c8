import { describe, expect, test } from 'vitest';
import { configureCollection } from '../../../src/service/admin/collections.js';
import { reindex } from '../../../src/service/admin/verify-and-reindex.js';
import { objectStatus } from '../../../src/service/holdings/object-status.js';
import { allPages } from '../../../src/service/paging.js';
import { loadShippedProfile } from '../../../src/service/profile-files.js';
import { attentionOf } from '../../../src/service/reports/overview.js';
import { lastChecks } from '../../../src/store/holdings/queries/last-checks.js';
import { collect } from '../../support/formats.js';
import { range } from '../../support/logs.js';
import { ENGINES, openScratch } from '../../support/stores.js';

const event = (type, object, dateTime, outcome = 'success', more = {}) => ({
  kind: 'event',
  type,
  dateTime,
  outcomes: [{ value: outcome }],
  ...(object && { objects: [{ value: object }] }),
  ...more,
});
const check = (...rest) => event('fixity check', ...rest);
const at = (location) => ({ details: [{ text: `Copy: ${location}` }] });
const described = (values, more = {}) => ({
  kind: 'object',
  identifiers: values.map((value) => ({ value })),
  ...more,
});

describe.each(ENGINES)('on $engine', ({ emptyDatabase }) => {
  async function holding(records) {
    const opened = await openScratch(await emptyDatabase(), { now: () => new Date('2025-06-30T12:00:00Z') });
    await opened.annals.append(records);
    const states = async (state = undefined) =>
      (await opened.annals.report('fixity', { state })).rows.map((row) =>
        [row.state, row.object, row.package, row.location].filter(Boolean).join(' '),
      );
    return { ...opened, states };
  }

  test('failing, overdue and never checked are kept apart, with a grace period', async () => {
    const { annals, scope, states } = await holding([
      check('fresh', '2025-04-02'),
      check('just-due', '2025-04-01T23:59:59Z'),
      check('last-grace', '2025-03-18'),
      check('late', '2025-03-17'),
      check('rotten', '2025-06-29', 'fail'),
      event('ingestion', 'new', '2025-06-01'),
    ]);
    expect(await states()).toEqual([
      'failing rotten',
      'overdue late',
      'never-checked new',
      'due last-grace',
      'due just-due',
    ]);
    expect(await annals.report('fixity', { state: ['due'] })).toMatchObject({
      counts: { failing: 1, unreadable: 0, overdue: 1, 'never-checked': 1, due: 2, ok: 1 },
      policy: { interval: 90, grace: 14 },
      attention: false,
    });
    await configureCollection(scope, { fixityInterval: 365 });
    expect(await states()).toEqual(['failing rotten', 'never-checked new']);
  });

  test('the last attempt and the last success go by event time, in any spelling and order of arrival', async () => {
    const { annals } = await holding([event('fixity_check', 'a', '2025-06-20T10:00:00+02:00', 'Fail')]);
    await annals.append([event('integrityCheck', 'a', '2025-06-10', 'pass')]);
    await annals.append([
      event('http://id.loc.gov/vocabulary/preservation/eventType/fix', 'a', '2024-01-01'),
    ]);
    expect((await annals.report('fixity')).rows).toEqual([
      {
        state: 'failing',
        object: 'a',
        lastAttempt: '2025-06-20T08:00:00Z',
        lastSuccess: '2025-06-10T00:00:00Z',
        due: '2025-09-08',
      },
    ]);
  });

  test('an unreadable copy needs attention, is no mismatch, and hides none', async () => {
    const { annals, states } = await holding([
      check('a', '2025-06-01', 'success', at('/disk')),
      check('a', '2025-06-02', 'warning', at('/disk')),
      check('b', '2025-06-01', 'failure'),
      check('b', '2025-06-02', 'warning'),
      check('c', '2025-06-02', '', { ...at('/disk'), outcomes: [{ details: [{ text: 'No permission.' }] }] }),
    ]);
    expect(await states()).toEqual(['failing b', 'unreadable a /disk', 'unreadable c /disk']);
    expect((await annals.report('failures')).counts).toEqual({ failures: 1, unresolved: 1 });
    await annals.append([check('a', '2025-06-03', 'success', at('/disk'))]);
    expect(await states(['ok'])).toEqual(['ok a /disk']);
  });

  test('each copy is judged by itself, and can be retired by itself', async () => {
    const { annals, scope, states } = await holding([
      check('a', '2020-01-01'),
      check('a', '2025-06-01', 'failure', { extra: { location: 's3://b/a' } }),
      check('a', '2025-06-02', 'success', at('/disk')),
    ]);
    expect(await states()).toEqual(['failing a s3://b/a']);
    expect((await annals.report('failures')).rows).toMatchObject([{ resolved: false, location: 's3://b/a' }]);
    expect(
      await lastChecks(
        scope,
        ['/disk', 's3://b/a', '/new'].map((location) => ({ object: 'a', location })),
      ),
    ).toEqual([
      { lastAttempt: '2025-06-02T00:00:00Z', lastSuccess: '2025-06-02T00:00:00Z', due: false },
      { lastAttempt: '2025-06-01T00:00:00Z', due: true },
      { due: true },
    ]);
    await annals.append([event('deletion', 'a', '2025-06-03', 'success', at('s3://b/a'))]);
    expect(await states()).toEqual([]);
  });

  test('what was deleted or deselected, or is no file, is not listed', async () => {
    const within = { package: 'p' };
    const roles = [
      { value: 'replaced', roles: ['source'] },
      { value: 'kept', roles: ['outcome'] },
    ];
    const { states, scope } = await holding([
      described(['rep'], { category: 'representation', ...within }),
      event('ingestion', 'p', '2020-01-01', 'success', within),
      event('deletion', 'deleted', '2020-01-01', 'success', within),
      event('deletion', 'stuck', '2020-01-01', 'failure', within),
      event('deselection', undefined, '2020-01-01', 'success', { objects: roles, ...within }),
      event('appraisal', 'left-out', '2020-01-01', 'success', {
        details: [{ text: 'Not stored: too big.' }],
        ...within,
      }),
      check(undefined, '2021-01-01', 'success', within),
      check(undefined, '2021-01-01', 'success', { package: 'bare' }),
    ]);
    expect(await states()).toEqual(['overdue bare', 'overdue kept p', 'overdue stuck p']);
    expect(await objectStatus(scope, { object: 'deleted' })).toEqual({
      fixity: [],
      missing: [],
      removed: true,
    });
  });

  test('a package-wide check reaches every file of a large package, and no other package', async () => {
    const files = range(1, 2100).map((n) => described([`f${n}`], { package: 'p' }));
    const { annals, states } = await holding([...files, described(['f1'], { package: 'q' })]);
    await annals.append([check(undefined, '2025-06-01', 'success', { package: 'p' })]);
    expect(await states()).toEqual(['never-checked f1 q']);
    expect((await annals.report('fixity')).counts.ok).toBe(2100);
  });

  test('a failure is resolved only by a later success of its own type, as the profile tells types apart', async () => {
    const within = { package: 'p' };
    const { annals, scope } = await holding([
      event('WellFormedness', 'a', '2025-01-03', 'failed but forced', within),
      event('wellformness', 'a', '2025-01-04', 'success', within),
      event('validation', 'a', '2025-01-02', 'failure', within),
      event('validation', 'a', '2025-01-01', 'success', within),
      event('validation', 'a', '2025-01-05', 'success', { package: 'q' }),
    ]);
    await configureCollection(scope, { profile: await loadShippedProfile('bl') });
    await reindex(scope.store);
    expect((await annals.report('failures')).rows).toMatchObject([
      { event: { type: 'WellFormedness' }, forced: true, resolved: true, resolvedAt: '2025-01-04T00:00:00Z' },
      { event: { type: 'validation' }, forced: false, resolved: false },
    ]);
  });

  test('completeness follows aliases and package-wide events, and a new profile once it is indexed', async () => {
    const within = { package: 'p' };
    const { annals, scope } = await holding([
      described(['ark:/1/m', 'm1'], { name: 'x.meta.json', ...within }),
      described(['ark:/1/n'], { name: 'y.meta.json', ...within }),
      event('metadata modification', 'm1', '2025-01-01', 'success', within),
      event('ingestion end', undefined, '2025-01-01', 'success', within),
    ]);
    const missing = [{ kind: 'metadata file', key: 'mem', label: 'metadata modification' }];
    const rows = [{ object: 'ark:/1/n', name: 'y.meta.json', package: 'p', missing }];
    expect(await annals.report('completeness')).toMatchObject({
      rows: [],
      requirements: [],
      attention: false,
    });
    await configureCollection(scope, { profile: await loadShippedProfile('razu') });
    expect(await annals.report('completeness')).toMatchObject({ rows, attention: true });
    expect((await attentionOf(scope)).completeness.counts).toEqual({});
    await reindex(scope.store);
    expect((await attentionOf(scope)).completeness).toMatchObject({ rows, counts: { incomplete: 1 } });
    expect(await objectStatus(scope, { object: 'y.meta.json' })).toEqual({
      fixity: [{ state: 'never-checked', object: 'ark:/1/n', name: 'y.meta.json', package: 'p' }],
      missing,
      removed: false,
    });
  });

  test('agents that differ in notes, case or spacing are near-duplicates; versions and packages are not', async () => {
    const agent = (name, version, more = {}) => ({ kind: 'agent', names: [name], version, ...more });
    const local = (name) => ({ identifiers: [{ value: 'agent1' }], package: name });
    const linking = (...values) => ({ agents: values.map((value) => ({ value })) });
    const { annals } = await holding([
      agent('ClamAV', '1.4'),
      agent('clam av', '1.4', { notes: ['nightly'] }),
      agent('ClamAV', '14'),
      agent('DROID v6.5', undefined),
      agent('Droid', '6.5'),
      agent('JHOVE', '1', local('p')),
      agent('JHOVE', '1', local('q')),
      check('a', '2025-01-01', 'success', { ...linking('agent1', 'ghost'), package: 'p' }),
      check('b', '2025-01-01', 'failure', linking('ghost', 'spectre')),
    ]);
    const pages = await collect(allPages((cursor) => annals.report('agents', { cursor, limit: 1 })));
    expect(pages.flatMap(({ rows }) => rows)).toMatchObject([
      { issue: 'near-duplicate', name: 'ClamAV', variants: 2, differences: ['name', 'notes'] },
      { issue: 'near-duplicate', name: 'DROID v6.5', differences: ['name', 'version'] },
      { issue: 'undescribed', name: 'ghost', events: 2 },
      { issue: 'undescribed', name: 'spectre', events: 1 },
    ]);
    await annals.retractAgent(pages[0].rows[0].agents[1].id);
    await annals.registerAgent({ identifiers: [{ value: 'ghost' }], names: ['Ghost'] });
    expect((await annals.report('agents')).counts).toEqual({ nearDuplicates: 1, undescribed: 1 });
  });

  test('odd identifiers, unreadable dates and broken links keep their place', async () => {
    const odd = ['x'.repeat(900), "it's?", '(p', '#', '\u{1F600}'];
    const { annals } = await holding([
      ...odd.map((value) => check(value, 'yesterday', 'failure', at(value))),
      check(undefined, '2025-01-01', 'failure', { package: 'p', brokenLink: true }),
      check(undefined, '2025-01-02', 'success', { package: 'p', brokenLink: true }),
    ]);
    const pages = await collect(allPages((cursor) => annals.report('fixity', { cursor, limit: 1 })));
    expect(pages.map(({ rows }) => rows)).toEqual(
      odd.sort().map((object) => [{ state: 'failing', object, location: object }]),
    );
    expect((await annals.report('failures')).counts).toEqual({ failures: 6, unresolved: 6 });
    expect((await annals.report('failures', { since: '2025' })).counts).toEqual({
      failures: 1,
      unresolved: 1,
    });
    await expect(annals.report('fixity', { cursor: 'nonsense' })).rejects.toMatchObject({
      code: 'invalid-cursor',
    });
    await expect(annals.report('fixity', { state: ['stale'] })).rejects.toMatchObject({
      code: 'invalid-filter',
    });
  });
});
