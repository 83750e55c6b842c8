import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { WriteTurns } from '../../../src/http/workers/write-turns.js';

test.each([
  { oneLock: true, first: ['own 1'] },
  { oneLock: false, first: ['own 1', 'other collection'] },
])('writes take turns in the order of their coming (one lock: $oneLock)', async ({ oneLock, first }) => {
  const turns = new WriteTurns(oneLock);
  const running = new Map();
  const write = (name) => () => new Promise((end) => running.set(name, end));
  /** The writes that are under way, which it then ends. */
  async function round() {
    await setImmediate();
    const names = [...running.keys()];
    for (const name of names) running.get(name)(running.delete(name));
    return names;
  }
  void turns.forServer(1, write('own 1'));
  turns.forWorker(1, write('worker 1'));
  void turns.forServer(1, write('own 2'));
  void turns.forServer(2, write('other collection'));
  turns.forWorker(1, write('worker 2'));
  expect(await round()).toEqual(first);
  expect(await round()).toEqual(['worker 1']);
  expect(await round()).toEqual(oneLock ? ['own 2', 'other collection'] : ['own 2']);
  expect(await round()).toEqual(['worker 2']);
});
