import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';

const WRITERS = 8;
const PATIENCE = 120_000;

function newEvent() {
  return {
    identifier: { type: 'UUID', value: randomUUID() },
    type: ['fixity check', 'ingestion', 'replication'][randomInt(3)],
    outcome: randomInt(20) === 0 ? 'failure' : 'success',
    object: `ark:/99999/${randomInt(1000)}`,
    detail: `digest ${randomUUID()}`,
  };
}

/** Clients that post events without a pause, and remember what they were told. */
export class Traffic {
  /** The instances to write to. */
  urls = [];
  /** The sequence that was promised for each id. An acknowledged event is never sent again. */
  acknowledged = new Map();
  /** The ids of each request that was given up without an acknowledgement. */
  abandoned = [];
  /** How often each answer other than an acknowledgement came: `cut off`, or a status and a code. */
  refusals = new Map();
  /** Events that a retry found stored, although the first attempt had got no answer. */
  foundOnRetry = 0;
  #served = new Map();
  #wrong = [];
  #running = true;
  #writers;

  constructor(urls) {
    this.urls = urls;
    this.#writers = Array.from({ length: WRITERS }, (_, writer) => this.#write(writer));
  }

  async #write(writer) {
    while (this.#running) {
      const events = Array.from({ length: randomInt(4) === 0 ? randomInt(2, 20) : 1 }, newEvent);
      // Half of the writers retry. The others give up, which shows whether a request is stored all or nothing.
      let stored = await this.#post(writer, events);
      while (!stored && writer < WRITERS / 2 && this.#running) stored = await this.#post(writer, events);
      if (!stored) this.abandoned.push(events.map(({ identifier }) => identifier.value));
    }
  }

  async #post(writer, events) {
    while (this.urls.length === 0 && this.#running) await setTimeout(10);
    const url = this.urls[writer % this.urls.length];
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(events),
    };
    let response, answer;
    try {
      response = await fetch(`${url}/api/v1/events`, request);
      answer = await response.json();
    } catch {
      return this.#refused('cut off');
    }
    if (!response.ok) {
      if (![429, 503].includes(response.status) || !response.headers.has('retry-after'))
        this.#wrong.push(answer);
      return this.#refused(`${response.status} ${answer.code}`);
    }
    events.forEach(({ identifier }, at) => {
      this.acknowledged.set(identifier.value, answer.events[at].sequence);
      if (answer.events[at].status === 'duplicate') this.foundOnRetry += 1;
    });
    this.#served.set(url, (this.#served.get(url) ?? 0) + 1);
    return true;
  }

  async #refused(answer) {
    this.refusals.set(answer, (this.refusals.get(answer) ?? 0) + 1);
    await setTimeout(25);
    return false;
  }

  async #until(what, holds) {
    const deadline = Date.now() + PATIENCE;
    while (!holds()) {
      if (this.#wrong.length > 0) throw new Error(`A wrong answer: ${JSON.stringify(this.#wrong[0])}`);
      if (Date.now() > deadline)
        throw new Error(`Waited in vain for ${what}. ${JSON.stringify([...this.refusals])}`);
      await setTimeout(5);
    }
  }

  /** Resolves once every instance has acknowledged more requests than can have been in flight. */
  flowing() {
    const before = new Map(this.#served);
    const served = (url) => (this.#served.get(url) ?? 0) - (before.get(url) ?? 0);
    return this.#until('acknowledgements', () => this.urls.every((url) => served(url) > WRITERS));
  }

  /** Resolves once this answer has come several more times. */
  refusedWith(answer) {
    const before = this.refusals.get(answer) ?? 0;
    return this.#until(answer, () => this.refusals.get(answer) > before + WRITERS);
  }

  async stop() {
    this.#running = false;
    await Promise.all(this.#writers);
    if (this.#wrong.length > 0) throw new Error(`A wrong answer: ${JSON.stringify(this.#wrong[0])}`);
  }
}
