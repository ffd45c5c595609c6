import { failure } from '../errors/error.ts';
import { quote } from '../errors/words.ts';
import type { Deferrer } from '../plan/argument.ts';
import { type Node, needsFirst } from '../plan/node.ts';
import { explore, routeTo } from '../plan/walk.ts';
import { MAX_CHAIN } from '../values/limits.ts';
import type { Fields } from '../values/plain.ts';
import { emptyBox } from './box.ts';
import { cycle } from './cache.ts';
import { lateOf, noteRead } from './late.ts';
import { liveObject } from './live.ts';
import { notReady, request } from './obtain.ts';
import type { Scope } from './scope.ts';
import { isReady, type Unit, unitOf } from './unit.ts';

/** A call of a lazy or a read of the live object, with the one that led to it. */
interface Read {
  readonly from: Node;
  readonly to: Node;
  readonly outer: Read | undefined;
  readonly depth: number;
}

/** A read inside a read takes as much of the call stack as this many further links of a chain. */
const READ_DEPTH = 3;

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

function beginRead(from: Node, to: Node, outer: Read | undefined): Read {
  const depth = outer ? outer.depth + to.height + READ_DEPTH : 0;
  if (depth > MAX_CHAIN) {
    const what = `${quote(to.key)} ends too long a chain of services that read each other while they are built.`;
    throw failure('LIMIT', [to.key], what, 'Destructure the dependencies, or list them in args.');
  }
  // A slot shows that its service is being built. A transient has none, so look for the same read further up.
  for (let at = to.lifetime === 'transient' ? outer : undefined; at; at = at.outer) {
    if (at.from === from && at.to === to) throw cycle(to, [to]);
  }
  return { from, to, outer, depth };
}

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

  /** Keeps work that resumes later inside the read that began it, so that a cycle is seen across an `await`. */
  static inCurrentRead<T>(run: () => T): () => T {
    const read = current;
    return read ? () => during(read, run) : run;
  }

  end(): void {
    this.#building = false;
    this.#cause = undefined;
  }

  lazy(target: Node): () => unknown {
    lateOf(this.#scope);
    return () => this.#read(target, false);
  }

  live(known: Fields): unknown {
    lateOf(this.#scope);
    return liveObject(this.#unit, this.#scope, known, (target) => this.#read(target, true));
  }

  #read(to: Node, isLive: boolean): unknown {
    const { node: from, root } = this.#unit;
    const scope = this.#scope;
    noteRead(scope, from, to);
    const unit = unitOf(root, to);
    if (isReady(unit)) return unit.instance;
    // A disposer that a failed start runs still gets what its service had.
    const leaving = root.starting?.leaving;
    const isLeaving = scope === root.scope && !this.#building && !isReady(this.#unit);
    if (isLeaving && leaving?.has(unit)) return leaving.get(unit);

    const read = beginRead(from, to, current ?? this.#cause);
    const box = emptyBox();
    // What a singleton or a build reads from the live object is its own; what its lazy makes is the caller's.
    const supply =
      isLive && (scope === root.scope || this.#building)
        ? () => unit.supply(scope, box)
        : () => request(scope, unit, box, false);
    if (!during(read, supply)) return box.value;

    const reached = explore([to], needsFirst);
    throw this.#building && reached.has(from) ? cycle(from, routeTo(from, reached)) : notReady(unit);
  }
}
