import { type Node, needsFirst, usedBy } from '../plan/node.ts';
import { explore, rank } from '../plan/walk.ts';
import { disposed, type Owned, type Scope } from './scope.ts';

/** What disposal must know where services can resolve others after they were built. */
export class Late {
  /** What each has resolved so far. */
  readonly edges = new Map<Node, Set<Node>>();
  /** The services whose one instance has been disposed. */
  readonly gone = new Set<Node>();

  /**
   * The order of building no longer tells: a dependency may be younger than the service that reads it. A lazy
   * that was never called counts too, since a disposer may call it, unless that would close a cycle.
   */
  sort(owned: Owned[]): void {
    const nodes = owned.map(({ node }) => node);
    const rankings = [usedBy, needsFirst].map((known) => rank(nodes, edgesIn(this, known)));
    const compare = (a: Owned, b: Owned, ranks: Map<Node, number>): number =>
      (ranks.get(b.node) as number) - (ranks.get(a.node) as number);
    owned.sort((a, b) => rankings.reduce((order, ranks) => order || compare(a, b, ranks), 0));
  }
}

/** What a service uses: what is `known` ahead, and what it has resolved since. */
export const edgesIn =
  (late: Late | undefined, known: typeof usedBy) =>
  (node: Node): Node[] => [...known(node), ...(late?.edges.get(node) ?? [])];

/** The scopes around it keep a record too, since a read may come while one of them is being disposed. */
export function lateOf(scope: Scope): Late {
  if (!scope.late && scope.parent) lateOf(scope.parent);
  scope.late ??= new Late();
  return scope.late;
}

/** Records an edge for the order of disposal. Once that has begun, nothing new may lean on what is gone. */
export function noteRead(scope: Scope, from: Node, to: Node): void {
  const { edges } = lateOf(scope);
  const known = edges.get(from) ?? new Set<Node>();
  for (let at: Scope | undefined = scope; at; at = at.parent) {
    const gone = at.late?.gone;
    const isStale =
      gone?.size &&
      !(known.has(to) && gone.has(to)) &&
      [...explore([to], needsFirst).keys()].some((each) => gone.has(each));
    if (at.closed || isStale) throw disposed(at);
  }
  edges.set(from, known.add(to));
}
