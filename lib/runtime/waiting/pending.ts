// Builds that have to wait. An async service costs one promise, and its dependants none: when it is ready,
// they are resumed by plain calls.
import { blame } from '../base/errors.ts';
import type { Caller, Dependant, Pending, Resume, Scope, SettledCallback } from '../base/state.ts';
import { keep, vacate } from '../scopes/slots.ts';
import { currentRead, during } from './reads.ts';

/** Stands in for an instance that is not ready. Registered, so that both module formats know it. */
export const WAITING: unique symbol = /* @__PURE__ */ Symbol.for('tenon.waiting');

export const newCaller = (): Caller => ({ pending: undefined });

/** For a build that has nothing left to do but hand on what it waited for. */
export const handOn: Resume = (values) => values[0];

/**
 * Makes a pending build for the caller. Add its dependencies with `dependOn`; `resume` is called when all are
 * ready.
 */
export function beginWaiting(caller: Caller, values: unknown[], resume: Resume): Pending {
  caller.pending = {
    caller,
    read: currentRead(),
    values,
    missing: 0,
    resume,
    state: 'waiting',
    result: undefined,
    firstDependant: undefined,
    lastDependant: undefined,
    callbacks: undefined,
    builder: undefined,
    scope: undefined,
    page: undefined,
    earlier: undefined,
    later: undefined,
  };
  return caller.pending;
}

/** Calls `resume` with what `promise` gives as its one value. */
export function waitForPromise(caller: Caller, promise: Promise<unknown>, resume: Resume): typeof WAITING {
  const pending = beginWaiting(caller, [undefined], resume);
  pending.missing = 1;
  promise.then(
    (value) => spread(deliver(pending, 0, 'ready', value)),
    (error) => spread(deliver(pending, 0, 'failed', error)),
  );
  return WAITING;
}

/** Fails a build that may never end, and with it all that waits for it. */
export function giveUpOn(pending: Pending, error: unknown): void {
  spread(deliver(pending, 0, 'failed', error));
}

export function onSettled(pending: Pending, callback: SettledCallback): void {
  if (!pending.callbacks?.push(callback)) pending.callbacks = [callback];
}

/** Never rejects. */
export const whenSettled = (pending: Pending): Promise<Pending> =>
  new Promise((resolve) => onSettled(pending, resolve));

/** The instance of `dependency` is to fill the place `index` among the values of `pending`. */
export function dependOn(dependency: Pending, pending: Pending, index: number): void {
  pending.missing++;
  if (dependency.caller === pending.caller) addDependant(dependency, pending, index);
  else dependOnForeign(dependency, pending, index);
}

function addDependant(dependency: Pending, pending: Pending, index: number): void {
  const dependant: Dependant = { pending, index, dependency, next: undefined };
  if (dependency.lastDependant === undefined) dependency.firstDependant = dependant;
  else dependency.lastDependant.next = dependant;
  dependency.lastDependant = dependant;
}

/**
 * Waits, through a promise, for a build that another caller began. A plain call would run this request's
 * constructors in the `AsyncLocalStorage` context of the other request.
 */
function dependOnForeign(dependency: Pending, pending: Pending, index: number): void {
  whenSettled(dependency).then(({ state, result }) => spread(deliver(pending, index, state, result)));
}

/**
 * Resumes the dependants of a settled build, then their dependants, and so on. It joins their lists, so it
 * needs no recursion.
 */
function spread(settled: Pending | undefined): void {
  let last = settled?.lastDependant as Dependant;
  for (let each = settled?.firstDependant; each !== undefined; each = each.next) {
    const { pending, index, dependency } = each;
    if (deliver(pending, index, dependency.state, dependency.result)?.lastDependant === undefined) continue;
    last.next = pending.firstDependant;
    last = pending.lastDependant as Dependant;
  }
}

/** Gives `pending` one of its values, or the error in its place. Returns `pending` if that settles it. */
function deliver(
  pending: Pending,
  index: number,
  state: Pending['state'],
  result: unknown,
): Pending | undefined {
  if (pending.state !== 'waiting') return undefined;
  if (state === 'failed') return settle(pending, 'failed', result);
  pending.values[index] = result;
  if (--pending.missing > 0) return undefined;
  let instance: unknown;
  try {
    instance = pending.read ? during(pending.read, resume.bind(undefined, pending)) : resume(pending);
  } catch (error) {
    return settle(pending, 'failed', error);
  }
  if (instance !== WAITING) return settle(pending, 'ready', instance);
  pending.resume = handOn;
  dependOn(pending.caller.pending as Pending, pending, 0);
  return undefined;
}

const resume = ({ resume, values, scope, caller }: Pending): unknown =>
  resume(values, scope as Scope, caller);

function settle(pending: Pending, state: 'ready' | 'failed', result: unknown): Pending {
  const { builder, scope, page, earlier, later, callbacks } = pending;
  pending.state = state;
  pending.result = state === 'failed' && builder ? blame(builder.node, result) : result;
  if (builder && scope) {
    if (earlier) earlier.later = later;
    if (later) later.earlier = earlier;
    else scope.pending = earlier;
    // A failure is not cached.
    if (page && state === 'failed') vacate(builder, page);
    else if (page) keep(builder, page, result);
  }
  if (callbacks) for (const callback of callbacks) callback(pending, result);
  return pending;
}
