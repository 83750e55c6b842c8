import { expect, test } from 'vitest';
import { range } from '../../support/logs.js';
import { serveScratch } from '../../support/server.js';

test('a history shows up to 100 copies, and of more the most urgent, saying so', async () => {
  const { annals, url } = await serveScratch();
  const check = (copy, outcome) => ({
    type: 'fixity check',
    object: 'ark:/1/a',
    outcome,
    detail: `Copy: ${copy}`,
  });
  const page = async () => (await fetch(`${url}/history?object=ark:/1/a`)).text();
  await annals.record(range(1, 100).map((n) => check(`disk ${n}`, 'success')));
  const all = await page();
  expect(all.match(/Last found intact/g)).toHaveLength(100);
  expect(all).not.toContain('most urgent');

  await annals.record(check('tape', 'failure'));
  const some = await page();
  expect(some.match(/Last found intact/g)).toHaveLength(99);
  expect(some).toContain('Failing');
  expect(some).toContain('These are the 100 most urgent of 101.');
});
