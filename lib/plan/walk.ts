// Graph walks. None recurses, since a graph may be far deeper than the call stack.

type Next<T> = (item: T) => readonly T[];

/** Everything that `roots` reach, each item after those it points to. `roots` may grow meanwhile. */
export function postorder<T>(
  roots: Iterable<T>,
  next: Next<T>,
  onCycle?: (trail: T[], from: number) => void,
): T[] {
  const order: T[] = [];
  const trail: T[] = [];
  const rest: Iterator<T>[] = [];
  // An item's place on the trail, or -1 once it has been left.
  const places = new Map<T, number>();

  function enter(item: T): void {
    const place = places.get(item);
    if (place === undefined) {
      places.set(item, trail.push(item) - 1);
      rest.push(next(item).values());
    } else if (place >= 0) onCycle?.(trail, place);
  }

  for (const root of roots) {
    for (enter(root); trail.length > 0; ) {
      const step = (rest.at(-1) as Iterator<T>).next();
      if (!step.done) enter(step.value);
      else {
        const item = trail.pop() as T;
        rest.pop();
        places.set(item, -1);
        order.push(item);
      }
    }
  }
  return order;
}

/** Everything that `roots` reach, nearest first, each with the item that it was first reached from. */
export function explore<T>(roots: Iterable<T>, next: Next<T>): Map<T, T | undefined> {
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

/** Ranks items so that each is below what it points to, and the members of a cycle share a rank (Kosaraju). */
export function rank<T>(roots: Iterable<T>, next: Next<T>): Map<T, number> {
  const order = postorder(roots, next).reverse();
  const sources = new Map(order.map((item) => [item, [] as T[]]));
  for (const item of order) for (const each of next(item)) sources.get(each)?.push(item);
  const ranks = new Map<T, number>();
  order.forEach((item, place) => {
    if (ranks.has(item)) return;
    const cycle = explore([item], (each) =>
      (sources.get(each) as T[]).filter((source) => !ranks.has(source)),
    );
    for (const member of cycle.keys()) ranks.set(member, place);
  });
  return ranks;
}
