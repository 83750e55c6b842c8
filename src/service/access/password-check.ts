import { createHmac, randomBytes } from 'node:crypto';
import { failure, type AnnalsError } from '../../premis/problem.js';
import type { Store, StoredAccount } from '../../store/index.js';
import { isAccountName } from './accounts.js';
import { Attempts } from './attempts.js';
import { matchesPassword } from './passwords.js';

const MOST_REMEMBERED = 1000;

export function wrongPassword(): AnnalsError {
  return failure('unauthenticated', 'wrong-credentials', 'The user name or the password is wrong.');
}

/** Checks users' passwords, and limits the failures of each address and for each name. */
export class PasswordCheck {
  readonly #store: Store;
  readonly #byAddress: Attempts;
  /** Looser than the limit of an address, so that one address alone cannot lock a user out. */
  readonly #byName: Attempts;
  readonly #key = randomBytes(32);
  /** Checks that passed or are under way: Basic sends the password with every request, and scrypt is slow. */
  readonly #checks = new Map<string, Promise<boolean>>();

  constructor(store: Store) {
    this.#store = store;
    this.#byAddress = new Attempts({ burst: 10, seconds: 30 }, store.now);
    this.#byName = new Attempts({ burst: 50, seconds: 15 }, store.now);
  }

  async userWith(name: string, password: string, address: string): Promise<StoredAccount> {
    const known = isAccountName(name) ? name : '';
    const user = await this.#store.readAccounts((accounts) => accounts.find('user', known));
    const hash = user?.secret ?? undefined;
    const id = createHmac('sha256', this.#key).update(`${known}:${hash}:${password}`).digest('hex');
    // Even a remembered password waits, or guessing could go on at full speed.
    this.#byAddress.check(address);
    this.#byName.check(known);
    let check = this.#checks.get(id);
    if (!check) {
      check = this.#counted(known, address, matchesPassword(password, hash));
      this.#remember(id, check);
    }
    if ((await check) && user) return user;
    throw wrongPassword();
  }

  /** Counts a failure beforehand, so that guesses sent all at once are limited too. */
  async #counted(name: string, address: string, check: Promise<boolean>): Promise<boolean> {
    this.#byAddress.charge(address);
    this.#byName.charge(name);
    if (!(await check)) return false;
    this.#byAddress.refund(address);
    this.#byName.refund(name);
    return true;
  }

  #remember(id: string, check: Promise<boolean>): void {
    if (this.#checks.size === MOST_REMEMBERED) this.#checks.clear();
    this.#checks.set(id, check);
    const forget = () => this.#checks.delete(id);
    check.then((passed) => passed || forget(), forget);
  }
}
