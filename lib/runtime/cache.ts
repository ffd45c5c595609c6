import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { keysAlong, type Node } from '../plan/node.ts';
import { blame } from './blame.ts';
import type { Attempt, Box } from './box.ts';
import { build } from './build.ts';
import type { Page } from './page.ts';
import { hold, type Scope } from './scope.ts';
import type { Unit } from './unit.ts';

/** Supplies the one instance that `owner` keeps on `page`, building it if need be. */
export function cached(unit: Unit, owner: Scope, page: Page, box: Box): Attempt | undefined {
  const { bit, slot } = unit;
  if (page.ready & bit) {
    box.value = page.values[slot];
    return undefined;
  }
  if (page.begun & bit) {
    const attempt = page.attempts?.[slot];
    if (attempt) return attempt;
    throw cycle(unit.node, [unit.node]);
  }
  page.begun |= bit;
  try {
    const attempt = build(unit, owner, box);
    if (attempt) return follow(unit, owner, attempt, page);
  } catch (error) {
    page.begun &= ~bit;
    throw error;
  }
  keep(unit, page, box.value);
  return undefined;
}

/**
 * Sees an attempt through: `owner` waits for it before disposing, and a failure gets its path. With a `page`,
 * everyone who asks meanwhile waits for the same attempt, and a failure leaves the slot free for the next.
 */
export function follow(unit: Unit, owner: Scope, attempt: Attempt, page?: Page): Attempt {
  const { node, bit, slot } = unit;
  owner.inFlight ??= new Map();
  const { inFlight } = owner;
  const end = (): void => {
    inFlight.delete(followed);
    if (page?.attempts) page.attempts[slot] = undefined;
  };
  const followed: Attempt = attempt.then(
    (box) => {
      end();
      if (page) keep(unit, page, box.value);
      return box;
    },
    (error) => {
      end();
      if (page) page.begun &= ~bit;
      // Whoever began it may be gone: `resolve` does not wait, and a sibling may have thrown.
      followed.catch(() => {});
      throw blame(node, error);
    },
  );
  inFlight.set(followed, node);
  if (page) {
    page.attempts ??= [];
    page.attempts[slot] = followed;
  }
  return followed;
}

function keep(unit: Unit, page: Page, instance: unknown): void {
  page.values[unit.slot] = instance;
  page.ready |= unit.bit;
  if (page !== unit.page) return;
  unit.instance = instance;
  hold(unit.root.scope, instance);
  unit.root.starting?.built.push(unit);
}

/** Empties a singleton's slot, so that it is built again, and gives what was in it. */
export function forget(unit: Unit): unknown {
  const { page, bit, slot, instance } = unit;
  page.ready &= ~bit;
  page.begun &= ~bit;
  page.values[slot] = unit.instance = undefined;
  return instance;
}

export const cycle = (node: Node, route: readonly Node[]): Error =>
  failure(
    'CYCLE',
    keysAlong(route),
    `${quote(node.key)} is needed while it is still being built.`,
    'Call a lazy, or read the live object, only once construction is over.',
  );
