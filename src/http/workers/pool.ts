/**
 * The processes that take a server's heavy requests. Each runs the whole server over the same database. They are
 * processes and not threads, since a thread that runs out of memory in one large allocation aborts its process.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { AnnalsError } from '../../premis/problem.js';
import { sharedStore, type Store } from '../../store/index.js';
import { UPLOAD_LIMITS } from '../web/uploads.js';
import { Tunnel, type Addresses, type Message } from './channel.js';
import { WriteTurns } from './write-turns.js';

/** Beyond this many heavy requests at once, they share workers. One more worker holds the uploads. */
const MOST_WORKERS = 4;
/** An idle worker ends once any upload that it holds has expired. */
const IDLE_TIME = (UPLOAD_LIMITS.minutes + 1) * 60_000;
/** What the server itself still reads in one transaction. Parsing and showing it takes about 0.1 s at most. */
const BUDGET = { largestEntry: 64 * 1024, bytes: 2 ** 20, entries: 600 };

export interface WorkerProgram {
  /** A module that calls `serveAsWorker`. */
  readonly module: URL;
  /** Sent to the worker as its first message. */
  readonly settings: object;
}

class Worker {
  readonly ended: Promise<void>;
  readonly #child: ChildProcess;
  readonly #tunnels = new Map<number, Tunnel>();
  /** Ends each turn that the worker has or waits for. */
  readonly #turns = new Map<number, () => void>();
  #lastId = 0;
  #idle: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor({ module, settings }: WorkerProgram, turns: WriteTurns) {
    this.#child = fork(module, {
      execArgv: process.execArgv.filter((flag) => /^--max[-_]\S+=/.test(flag)),
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    this.#child.on('message', (message: Message) => this.#receive(message, turns));
    this.ended = new Promise((resolve) => {
      const end = () => {
        this.stop();
        for (const [id, tunnel] of this.#tunnels) tunnel.receive({ kind: 'close', id });
        for (const endTurn of this.#turns.values()) endTurn();
        resolve();
      };
      this.#child.on('error', end).on('close', end);
    });
    this.#send(settings);
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  get requests(): number {
    return this.#tunnels.size;
  }

  /** A failure to send means that the worker is ending, which `ended` deals with. */
  readonly #send = (message: object): void => {
    if (this.#child.connected) this.#child.send(message, () => {});
  };

  #receive(message: Message, turns: WriteTurns): void {
    if (message.kind === 'cannot-start') {
      for (const tunnel of this.#tunnels.values())
        tunnel.destroy(new AnnalsError('unavailable', message.problems));
      return this.stop();
    }
    const { id } = message;
    if (message.kind === 'ask-turn') {
      const over = new Promise<void>((resolve) => this.#turns.set(id, resolve));
      turns.forWorker(message.lock, () => (this.#send({ kind: 'begin-turn', id }), over));
    } else if (message.kind === 'end-turn') {
      this.#turns.get(id)?.();
      this.#turns.delete(id);
    } else {
      this.#tunnels.get(id)?.receive(message);
    }
  }

  connect(addresses: Addresses): Tunnel {
    clearTimeout(this.#idle);
    const id = (this.#lastId += 1);
    const tunnel = new Tunnel(id, this.#send);
    this.#tunnels.set(id, tunnel);
    this.#send({ kind: 'open', id, addresses });
    return tunnel.once('close', () => {
      this.#tunnels.delete(id);
      if (this.requests === 0) this.#idle = setTimeout(() => this.stop(), IDLE_TIME).unref();
    });
  }

  /** Killing is safe: whatever a worker has acknowledged is committed. */
  stop(): void {
    this.#stopped = true;
    this.#child.kill('SIGKILL');
  }
}

/** Workers are started when they are needed. */
export class WorkerPool {
  /** The store for the server itself: its writes take turns with the workers', and its reads may be `TooHeavy`. */
  readonly store: Store;
  readonly #start: () => Worker;
  #workers: Worker[] = [];
  #uploadWorker: Worker | undefined;

  constructor(store: Store, program: WorkerProgram, oneLock: boolean) {
    const turns = new WriteTurns(oneLock);
    this.store = sharedStore(store, {
      budget: BUDGET,
      inTurn: (lock, write) => turns.forServer(lock, write),
    });
    this.#start = () => new Worker(program, turns);
  }

  #leastBusy(): Worker {
    this.#workers = this.#workers.filter(({ stopped }) => !stopped);
    const [found] = this.#workers.toSorted((a, b) => a.requests - b.requests);
    if (found && (found.requests === 0 || this.#workers.length === MOST_WORKERS)) return found;
    const worker = this.#start();
    this.#workers.push(worker);
    return worker;
  }

  /** A connection for one request. Those about `uploads` all reach the same worker. */
  connect(addresses: Addresses, uploads: boolean): Tunnel {
    if (!uploads) return this.#leastBusy().connect(addresses);
    if (!this.#uploadWorker || this.#uploadWorker.stopped) this.#uploadWorker = this.#start();
    return this.#uploadWorker.connect(addresses);
  }

  async close(): Promise<void> {
    for (const worker of [...this.#workers, this.#uploadWorker]) {
      worker?.stop();
      await worker?.ended;
    }
  }
}
