// The order of disposal. It is the reverse of building, unless services have read others after they were built.
import { needsFirst, opensScopes, usedBy } from '../../plan/graph/node.ts';
import type { Node } from '../../plan/graph/state.ts';
import { explore, leadingTo, rank } from '../../plan/graph/walk.ts';
import { disposed } from '../base/errors.ts';
import type { LateReads, Owned, Scope } from '../base/state.ts';

/**
 * Begins a scope's record of late reads. The scopes around it get one too, since a read may come while they
 * are disposed.
 */
export function expectLateReads(scope: Scope): LateReads {
  for (let at: Scope | undefined = scope; at && !at.lateReads; at = at.parent) {
    at.lateReads = { edges: new Map(), gone: new Set() };
  }
  return scope.lateReads as LateReads;
}

/** Throws `DISPOSED` if the read would reach a service that has been disposed. */
export function recordLateRead(scope: Scope, from: Node, to: Node): void {
  const { edges } = expectLateReads(scope);
  const known = edges.get(from) ?? new Set<Node>();
  for (let at: Scope | undefined = scope; at; at = at.parent) {
    const gone = at.lateReads?.gone;
    const isStale =
      gone?.size &&
      !(known.has(to) && gone.has(to)) &&
      [...explore([to], needsFirst).keys()].some((each) => gone.has(each));
    if (at.state === 'closed' || isStale) throw disposed(at);
  }
  edges.set(from, known.add(to));
}

/** Gives the services that a node uses: those that are `known` ahead, and those that it has read late. */
export const usesIn =
  ({ lateReads }: Scope, known = usedBy) =>
  (node: Node): Node[] => [...known(node), ...(lateReads?.edges.get(node) ?? [])];

/**
 * Puts dependencies before their users. The order of building is not enough, since a late read may build a
 * dependency after its reader. A lazy that was never called counts too, because a disposer may call it, unless
 * that would close a cycle.
 */
export function sortByUse(scope: Scope, owned: Owned[]): void {
  const nodes = owned.map(({ node }) => node);
  const rankings = [usedBy, needsFirst].map((known) => rank(nodes, usesIn(scope, known)));
  const compare = (a: Owned, b: Owned, ranks: Map<Node, number>): number =>
    (ranks.get(b.node) as number) - (ranks.get(a.node) as number);
  owned.sort((a, b) => rankings.reduce((order, ranks) => order || compare(a, b, ranks), 0));
}

/**
 * The holders among `nodes` and their dependencies. A holder can open scopes: it is a handler, or is given the
 * container, or depends on a holder.
 */
export const containerHolders = (scope: Scope, nodes: readonly Node[]): Set<Node> =>
  leadingTo(nodes, usesIn(scope), opensScopes);

/**
 * The holders among `nodes` that are to be disposed next, if there are any. Handlers and what they use go last,
 * since a server's requests may call a handler that the server does not depend on.
 */
export function nextHolders(scope: Scope, nodes: readonly Node[]): Set<Node> | undefined {
  const holders = containerHolders(scope, nodes);
  const later = explore(
    nodes.filter(({ recipe }) => recipe.tag === 'handler'),
    usesIn(scope),
  );
  const all = nodes.filter((node) => holders.has(node));
  const first = all.filter((node) => !later.has(node));
  return all.length > 0 ? new Set(first.length > 0 ? first : all) : undefined;
}
