// A service under a heap limit, with a small request always in flight beside each heavy one.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { startAnnals, startService } from './service.js';

const KEPT = 256 * 1024;

/** Sends `body`, an iterable of texts. Of the answer it keeps the start, and counts the character `mark`. */
async function exchange(url, { method = 'GET', headers, body = [], mark = '~' } = {}) {
  const outgoing = request(url, { method, headers, agent: false });
  const answered = once(outgoing, 'response');
  Readable.from(body).pipe(outgoing);
  const [response] = await answered;
  outgoing.on('error', () => {});
  const answer = { status: response.statusCode, location: response.headers.location, text: '', marks: 0 };
  for await (const chunk of response) {
    if (answer.text.length < KEPT) answer.text += chunk;
    if (mark) answer.marks += countIn(chunk, mark);
  }
  outgoing.destroy();
  return answer;
}

function countIn(chunk, mark) {
  const code = mark.charCodeAt(0);
  let count = 0;
  for (let at = 0; at < chunk.length; at += 1) if (chunk[at] === code) count += 1;
  return count;
}

/** Milliseconds for which the thread that answers requests has run. Unlike the clock, a busy machine leaves it alone. */
const timeRunBy = (pid) => parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1e6;

/** The longest that `ask` took by each of the clocks, while it was repeated until `isOver()`. */
async function longestOf(ask, isOver, clocks) {
  let longest = clocks.map(() => 0);
  do {
    const began = clocks.map((clock) => clock());
    const { status } = await ask();
    if (status >= 300) throw new Error(`A small request beside it got ${status}.`);
    longest = clocks.map((clock, at) => Math.max(longest[at], Math.round(clock() - began[at])));
    await setTimeout(50);
  } while (!isOver());
  return longest;
}

export async function observedService(db, heapMegabytes) {
  const launcher = ['env', `NODE_OPTIONS=--max-old-space-size=${heapMegabytes}`];
  const service = await startService(db, launcher);
  const read = () => exchange(`${service.url}/api/v1/events?package=small&limit=1`);
  const small = ['{"type":"validation","package":"small","dateTime":"2000-01-01T00:00:00Z"}'];
  const write = () => exchange(`${service.url}/api/v1/events`, { method: 'POST', body: small });
  await write();
  await read();

  async function step(name, work, check, smallWrite = write) {
    const began = performance.now();
    let over = false;
    const outcomes = await Promise.allSettled([
      work().finally(() => (over = true)),
      longestOf(read, () => over, [Date.now, () => timeRunBy(service.pid)]),
      longestOf(smallWrite, () => over, [Date.now]),
    ]);
    const [answer, reading = [], writing = []] = outcomes.map(({ value }) => value);
    const fault = outcomes.find(({ reason }) => reason)?.reason.message ?? check(answer);
    const figures = [((performance.now() - began) / 1000).toFixed(1), ...reading, ...writing];
    console.log(`  ${name.padEnd(58)}${figures.map((figure) => String(figure).padStart(9)).join('')}`);
    if (fault) {
      console.log(`    FAILED: ${fault}`);
      process.exitCode = 1;
    }
    return answer;
  }

  const faultOf = (wanted) => (answer) => {
    const { status = 200, has = '', marks = answer.marks, pick = () => {}, is } = wanted;
    if (answer.status !== status || !answer.text.includes(has))
      return `wanted ${status} ${has}, got ${answer.status} ${answer.text.slice(0, 300)}`;
    const picked = pick(answer.text);
    if (!isDeepStrictEqual(picked, is)) return `wanted ${JSON.stringify(is)}, got ${JSON.stringify(picked)}`;
    return answer.marks === marks ? undefined : `wanted ${marks} marks, got ${answer.marks}`;
  };

  return {
    db,
    stop: service.stop,
    /**
     * `wanted` may give the `status`, a text that the answer `has` near its start, its number of `marks`, and what
     * the result of `pick` on that start `is`.
     */
    get: (path, wanted = {}, name = `GET ${path.replace(/[\da-f-]{36}/, 'ID')}`) =>
      step(name, () => exchange(service.url + path), faultOf(wanted)),
    send: (name, method, path, body, wanted, headers) =>
      step(name, () => exchange(service.url + path, { method, headers, body }), faultOf(wanted)),
    /** Follows the cursors, and counts the marks of all pages. */
    pages: (path, marks) =>
      step(
        `GET ${path}, every page`,
        async () => {
          const all = { status: 200, text: '', marks: 0 };
          for (let next = path; next;) {
            const response = await fetch(service.url + next);
            if (!response.ok) return { status: response.status, text: await response.text() };
            for await (const chunk of response.body) all.marks += countIn(chunk, '~');
            const query = /<(\?.*)>/.exec(response.headers.get('link') ?? '')?.[1];
            next = query && path.split('?')[0] + query;
          }
          return all;
        },
        faultOf({ marks }),
      ),
    /** Runs a command under the same limit, which must succeed and print at least `leastLines`. */
    command: (args, on = db, leastLines = 0) =>
      step(
        `annals ${args[0]}`,
        async () => {
          const { ended, lines } = startAnnals([...args, '--db', on], launcher);
          let printed = 0;
          while (!(await lines.next()).done) printed += 1;
          return { ...(await ended), printed };
        },
        ({ status, signal, log, printed }) =>
          status === 0 && printed >= leastLines
            ? undefined
            : `${signal ?? status} after ${printed} lines: ${log.slice(0, 600)}`,
        // A rebuild holds the write lock throughout, and another process's writes give up on it.
        args[0] === 'reindex' ? async () => ({ status: 200 }) : write,
      ),
  };
}
