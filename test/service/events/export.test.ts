import { describe, expect, it } from 'vitest';
import { bytesSource } from '../../../src/formats/source.js';
import { WRITABLE_FORMATS } from '../../../src/formats/table.js';
import { convert } from '../../../src/service/events/files/convert.js';
import { loadShippedProfile } from '../../../src/service/profile-files.js';
import { render } from '../../../src/service/events/files/render.js';
import { collect, readAll } from '../../support/formats.js';
import { openScratch } from '../../support/stores.js';

const ID = '7c9e6679-7425-40de-944b-e07fc1f90ae7';
const EVENT = {
  identifier: { type: 'UUID', value: ID },
  type: 'fixity check',
  dateTime: '2024-03-05T10:00:00',
};
const timezone = 'America/Chicago';
const INSTANT = '2024-03-05T16:00:00Z';

const textOf = async (pieces) => (await collect(pieces)).join('');

async function inChicago() {
  const { annals } = await openScratch();
  await annals.record(EVENT, { timezone });
  return annals;
}

describe('a time that was read in an assumed zone', () => {
  it.each(WRITABLE_FORMATS.map(({ name }) => name))('is the same instant after %s', async (to) => {
    const exported = bytesSource(await textOf(render((await inChicago()).export(), { to })));
    const { annals } = await openScratch();
    await annals.import(exported, { timezone: 'Asia/Tokyo' });
    expect((await annals.query()).events.map(({ normalized }) => normalized.end)).toEqual([INSTANT]);
  });

  it.each(['jsonl', 'csv', 'premis2', 'premis3', 'mets', 'turtle'])('is a duplicate after %s', async (to) => {
    const annals = await inChicago();
    const exported = bytesSource(await textOf(render(annals.export(), { to })));
    expect(await annals.import(exported)).toMatchObject({ stored: 0, duplicates: 1 });
  });

  it("gets that zone's offset where a profile demands one", async () => {
    const profile = await loadShippedProfile('nb');
    const { events } = await readAll(
      await textOf(render((await inChicago()).export(), { to: 'json', profile })),
    );
    expect(events.map(({ dateTime }) => dateTime)).toEqual(['2024-03-05T10:00:00-06:00']);
  });

  it('names the zone after a conversion too', async () => {
    const converted = convert(bytesSource(JSON.stringify(EVENT)), { to: 'premis3', timezone, report() {} });
    expect((await readAll(await textOf(converted))).events).toEqual([{ kind: 'event', ...EVENT, timezone }]);
  });

  it('is not amended by being sent back as it was read', async () => {
    const annals = await inChicago();
    await annals.amend(ID, await annals.event(ID));
    expect(await annals.versions(ID)).toHaveLength(1);
  });

  it('is refused if there is no such zone', async () => {
    const { annals } = await openScratch();
    await expect(annals.record({ ...EVENT, timezone: 'Mars' })).rejects.toMatchObject({
      code: 'unknown-timezone',
    });
  });
});
