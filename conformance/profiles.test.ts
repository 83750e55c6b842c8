import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bytesSource, fileSource } from '../src/formats/source.js';
import { MissingEventFinder } from '../src/profiles/missing-events.js';
import { convert } from '../src/service/events/files/convert.js';
import { listProblems } from '../src/service/events/files/validate.js';
import { loadProfile } from '../src/service/profile-files.js';
import { collect, readAll } from '../test/support/formats.js';
import { shared } from './support/shared.js';

const caseFile = (path) => fileSource(shared('profile-cases', path));
const under = async (name, source, options) => listProblems([source], await loadProfile(name), options);

describe('razu', () => {
  const VERDICTS = {
    'invalid-incorrect-endedattime.ttl': ['unreadable-date dateTime'],
    'invalid-incorrect-eventtype.ttl': ['type-not-allowed type'],
    'invalid-incorrect-exe.ttl': ['not-an-iri agent'],
    'invalid-incorrect-imp.ttl': ['not-an-iri agent'],
    'invalid-incorrect-outcome.ttl': ['outcome-not-allowed outcome'],
    'invalid-incorrect-startedattime.ttl': ['unreadable-date startDateTime'],
    'invalid-missing-endedattime.ttl': ['missing-member dateTime'],
    'invalid-missing-eventtype.ttl': ['missing-member type'],
    'invalid-missing-imp.ttl': ['missing-member agent'],
    'invalid-missing-outcome.ttl': ['missing-member outcome'],
    'invalid-missing-required-outcomenote.ttl': ['missing-member outcomeDetail'],
    'valid-simple.ttl': [],
  };

  test.each(readdirSync(shared('profile-cases/razu')).filter((name) => name.includes('valid-')))(
    "%s gets RAZU's verdict",
    async (name) => {
      const { valid, problems } = await under('razu', caseFile(`razu/${name}`));
      expect(valid).toBe(name.startsWith('valid'));
      expect(problems.map(({ code, field }) => `${code} ${field}`)).toEqual(VERDICTS[name]);
    },
  );

  test('the real log is complete, and is not once a fixity check is cut from its text', async () => {
    const log = readFileSync(shared('profile-cases/razu/eventlog.ttl'), 'utf8');
    expect(await under('razu', bytesSource(log), { complete: true })).toMatchObject({
      valid: true,
      events: 4276,
      problems: [],
    });
    const check = log.split('\n\n').find((block) => block.includes('eventType/fix>'));
    const { problems } = await under('razu', bytesSource(log.replace(check, '')), { complete: true });
    const file = /sou <(.+?)>/.exec(check)[1];
    expect(problems).toMatchObject([
      { code: 'missing-event', message: expect.stringContaining(`"${file}" has no fixity check event`) },
    ]);
  });

  test('each of its fixity checks is the only one of its file', async () => {
    const { events } = await readAll(caseFile('razu/eventlog.ttl'));
    const finder = new MissingEventFinder(await loadProfile('razu'));
    const isCheck = ({ type }) => type.endsWith('/fix');
    for (const event of events) if (!isCheck(event)) finder.addEvent(event, {});
    const lacking = Array.from(
      finder.problems(),
      ({ message }) => /"(.+)" has no fixity check/.exec(message)[1],
    );
    expect(lacking).toHaveLength(605);
    expect(lacking.sort()).toEqual(
      events
        .filter(isCheck)
        .flatMap(({ objects }) => objects.map(({ value }) => value))
        .sort(),
    );
  });
});

test("26 of Norway's 27 examples pass, and the template fails", async () => {
  expect(await under('nb', caseFile('nb/examples.json'))).toMatchObject({
    valid: false,
    events: 27,
    rejected: 1,
  });
  const { events } = JSON.parse(readFileSync(shared('profile-cases/nb/examples.json'), 'utf8'));
  const verdicts = await Promise.all(
    events.map((payload) => under('nb', bytesSource(JSON.stringify(payload)))),
  );
  expect(verdicts.flatMap(({ valid }, index) => (valid ? [] : index + 1))).toEqual([9]);
});

describe('bl', () => {
  const REAL = {
    'bl-jisc-1878.xml': 32,
    'bl-newspaper-1824.xml': 12,
    'bl-newspaper-1844.xml': 12,
    'bl-newspaper-1847.xml': 36,
  };

  test.each(Object.entries(REAL))('%s passes bl and bl-newspaper', async (name, events) => {
    for (const profile of ['bl', 'bl-newspaper']) {
      expect(await under(profile, fileSource(shared('corpus/xml', name)))).toMatchObject({
        valid: true,
        events,
        problems: [],
      });
    }
  });

  test("a submission's event on a real package's file is at the wrong level", async () => {
    const text = readFileSync(shared('corpus/xml/bl-jisc-1878.xml'), 'utf8').replace(
      '>Validation<',
      '>accession<',
    );
    expect((await under('bl', bytesSource(text))).problems).toMatchObject([
      { code: 'wrong-level', event: 'event001' },
    ]);
  });

  test('the bare fragment passes with a warning', async () => {
    expect(await under('bl', caseFile('bl/fragment.xml'))).toMatchObject({
      valid: true,
      problems: [{ code: 'undeclared-prefix' }],
    });
  });
});

test("UNT's event passes, and its link to an unknown agent is kept with a warning", async () => {
  expect(await under('unt', caseFile('unt/event.xml'))).toMatchObject({ valid: true, problems: [] });
  const problems = [];
  const json = await collect(
    convert(caseFile('unt/event.xml'), { to: 'jsonl', report: (problem) => problems.push(problem) }),
  );
  expect(JSON.parse(json.join('')).agents).toHaveLength(1);
  expect(problems).toMatchObject([{ code: 'dangling-agent' }]);
});
