// The scopes of a pool: who uses each, and when it is evicted and disposed.

import { scopeOf } from '../api/handle.ts';
import { dispose } from '../api/scopes.ts';
import type { Container } from '../types/public/container.ts';
import { after } from '../values/timer.ts';

/** One scope of a pool, from the first use of its key until it has been disposed. */
export interface PoolMember<Key> {
  readonly key: Key;
  readonly opening: Promise<Container>;
  scope?: Container;
  /** Includes the users that are still waiting for the scope to open. */
  users: number;
  stopTimer?: () => void;
  /** The calls of `evict` and `close` that wait for its disposal, and are told if that fails. */
  readonly waiters: ((failure: AggregateError | undefined) => void)[];
}

interface PoolSettings<Key> {
  readonly max: number;
  readonly idleMs: number;
  open(key: Key): Promise<Container>;
  /** Gets the failure of a disposal that nobody waits for. */
  report(failure: AggregateError, key: Key): void;
}

export class Members<Key> {
  readonly #settings: PoolSettings<Key>;
  /** The member that the next user of each key gets. */
  readonly #current = new Map<Key, PoolMember<Key>>();
  /** The current members with no user, least recently used first. */
  readonly #idle = new Set<PoolMember<Key>>();
  /** The members that are no longer current, until they have been disposed. */
  readonly #evicted = new Set<PoolMember<Key>>();
  /**
   * How many current members have opened. Only these count towards `max`, so a key whose inputs fail evicts nothing.
   */
  #opened = 0;

  constructor(settings: PoolSettings<Key>) {
    this.#settings = settings;
  }

  /** Adds a user to the member for `key`. The user must call `leave`, even if the scope fails to open. */
  join(key: Key): PoolMember<Key> {
    const known = this.#current.get(key);
    // If a user has disposed the scope by mistake, the key gets a new scope.
    if (known?.scope && scopeOf(known.scope).disposal) this.#evict(known);
    const member = this.#current.get(key) ?? this.#add(key);
    member.users++;
    this.#wake(member);
    return member;
  }

  leave(member: PoolMember<Key>): void {
    if (--member.users > 0) return;
    if (this.#evicted.has(member)) return void this.#dispose(member);
    this.#idle.add(member);
    member.stopTimer = after(this.#settings.idleMs, () => this.#evict(member));
    this.#trim();
  }

  /** Evicts the scope of `key`. Also waits for the scopes of `key` that were evicted earlier. */
  evict(key: Key): Promise<void> {
    const member = this.#current.get(key);
    if (member) this.#evict(member);
    // `includes` compares as a `Map` does. `===` would miss the key `NaN`.
    return whenDisposed([...this.#evicted].filter((each) => [key].includes(each.key)));
  }

  evictAll(): Promise<void> {
    for (const member of this.#current.values()) this.#evict(member);
    return whenDisposed([...this.#evicted]);
  }

  #add(key: Key): PoolMember<Key> {
    // Opens in a microtask, so that the member is already in place if `inputs` calls the pool.
    const opening = Promise.resolve().then(() => this.#settings.open(key));
    const member: PoolMember<Key> = { key, opening, users: 0, waiters: [] };
    this.#current.set(key, member);
    opening.then(
      (scope) => {
        member.scope = scope;
        if (!this.#evicted.has(member)) this.#opened++;
        this.#trim();
      },
      () => this.#evict(member),
    );
    return member;
  }

  #wake(member: PoolMember<Key>): void {
    if (this.#idle.delete(member)) member.stopTimer?.();
  }

  #trim(): void {
    for (const member of this.#idle) {
      if (this.#opened <= this.#settings.max) return;
      this.#evict(member);
    }
  }

  #evict(member: PoolMember<Key>): void {
    if (this.#evicted.has(member)) return;
    this.#evicted.add(member);
    this.#current.delete(member.key);
    this.#wake(member);
    if (member.scope) this.#opened--;
    if (member.users === 0) this.#dispose(member);
  }

  async #dispose(member: PoolMember<Key>): Promise<void> {
    const { key, scope, waiters } = member;
    const failure = await (scope && dispose(scope).then(() => undefined, toAggregate));
    this.#evicted.delete(member);
    for (const tell of waiters) tell(failure);
    if (failure && waiters.length === 0) this.#settings.report(failure, key);
  }
}

/** `dispose` rejects with an `AggregateError`, except after a failed commit. */
const toAggregate = (error: Error): AggregateError =>
  error instanceof AggregateError ? error : new AggregateError([error], error.message);

async function whenDisposed<Key>(members: readonly PoolMember<Key>[]): Promise<void> {
  const results = await Promise.all(
    members.map(({ waiters }) => new Promise<AggregateError | undefined>((tell) => waiters.push(tell))),
  );
  const failures = results.filter((each) => each !== undefined);
  if (failures.length === 0) return;
  const messages = new Set(failures.map(({ message }) => message));
  throw new AggregateError(
    failures.flatMap(({ errors }) => errors),
    [...messages].join(' '),
  );
}
