import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { axisMaximum, periodsOf } from '../../../src/http/web/chart-periods.js';
import { agentFields, agentFrom, eventFields, eventFrom } from '../../../src/http/web/record-fields.js';
import { readableStart, shortName } from '../../../src/http/web/text-formatting.js';
import { UPLOAD_LIMITS, Uploads } from '../../../src/http/web/uploads.js';
import { changesBetween } from '../../../src/http/web/version-diff.js';
import { agent, event } from '../../support/arbitraries.js';

describe('a form that is sent back unchanged', () => {
  it('leaves any event and any agent as it was', () => {
    fc.assert(
      fc.property(event, agent, (anEvent, anAgent) => {
        expect(eventFrom(eventFields(anEvent), anEvent)).toEqual(anEvent);
        expect(agentFrom(agentFields(anAgent), anAgent)).toEqual(anAgent);
      }),
      { seed: 8, numRuns: 200 },
    );
  });
});

describe('the periods of a chart', () => {
  const month = (name) => ({ month: name, count: 5, success: 2, warning: 1, failure: 1 });

  it.each([
    ['2024-02', 12, 'Apr 2023', 'Mar 2024'],
    ['2020-01', 17, 'Q1 2020', 'Q1 2024'],
    ['2005-06', 20, '2005', '2024'],
    ['0001-01', 21, '0000–0099', '2000–2099'],
  ])('from %s are %i, and count every event', (oldest, length, first, last) => {
    const periods = periodsOf([month(oldest), month('2024-03')]);
    expect([periods.length, periods[0].label, periods.at(-1).label]).toEqual([length, first, last]);
    expect(periods.reduce((sum, { count }) => sum + count, 0)).toBe(10);
  });
});

describe('the height of a chart', () => {
  it.each([
    [[0, 700, 0], 700],
    [[100, 400], 400],
    [[100, 4000, 20], 150],
  ])('for the counts %j stands for %i', (counts, ceiling) =>
    expect(axisMaximum(counts.map((count) => ({ count })))).toBe(ceiling),
  );
});

describe('the changes between two versions', () => {
  it('are only the values that differ', () => {
    const version = (value, objects) => ({
      type: 'validation',
      outcomes: [{ value, details: [{ extensions: ['<report/>'] }] }],
      objects: objects.map((value) => ({ value })),
    });
    expect(changesBetween(version('success', ['a', 'b', 'c']), version('warning', ['a', 'c']))).toEqual([
      { label: 'Outcome', was: ['success'], now: ['warning'] },
      { label: 'Object', was: ['b'], now: [] },
    ]);
  });
});

describe("a tool's note", () => {
  it.each([
    ['program="Checker"; ruleSet="7"', 'program: Checker; rule set: 7'],
    ['title="", login="jo", room=""', 'login: jo'],
    ['title=""', 'title=""'],
    ['She wrote "keep" on it', 'She wrote "keep" on it'],
  ])('%s is listed as %s', (text, shown) => expect(readableStart(text, 100)).toBe(shown));
});

describe('a long identifier', () => {
  it.each([
    ['ark:/99999/letter1', 'ark:/99999/letter1'],
    ['https://files.example.org/deliveries/2024/letter-1.tif', 'letter-1.tif'],
    ['https://example.org/id/actor/0123456789abcdef0123456789abcdef', 'actor/01234567…'],
    ['Scanner 2.1/4400/Mon Mar 4 09:30:00 2024', 'Scanner 2.1/4400/Mon Mar 4 09:30:00 2024'],
    ['urn:agent:org.example.archive.ScanPlugin@Scanner 2/Mon 09:30:00 2024', 'ScanPlugin@Scanner…'],
    ['org.example.archive.plugins.FormatPlugin@2', 'FormatPlugin@2'],
    ['5f0c6c0e-6f5b-4d0a-9d55-0d3f6c1f7a11', '5f0c6c0e…'],
  ])('%s is listed as %s', (text, shown) => expect(shortName(text)).toBe(shown));
});

describe('waiting uploads', () => {
  const by = (sender) => ({ collection: 'default', sender });
  const file = (size) => [{ name: 'a', content: [Buffer.alloc(size)] }];
  const sizeOf = (uploads, sender, id) => uploads.use(by(sender), id, async ({ files }) => files[0].size);

  function limitedTo(limits, now = undefined) {
    const uploads = new Uploads({ ...UPLOAD_LIMITS, ...limits }, now);
    onTestFinished(() => uploads.close());
    return uploads;
  }

  it('are bounded each and together, and free their room when refused or expired', async () => {
    let now = 0;
    const uploads = limitedTo({ bytes: 10, totalBytes: 15 }, () => now);
    await expect(uploads.receive(by('a'), file(11))).rejects.toMatchObject({ code: 'limit-exceeded' });
    const id = await uploads.receive(by('a'), file(10));
    await expect(uploads.receive(by('b'), file(6))).rejects.toMatchObject({ code: 'uploads-full' });
    now = UPLOAD_LIMITS.minutes * 60_000;
    await expect(sizeOf(uploads, 'a', id)).rejects.toMatchObject({ code: 'upload-gone' });
    expect(await sizeOf(uploads, 'b', await uploads.receive(by('b'), file(10)))).toBe(10);
  });

  it("give way to their own sender's newer ones only", async () => {
    const uploads = limitedTo({ uploadsEach: 1, uploads: 2 });
    const [others, first] = [
      await uploads.receive(by('b'), file(1)),
      await uploads.receive(by('a'), file(2)),
    ];
    await uploads.receive(by('a'), file(3));
    await expect(sizeOf(uploads, 'a', first)).rejects.toMatchObject({ code: 'upload-gone' });
    expect(await sizeOf(uploads, 'b', others)).toBe(1);
    await expect(uploads.receive(by('c'), file(1))).rejects.toMatchObject({ code: 'uploads-full' });
  });
});
