import { absence, find, isVisible } from '../container/lookup.ts';
import { failure, TenonError } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Deferrer } from '../plan/argument.ts';
import { MINIFIED } from '../plan/convention.ts';
import { captiveProblem } from '../plan/lifetimes.ts';
import { type Node, needsFirst } from '../plan/node.ts';
import { nodeFor } from '../plan/plan.ts';
import { demandSound } from '../plan/prepare.ts';
import { explore, routeTo } from '../plan/walk.ts';
import { MAX_CHAIN } from '../values/limits.ts';
import type { Fields, Key } from '../values/plain.ts';
import { cycle } from './cache.ts';
import { notReady, request } from './obtain.ts';
import { disposed, type Scope } from './scope.ts';
import { findMisfit, noScope } from './shape.ts';
import { type Unit, unitOf } from './unit.ts';

/** A call of a lazy or a read of the live object, with the one that led to it. */
interface Read {
  readonly from: Node;
  readonly to: Node;
  readonly outer: Read | undefined;
  readonly depth: number;
}

let current: Read | undefined;

function during<T>(read: Read | undefined, run: () => T): T {
  const outer = current;
  current = read;
  try {
    return run();
  } finally {
    current = outer;
  }
}

/** Keeps work that resumes later inside the read that began it, so that a cycle is seen across an `await`. */
export function inCurrentRead<T>(run: () => T): () => T {
  const read = current;
  return () => during(read, run);
}

const liveTargets = new WeakMap<Node, Map<Key, Node>>();

/** One instance's way to resolve things later, in the scope that owns it. */
export class Frame implements Deferrer {
  readonly #unit: Unit;
  readonly #scope: Scope;
  #building = true;
  #cause = current;

  constructor(unit: Unit, scope: Scope) {
    this.#unit = unit;
    this.#scope = scope;
  }

  end(): void {
    this.#building = false;
    this.#cause = undefined;
  }

  lazy(target: Node): () => unknown {
    return () => this.#read(target, false);
  }

  live(known: Fields): unknown {
    const { plan, entry } = this.#unit.node;
    const defines = (name: Key): boolean => {
      const found =
        typeof name === 'string' &&
        name !== 'then' &&
        name !== 'toJSON' &&
        find(plan.table.entries, entry.home, name);
      return found ? isVisible(found.entry, entry.home) : false;
    };
    // What awaits, prints or coerces an object asks it for these. The answer is that of a plain object.
    const isProbe = (name: Key): boolean =>
      typeof name === 'symbol' || name in Object.prototype || /^(then|toJSON|\$\$typeof)$/.test(name);
    return new Proxy(known, {
      has: (_, name) => name in known || defines(name),
      get: (_, name) => {
        if (name === Symbol.toPrimitive) return () => '[object Object]';
        if (Object.hasOwn(known, name) || (isProbe(name) && !defines(name))) return known[name];
        return this.#read(this.#locate(name), true);
      },
    });
  }

  #locate(name: Key): Node {
    const { node, root } = this.#unit;
    const { plan, key, entry } = node;
    const targets = liveTargets.get(node) ?? new Map<Key, Node>();
    let target = targets.get(name);
    if (!target) {
      const found = find(plan.table.entries, entry.home, name);
      if (!found || !isVisible(found.entry, entry.home)) {
        throw new TenonError(
          absence(
            plan.table.entries,
            entry.home,
            name,
            `${quote(key)} reads ${quote(name)}, which`,
            MINIFIED,
          ),
        );
      }
      target = demandSound(nodeFor(plan, { kind: 'lookup', key: name }, key, entry.home));
      liveTargets.set(node, targets.set(name, target));
    }
    const misfit = findMisfit(this.#scope.shape, target);
    if (!misfit) return target;
    const outlives = node.scope || this.#scope === root.scope;
    throw outlives ? new TenonError(captiveProblem(node, misfit.at(-1) as Node, misfit)) : noScope(misfit);
  }

  #read(to: Node, isLive: boolean): unknown {
    const { node: from, root } = this.#unit;
    const scope = this.#scope;
    for (let at: Scope | undefined = scope; at; at = at.parent) if (at.closed) throw disposed(at);

    const outer = current ?? this.#cause;
    const read: Read = { from, to, outer, depth: (outer?.depth ?? 0) + 1 };
    if (read.depth > MAX_CHAIN) {
      throw failure(
        'LIMIT',
        [to.key],
        `${quote(to.key)} ends a chain of more than ${MAX_CHAIN} dependencies.`,
      );
    }
    // A slot shows that its service is being built. A transient has none, so look for the same read further up.
    for (let at = to.lifetime === 'transient' ? outer : undefined; at; at = at.outer) {
      if (at.from === from && at.to === to) throw cycle(to, [to]);
    }

    scope.lateEdges ??= new Map();
    scope.lateEdges.set(from, (scope.lateEdges.get(from) ?? new Set<Node>()).add(to));

    const unit = unitOf(root, to);
    const box = [undefined];
    // What a singleton or a build reads from the live object is its own; what its lazy makes is the caller's.
    const supply =
      isLive && (scope === root.scope || this.#building)
        ? () => unit.supply(scope, box, 0)
        : () => request(scope, unit, box, false);
    if (!during(read, supply)) return box[0];

    const reached = explore([to], needsFirst);
    throw this.#building && reached.has(from) ? cycle(from, routeTo(from, reached)) : notReady(unit);
  }
}
