import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { annals } from '../../support/command.js';
import { scratchFolder } from '../../support/scratch.js';

const event = {
  kind: 'event',
  identifier: { type: 'local', value: 'e1' },
  type: 'integrityCheck',
  dateTime: '2024-07-01T10:00:00',
};
const jsonl = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const parsed = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('convert', () => {
  const convert = (input, ...flags) => annals(['convert', '-', '--to', 'jsonl', ...flags], { input });

  test('keeps order and repeats, and adds what each event means', async () => {
    const { stdout, stderr, status } = await convert(
      gzipSync(jsonl(event, event)),
      '--timezone',
      'Europe/Oslo',
    );
    const meant = {
      ...event,
      timezone: 'Europe/Oslo',
      normalized: { type: 'fix', start: '2024-07-01T08:00:00Z', end: '2024-07-01T08:00:00Z' },
    };
    expect([parsed(stdout), stderr, status]).toEqual([[meant, meant], '', 0]);
  });

  test('warns once of an agent that the file never describes', async () => {
    const linking = { ...event, agents: [{ value: 'later' }, { value: 'nobody' }] };
    const { stderr } = await convert(
      jsonl(linking, linking, { kind: 'agent', identifiers: [{ value: 'later' }] }),
    );
    expect(stderr).toBe(
      'standard input:1: warning: event e1: The agent "nobody" is linked but never described. The link is kept. [dangling-agent]\n',
    );
  });

  test('writes nothing when the end of a long file is bad, unless told to skip it', async () => {
    const input = jsonl(...Array(1000).fill(event), { ...event, colour: 'red' });
    expect(await convert(input)).toMatchObject({
      stdout: '',
      status: 1,
      stderr: expect.stringMatching(/:1001: error.*\n.*not-converted/),
    });
    const skipping = await convert(input, '--skip-invalid');
    expect([parsed(skipping.stdout).length, skipping.status]).toEqual([1000, 0]);
  });

  test('says when a file has no events', async () => {
    expect((await convert(jsonl({ kind: 'agent', names: ['A'] }))).stderr).toContain('[no-events]');
  });

  test("restates from one profile's words to another's", async () => {
    const ours = join(scratchFolder(), 'ours.yaml');
    writeFileSync(ours, 'types: { terms: { Prüfung: { means: fix } } }');
    const { stdout } = await convert(
      jsonl({ ...event, type: 'Prüfung' }),
      '--from-profile',
      ours,
      '--profile',
      'bl',
    );
    expect(parsed(stdout)).toMatchObject([{ type: 'integrityCheck', normalized: { type: 'fix' } }]);
  });

  test('refuses a folder as wrong usage', async () => {
    expect(await annals(['convert', scratchFolder(), '--to', 'json'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('[not-a-file]'),
    });
  });
});

describe('validate', () => {
  const validate = (...flags) => annals(['validate', '-', ...flags], { input: jsonl(event) });

  test('gives its verdict in words and in the exit status', async () => {
    expect(await validate('--profile', 'bl')).toEqual({
      status: 0,
      stdout: 'Valid under bl: 1 event in 1 file, 0 errors, 0 warnings.\n',
      stderr: '',
    });
    expect(await validate('--profile', 'bl-web')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[type-not-allowed]'),
    });
    expect(await validate('--profile', 'nowhere')).toMatchObject({ status: 2, stdout: '' });
  });

  test('--json gives one document, with or without problems', async () => {
    expect(JSON.parse((await validate('--json')).stdout)).toMatchObject({ valid: true, problems: [] });
    const { valid, problems } = JSON.parse((await validate('--json', '--profile', 'nb')).stdout);
    expect([valid, problems.map(({ code }) => code)]).toEqual([
      false,
      ['missing-timezone', 'missing-member', 'missing-member', 'type-not-allowed'],
    ]);
  });

  test('an empty folder is not valid', async () => {
    expect(await annals(['validate', scratchFolder()])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[no-files]'),
    });
  });
});

describe('profile', () => {
  test('list names each shipped profile', async () => {
    expect((await annals(['profile', 'list'])).stdout).toMatch(/^bl +British Library\n(.+\n){9}$/);
  });

  test('what show prints is a profile of its own', async () => {
    const copy = join(scratchFolder(), 'copy.yaml');
    writeFileSync(copy, (await annals(['profile', 'show', 'bl-web', '--resolved'])).stdout);
    const show = async (name) => JSON.parse((await annals(['profile', 'show', name, '--json'])).stdout);
    expect(await show(copy)).toEqual(await show('bl-web'));
  });
});
