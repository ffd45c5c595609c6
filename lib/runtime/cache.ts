import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import { keysAlong, type Node } from '../plan/node.ts';
import { build } from './build.ts';
import type { Page } from './page.ts';
import { type Attempt, type Scope, track } from './scope.ts';
import type { Unit } from './unit.ts';

/** Supplies the one instance that `owner` keeps on `page`, building it if need be. */
export function cached(
  unit: Unit,
  owner: Scope,
  page: Page,
  out: unknown[],
  at: number,
): Attempt | undefined {
  const { bit, slot } = unit;
  if (!(page.ready & bit)) {
    if (page.begun & bit) {
      const attempt = page.attempts?.[slot];
      if (attempt) return attempt;
      throw cycle(unit.node, [unit.node]);
    }
    page.begun |= bit;
    try {
      const attempt = build(unit, owner, page.values, slot);
      if (attempt) return share(unit, owner, page, attempt);
    } catch (error) {
      page.begun &= ~bit;
      throw error;
    }
    keep(unit, page);
  }
  out[at] = page.values[slot];
  return undefined;
}

/** Lets everyone who asks meanwhile wait for the same attempt. A failure leaves the slot free for the next. */
export function share(unit: Unit, owner: Scope, page: Page, attempt: Attempt): Attempt {
  const { bit, slot } = unit;
  page.attempts ??= [];
  const { attempts } = page;
  const shared = attempt.then(
    (box) => {
      attempts[slot] = undefined;
      page.values[slot] = box[0];
      keep(unit, page);
      return box;
    },
    (error) => {
      attempts[slot] = undefined;
      page.begun &= ~bit;
      throw error;
    },
  );
  attempts[slot] = shared;
  return track(owner, unit.node, shared);
}

function keep(unit: Unit, page: Page): void {
  page.ready |= unit.bit;
  if (page !== unit.page) return;
  unit.root.held.add(page.values[unit.slot]);
  unit.root.starting?.built.push(unit);
}

/** Empties a singleton's slot, so that it is built again. */
export function forget({ page, bit, slot }: Unit): void {
  page.ready &= ~bit;
  page.begun &= ~bit;
  page.values[slot] = undefined;
}

export const cycle = (node: Node, route: readonly Node[]): Error =>
  failure(
    'CYCLE',
    keysAlong(route),
    `${quote(node.key)} is needed while it is still being built.`,
    'Call a lazy, or read the live object, only once construction is over.',
  );
