import { failure } from '../../premis/problem.js';
import type { ProblemCode } from '../../premis/problem-codes.js';
import { sharedReads, type Store, type StoredAccount } from '../../store/index.js';
import { hasCredentials, stateOf } from './accounts.js';
import { Attempts } from './attempts.js';
import { callerOf, type Caller } from './caller.js';
import { PasswordCheck } from './password-check.js';
import { digestOf } from './secrets.js';

/** Tells callers by their credentials. It asks the database each time, so every change counts at once. */
export class Authenticator {
  readonly passwords: PasswordCheck;
  readonly #store: Store;
  readonly #failures: Attempts;
  readonly #tokens: (digest: string) => Promise<StoredAccount[]>;
  readonly #hasCredentials: (key: '') => Promise<boolean>;
  #closed = false;

  constructor(store: Store) {
    this.passwords = new PasswordCheck(store);
    this.#store = store;
    this.#failures = new Attempts({ burst: 20, seconds: 3 }, store.now);
    this.#tokens = sharedReads((digests) => store.readAccounts((accounts) => accounts.tokensWith(digests)));
    this.#hasCredentials = sharedReads(() => hasCredentials(store));
  }

  /** Whether no token or user has ever existed. */
  async isOpen(): Promise<boolean> {
    if (!this.#closed && (await this.#hasCredentials(''))) this.#closed = true;
    return !this.#closed;
  }

  /** A valid token passes whatever else has failed, even from the same address. */
  async callerOfToken(token: string, address: string): Promise<Caller> {
    const digest = digestOf(token);
    const account = (await this.#tokens(digest)).find(({ secret }) => secret === digest);
    if (account && stateOf(account, this.#store.now()) === 'active') return callerOf(account);
    this.#failures.check(address);
    this.#failures.charge(address);
    const [code, cause]: [ProblemCode, string] = account
      ? ['expired-token', 'has expired']
      : ['wrong-credentials', 'is not known, or has been revoked'];
    throw failure('unauthenticated', code, `The token ${cause}. "annals token create" makes a new one.`);
  }
}
