// Graph walks. None recurses, since a graph may be far deeper than the call stack.

type Neighbours<T> = (item: T) => readonly T[];

/** An item on the trail of `postorder`. */
export interface Visit<T> {
  readonly item: T;
  readonly from: Visit<T> | undefined;
  readonly edges: readonly T[];
  done: number;
}

/** Everything that `roots` reach, each item after the items that it points to. `next` may add to `roots`. */
export function postorder<T>(
  roots: T[],
  next: (item: T, roots: T[]) => readonly T[],
  onCycle?: (item: T, from: Visit<T>) => void,
): T[] {
  const order: T[] = [];
  // Holds an item's visit while the item is on the trail, and `undefined` after the walk has left it.
  const visits = new Map<T, Visit<T> | undefined>();
  for (let i = 0; i < roots.length; i++) {
    let visit: Visit<T> | undefined;
    let item = roots[i];
    while (item !== undefined || visit) {
      if (item === undefined) {
        const left = visit as Visit<T>;
        order.push(left.item);
        visits.set(left.item, undefined);
        visit = left.from;
      } else if (!visits.has(item)) {
        visit = { item, edges: next(item, roots), done: 0, from: visit };
        visits.set(item, visit);
      } else if (visits.get(item)) onCycle?.(item, visit as Visit<T>);
      item = visit?.edges[visit.done++];
    }
  }
  return order;
}

/** Everything that `roots` reach, nearest first, each with the item that it was first reached from. */
export function explore<T>(roots: Iterable<T>, next: Neighbours<T>): Map<T, T | undefined> {
  const reached = new Map<T, T | undefined>();
  for (const root of roots) reached.set(root, undefined);
  for (const item of reached.keys()) {
    for (const each of next(item)) if (!reached.has(each)) reached.set(each, item);
  }
  return reached;
}

/** The way that `explore` took to `item`. */
export function routeTo<T>(item: T, reached: ReadonlyMap<T, T | undefined>): T[] {
  const route: T[] = [];
  for (let at: T | undefined = item; at; at = reached.get(at)) route.push(at);
  return route.reverse();
}

/** Among all that `roots` reach, the items that pass `test` and those that lead to one. */
export function leadingTo<T>(roots: Iterable<T>, next: Neighbours<T>, test: (item: T) => boolean): Set<T> {
  const items = [...explore(roots, next).keys()];
  return new Set(explore(items.filter(test), reversed(items, next)).keys());
}

function reversed<T>(items: readonly T[], next: Neighbours<T>): Neighbours<T> {
  const sources = new Map(items.map((item) => [item, [] as T[]]));
  for (const item of items) for (const each of next(item)) sources.get(each)?.push(item);
  return (item) => sources.get(item) as T[];
}

/** Ranks items: if `a` points to `b`, `a` has the lower rank. The members of a cycle share a rank (Kosaraju). */
export function rank<T>(roots: T[], next: Neighbours<T>): Map<T, number> {
  const order = postorder(roots, next).reverse();
  const sourcesOf = reversed(order, next);
  const ranks = new Map<T, number>();
  order.forEach((item, place) => {
    if (ranks.has(item)) return;
    const cycle = explore([item], (each) => sourcesOf(each).filter((source) => !ranks.has(source)));
    for (const member of cycle.keys()) ranks.set(member, place);
  });
  return ranks;
}
