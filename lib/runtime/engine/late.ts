// Late reads: a service resolves another after its arguments were made, by calling a lazy or by reading the
// live object.
import { TenonError } from '../../errors/error.ts';
import { captiveProblem } from '../../plan/check/lifetimes.ts';
import { demandSound } from '../../plan/check/prepare.ts';
import { needsFirst } from '../../plan/graph/node.ts';
import { nodeFor, nodeOf } from '../../plan/graph/plan.ts';
import type { LateReader, Node } from '../../plan/graph/state.ts';
import { explore, routeTo } from '../../plan/graph/walk.ts';
import { findFor } from '../../plan/link/reference.ts';
import { missingRead } from '../../plan/link/services-object.ts';
import { entriesOf, type Fields, type Key } from '../../values/plain.ts';
import { cycle } from '../base/errors.ts';
import type { Builder, Given, Scope } from '../base/state.ts';
import { noteCollection } from '../ownership/elements.ts';
import { builderOf } from '../scopes/builders.ts';
import { findMisfit, scopeNotOpen } from '../scopes/kinds.ts';
import { expectLateReads, recordLateRead } from '../scopes/order.ts';
import { isReady } from '../scopes/slots.ts';
import { newCaller, WAITING } from '../waiting/pending.ts';
import { beginRead, currentRead, during } from '../waiting/reads.ts';
import { getForCaller, notReady } from './callers.ts';
import { liveObject } from './live.ts';

/** Makes the late reads of one instance, in the scope that owns the instance. */
export class InstanceReader implements LateReader {
  /** The values that the instance has read so far. Dropped when its build ends. */
  got: Given[] | undefined = [];
  readonly #builder: Builder;
  readonly #scope: Scope;
  /** The late read that began this instance's build, if any. */
  #cause = currentRead();

  constructor(builder: Builder, scope: Scope) {
    this.#builder = builder;
    this.#scope = scope;
    expectLateReads(scope);
  }

  endBuild(): void {
    this.got = this.#cause = undefined;
  }

  lazy(target: Node): () => unknown {
    return () => this.#note(this.#read(target, false), target);
  }

  live(known: Fields, ahead: Fields): unknown {
    const { node } = this.#builder;
    const unread = new Map(entriesOf(ahead));
    for (const [name, value] of [...entriesOf(known), ...unread]) {
      const found = findFor(node, name);
      this.#note(value, found && nodeOf(node.plan, found.entry));
    }
    return liveObject(
      known,
      (name) => findFor(node, name) !== undefined,
      (name) => {
        const value = unread.get(name);
        if (unread.delete(name)) return value;
        const target = findLiveTarget(this.#builder, this.#scope, name);
        return this.#note(this.#read(target, true), target);
      },
    );
  }

  #note(value: unknown, source: Node | undefined): unknown {
    const given = { value, source };
    if (this.got?.push(given) && this.#builder.notesCollections)
      noteCollection(this.#builder.node, this.got, given);
    return value;
  }

  #read(to: Node, isLive: boolean): unknown {
    const { node: from, runtime } = this.#builder;
    const scope = this.#scope;
    const [isBuilding, isSingleton] = [this.got !== undefined, scope === runtime.scope];
    recordLateRead(scope, from, to);
    const target = builderOf(runtime, to);
    if (isReady(target)) return target.instance;
    // During a rollback, a disposer can still read the singletons that its service used.
    const leaving = runtime.starting?.leaving;
    if (isSingleton && !isBuilding && !isReady(this.#builder) && leaving?.has(target))
      return leaving.get(target);

    // A transient that is read from the live object, by a singleton or during a build, belongs to the reader's
    // scope. One that a lazy makes belongs to the caller of the lazy.
    const isOwn = isLive && (isSingleton || isBuilding);
    const instance = during(beginRead(from, to, currentRead() ?? this.#cause), () =>
      isOwn ? target.get(scope, newCaller()) : getForCaller(target, scope, newCaller(), false),
    );
    if (instance !== WAITING) return instance;

    const reached = explore([to], needsFirst);
    throw isBuilding && reached.has(from)
      ? cycle(from, routeTo(from, reached))
      : notReady(target, 'a destructured parameter, since a late read cannot wait');
  }
}

const targetsByReader = /* @__PURE__ */ new WeakMap<Node, Map<Key, Node>>();

/** Finds the service for a read of the live object, and makes the checks that could not be made ahead. */
function findLiveTarget({ node, runtime }: Builder, scope: Scope, name: Key): Node {
  const { plan, key, entry } = node;
  const targets = targetsByReader.get(node) ?? new Map<Key, Node>();
  let target = targets.get(name);
  if (!target) {
    if (!findFor(node, name)) throw new TenonError(missingRead(node, name));
    target = demandSound(nodeFor(plan, { kind: 'lookup', key: name }, key, entry.home));
    targetsByReader.set(node, targets.set(name, target));
  }
  const misfit = findMisfit(scope.kind, target);
  if (!misfit) return target;
  const outlives = node.scope || scope === runtime.scope;
  throw outlives ? new TenonError(captiveProblem(node, misfit.at(-1) as Node, misfit)) : scopeNotOpen(misfit);
}
