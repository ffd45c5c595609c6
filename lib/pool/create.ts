// The public function that makes a pool of named scopes.

import { scopeOf } from '../api/handle.ts';
import { failure } from '../errors/error.ts';
import { reportLate } from '../errors/report.ts';
import { quote } from '../errors/words.ts';
import { checkArguments, checkFields } from '../options/check.ts';
import { DURATION, FUNCTION, NAME, RECORD, rule } from '../options/rules.ts';
import { ASYNC_DISPOSE } from '../runtime/resources/disposers.ts';
import { assertOpen } from '../runtime/scopes/scope.ts';
import type { ScopeInputs } from '../types/model/inputs.ts';
import type { Container } from '../types/public/container.ts';
import type { Lease } from './lease.ts';
import { Members } from './members.ts';
import { openPooled } from './open.ts';

/** One named scope for each key. A scope is disposed only once its last user is done. */
export interface ScopePool<Key, Scope extends Container = Container> extends AsyncDisposable {
  /** Awaits `fn` with the scope for `key`. If `fn` throws, the scope stays as it was. */
  use<Result>(key: Key, fn: (scope: Scope) => Result): Promise<Awaited<Result>>;
  /** Keeps the scope for `key` open until the lease is released. */
  lease(key: Key): Promise<Lease<Scope>>;
  /** Gives the next user of `key` a new scope. Waits for the old one's users, and for its disposal. */
  evict(key: Key): Promise<void>;
  /** Refuses new users, and evicts every key. Repeated calls share the result. */
  close(): Promise<void>;
}

interface PoolOptions<Key, Name, Given> {
  /** The name of the scopes, as in `asInput({ scope: 'tenant' })`. */
  readonly name: Name;
  /** The inputs of the scope for `key`. Concurrent first uses share one call, and a failure is not cached. */
  readonly inputs: (key: Key) => Given | PromiseLike<Given>;
  /** Above this many scopes, the least recently used idle scope is evicted. By default there is no limit. */
  readonly max?: number | undefined;
  /** A scope that has had no user for this long is evicted. By default it stays. */
  readonly idleMs?: number | undefined;
  /** Gets the failure of a disposal that no `evict` or `close` waits for. By default, `console.error` does. */
  readonly onError?: ((error: AggregateError, key: Key) => unknown) | undefined;
}

/** If `inputs` is async, the compiler also infers the promise's keys, such as `then`. This removes them. */
type InputKeys<Keys> = Exclude<Keys, keyof Promise<unknown>>;

const isLimit = (value: unknown): boolean =>
  value === Infinity || (Number.isInteger(value) && (value as number) > 0);

/**
 * Makes a pool that opens one named scope for each key, such as a tenant, and shares it among that key's users.
 *
 * @example
 * const tenants = createScopePool(app, { name: 'tenant', inputs: (tenant: string) => ({ tenant }), max: 50 });
 * await tenants.use('acme', (scope) => resolve(scope, 'db').query(sql));
 */
export function createScopePool<
  Provided,
  Nodes,
  Given,
  Name extends string,
  Key = string,
  Keys extends PropertyKey = never,
>(
  container: Container<Provided, Nodes, Given>,
  options: PoolOptions<
    Key,
    Name,
    { readonly [K in Keys]?: unknown } & NoInfer<
      ScopeInputs<Container<Provided, Nodes, Given>, Name, InputKeys<Keys>>
    >
  >,
): ScopePool<Key, Container<Provided, Nodes, Given | InputKeys<Keys>>>;
export function createScopePool<Key>(
  container: unknown,
  options: PoolOptions<Key, string, unknown>,
): ScopePool<Key> {
  const parent = scopeOf(container);
  checkArguments('createScopePool', { options }, { options: RECORD });
  const rules = {
    name: NAME,
    inputs: FUNCTION,
    max: rule(isLimit, 'a whole number from 1 up'),
    idleMs: DURATION,
    onError: FUNCTION,
  };
  checkFields([], { ...options }, rules, ['name', 'inputs'], 'createScopePool');
  const { name, inputs, max = Infinity, idleMs = Infinity, onError } = options;

  const report = (error: AggregateError, key: Key) => reportLate(onError, error, key);
  const open = (key: Key) => openPooled(parent, name, () => inputs(key));
  const members = new Members({ max, idleMs, open, report });
  let closing: Promise<void> | undefined;

  async function lease(key: Key): Promise<Lease> {
    if (closing) throw failure('DISPOSED', [], `The pool of ${quote(name)} scopes has been closed.`);
    assertOpen(parent);
    const member = members.join(key);
    let isReleased = false;
    async function release(): Promise<void> {
      if (isReleased) return;
      isReleased = true;
      members.leave(member);
    }
    try {
      return { scope: await member.opening, release, [ASYNC_DISPOSE]: release };
    } catch (error) {
      release();
      throw error;
    }
  }

  async function use<Result>(key: Key, fn: (scope: Container) => Result): Promise<Awaited<Result>> {
    if (typeof fn !== 'function') checkArguments('use', { fn }, { fn: FUNCTION });
    const { scope, release } = await lease(key);
    try {
      return await fn(scope);
    } finally {
      release();
    }
  }

  const close = (): Promise<void> => (closing ??= members.evictAll());

  return { use, lease, evict: (key) => members.evict(key), close, [ASYNC_DISPOSE]: close };
}
