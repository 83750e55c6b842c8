/** The reads that people wait for, over HTTP, one at a time. */
import { AGENTS, eventAt, objectName, TYPES } from './data.js';
import { latency, percentile } from './traffic.js';

const FILTERS = ['type', 'outcome', 'agent', 'object', 'since', 'until', 'recorded-since', 'text'];

/** Each kind of read, as a function from a turn's number to its path. */
function readsOf(total, recorded) {
  const object = (turn) => objectName((turn * 7919) % Math.ceil(total / 10));
  const values = (turn) => ({
    type: TYPES[turn % 7],
    outcome: turn % 3 ? 'success' : 'failure',
    agent: AGENTS[turn % 19],
    object: object(turn),
    since: `${2016 + (turn % 5)}-03-17`,
    until: `${2021 + (turn % 4)}-09-09`,
    'recorded-since': recorded,
    text: ['digest', 'error', eventAt(turn, total).outcomes[0].details[0].text.slice(-32)][(turn % 11) % 3],
  });
  // The turn's bits choose the filters, so that 256 turns try every combination.
  const query = (turn, names, others) =>
    new URLSearchParams(
      names.filter((_, bit) => (turn >> bit) & 1).map((name) => [name, { ...values(turn), ...others }[name]]),
    );
  const without = (...names) => FILTERS.filter((name) => !names.includes(name));
  const lastPage = Math.floor(total / 200);
  return {
    'a page of 100, any filters but text': [128, (turn) => `/api/v1/events?${query(turn, without('text'))}`],
    'a page of 100, with text': [128, (turn) => `/api/v1/events?${query(turn | 128, FILTERS)}`],
    // A tenth of the events of every class have this digit of the program's version.
    'a page of 100, with a scattered word': [
      128,
      (turn) => `/api/v1/events?${query(turn | 128, FILTERS, { text: '7' })}`,
    ],
    'a history': [200, (turn) => `/api/v1/history?object=${object(turn)}`],
    'event/find': [200, (turn) => `/event/find/${object(turn).slice(-12)}//`],
    'the first Atom page': [40, () => '/APP/event/'],
    'the last Atom page': [40, () => `/APP/event/?page=${lastPage}`],
    'a count, any filters but text': [128, (turn) => `/api/v1/events/count?${query(turn, without('text'))}`],
    'facets, by type, outcome, agent and dates': [
      32,
      (turn) => `/api/v1/stats?${query(turn, without('text', 'object', 'recorded-since'))}`,
    ],
    'the overview': [20, () => '/'],
    "a report's first page": [
      40,
      (turn) => `/api/v1/reports/${['failures', 'fixity', 'completeness', 'agents'][turn % 4]}`,
    ],
  };
}

/** The 95th percentile of each kind of read in milliseconds, after one round to warm up. */
export async function readTimes(url, token, total, recorded) {
  const times = {};
  for (const [name, [turns, pathOf]] of Object.entries(readsOf(total, recorded))) {
    const taken = [];
    for (let turn = 0; turn < turns * 2; turn += 1) taken.push(await latency(url + pathOf(turn), token));
    times[name] = percentile(taken.slice(turns), 0.95);
  }
  return times;
}

/** The 99th percentile of all kinds of read in turn, for as long as `work` runs. */
export async function readTimeDuring(work, url, token, total, recorded) {
  const reads = Object.values(readsOf(total, recorded));
  let running = true;
  const done = work.finally(() => (running = false));
  const taken = [];
  for (let turn = 0; running && turn < 5000; turn += 1) {
    for (const [, pathOf] of reads) taken.push(await latency(url + pathOf(turn * 37), token));
  }
  await done;
  return percentile(taken, 0.99);
}
