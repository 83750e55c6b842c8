export interface LinkObject {
  readonly type?: string;
  readonly role?: string;
}

const REMEMBERED = 1_000_000;

/**
 * The type and role of each linked object. A large service has tens of millions, nearly all alike,
 * so past `capacity` only those that differ from the commonest kind are remembered.
 */
export class LinkObjects {
  readonly #capacity: number;
  readonly #kinds = new Map<string, LinkObject & { count: number }>();
  readonly #known = new Map<string, LinkObject>();
  #commonest: LinkObject | undefined;

  constructor(capacity = REMEMBERED) {
    this.#capacity = capacity;
  }

  add(identifier: string, { type, role }: LinkObject): void {
    const key = JSON.stringify([type, role]);
    const kind = this.#kinds.get(key) ?? { type, role, count: 0 };
    kind.count += 1;
    this.#kinds.set(key, kind);
    if (this.#known.size >= this.#capacity) {
      this.#commonest ??= [...this.#kinds.values()].reduce((a, b) => (b.count > a.count ? b : a));
    }
    if (kind !== this.#commonest) this.#known.set(identifier, kind);
  }

  get(identifier: string): LinkObject | undefined {
    return this.#known.get(identifier) ?? this.#commonest;
  }
}
