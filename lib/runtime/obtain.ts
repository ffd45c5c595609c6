import type { Callable } from '../definitions/recipe.ts';
import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { keysAlong, type Node, needsFirst } from '../plan/node.ts';
import { locate, nodeFor } from '../plan/plan.ts';
import { demandSound } from '../plan/prepare.ts';
import { readSignature } from '../plan/signature/read.ts';
import { explore, routeTo } from '../plan/walk.ts';
import { type Attempt, type Box, emptyBox } from './box.ts';
import { abandon } from './dispose.ts';
import { assertOpen, newScope, type Scope, track } from './scope.ts';
import { findMisfit, noScope, type Shape } from './shape.ts';
import { isReady, type Unit, unitOf } from './unit.ts';

/** The unit for a caller's key. The first call checks all that it reaches; later ones are a single lookup. */
export function admit(scope: Scope, key: unknown): Unit {
  assertOpen(scope);
  const { shape } = scope;
  return (
    (typeof key === 'string' ? shape.admitted[key] : shape.admittedOthers.get(key)) ?? admitFirst(shape, key)
  );
}

function admitFirst(shape: Shape, key: unknown): Unit {
  const unit = fitted(shape, demandSound(locate(shape.root.plan, key)));
  if (typeof key === 'string') shape.admitted[key] = unit;
  else shape.admittedOthers.set(key, unit);
  return unit;
}

// By signature, not by function: an arrow written inside a handler is a new function every time.
const signatures = new WeakMap<Callable, string>();

/** The unit that gives a callback the services that its first parameter asks for. */
export function admitCallback(scope: Scope, callback: Callable): Unit {
  assertOpen(scope);
  const { root } = scope.shape;
  let signature = signatures.get(callback);
  if (!signature) {
    signature = JSON.stringify([callback.name, readSignature(callback)]);
    signatures.set(callback, signature);
  }
  let unit = root.callbacks.get(signature);
  if (!unit) {
    const node = nodeFor(
      root.plan,
      { kind: 'services', of: callback, position: 0 },
      callback.name || '(anonymous)',
      '',
    );
    unit = unitOf(root, demandSound(node));
    root.callbacks.set(signature, unit);
  }
  return scope.shape.fitting.has(unit.node) ? unit : fitted(scope.shape, unit.node);
}

function fitted(shape: Shape, node: Node): Unit {
  const misfit = node.lifetime !== 'singleton' && findMisfit(shape, node);
  if (misfit) throw noScope(misfit);
  return unitOf(shape.root, node);
}

/** The service, now. */
export function obtain(scope: Scope, unit: Unit): unknown {
  if (unit.instance !== undefined) return unit.instance;
  const box = emptyBox();
  if (request(scope, unit, box, false)) throw notReady(unit);
  return box.value;
}

/** Supplies `unit` to a caller who may or may not wait. A transient that is asked of a root is the caller's. */
export function request(scope: Scope, unit: Unit, box: Box, waits: boolean): Attempt | undefined {
  const isLoose = scope.shape.name === undefined && unit.node.lifetime === 'transient';
  return isLoose ? requestLoose(scope, unit, box, waits) : unit.supply(scope, box);
}

/** It is built in a scope of its own, which is dropped on success and disposed if the caller never gets it. */
function requestLoose(scope: Scope, unit: Unit, box: Box, waits: boolean): Attempt | undefined {
  const loose = newScope(scope.shape, scope.shape.root.scope);
  try {
    const attempt = unit.supply(loose, box);
    if (attempt) leaveTo(loose, unit, attempt, waits);
    return attempt;
  } catch (error) {
    abandon(loose, unit.node, error);
    throw error;
  }
}

function leaveTo(loose: Scope, unit: Unit, attempt: Attempt, waits: boolean): void {
  const drop = (error: unknown): void => abandon(loose, unit.node, error);
  if (waits) track(loose.parent as Scope, unit.node, attempt.catch(drop));
  else drop(notReady(unit));
}

export function notReady({ node, root }: Unit): Error {
  const isUnready = (each: Node): boolean => !isReady(unitOf(root, each));
  const reached = explore([node], (each) => needsFirst(each).filter(isUnready));
  const culprit = [...reached.keys()].find((each) => unitOf(root, each).awaited) ?? node;
  const what = `${quote(culprit.key)} is async and not ready.`;
  const fix =
    culprit.lifetime === 'singleton'
      ? 'Await start(container) first, or use resolveAsync.'
      : 'Use resolveAsync.';
  return failure('ASYNC', keysAlong(routeTo(culprit, reached)), what, fix);
}
