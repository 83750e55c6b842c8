import { expect, it, onTestFinished } from 'vitest';
import { Graph } from '../../../../src/formats/rdf/read/graph.js';

it.each([0, 120, Infinity])('gathers each subject with room for %d characters in memory', async (limit) => {
  const graph = new Graph(limit);
  onTestFinished(() => graph.close());
  for (const triple of ['<z> <p> "1"', '<a> <p> "é"', '<z> <q> _:b', '<a> <q> "2"'])
    await graph.add([triple.split(' ')]);
  const ofA = [
    ['<p>', '"é"'],
    ['<q>', '"2"'],
  ];
  expect([graph.describe('<a>'), graph.describe('<none>')]).toEqual([ofA, []]);
  expect([...graph.subjects()]).toEqual([
    [
      '<z>',
      [
        ['<p>', '"1"'],
        ['<q>', '_:b'],
      ],
    ],
    ['<a>', ofA],
  ]);
});
