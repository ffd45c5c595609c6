export const INPUT = 'input';
const ROUTE_SIZE = 10;
const LAST = ROUTE_SIZE - 1;

/** A seeded source of integers below a bound, so every process designs the same application. */
function dice(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

const pick = (roll, from, count) => [
  ...new Set(Array.from({ length: from.length && count }, () => from[roll(from.length)].name)),
];

const service = (name, lifetime, route, needs) => ({
  name,
  lifetime,
  route,
  needs,
  disposer: null,
  async: false,
  pending: false,
});

/** A tree of ten services over the singletons, listed with each after everything it needs. */
function designRoute(route, singletons, { lifetime, disposers, async }, roll) {
  const tree = Array.from({ length: ROUTE_SIZE }, (_, at) =>
    service(`route${route}Service${at}`, lifetime, route, pick(roll, singletons, 1 + roll(2))),
  );
  for (let at = 1; at < ROUTE_SIZE; at++) {
    const parents = tree.slice(0, at).filter(({ needs }) => needs.length < 4);
    parents[roll(parents.length)].needs.push(tree[at].name);
  }
  if (lifetime === 'scoped') {
    // Three services share the last one, as they would a unit of work. In a pure tree, scoped and transient look alike.
    const leaf = tree[LAST];
    const others = tree.slice(1, LAST).filter(({ needs }) => !needs.includes(leaf.name));
    for (const { needs } of others.slice(-2)) needs.push(leaf.name);
    for (const at of [0, 5, LAST]) tree[at].needs.push(INPUT);
  }
  if (disposers) [tree[3].disposer, tree[6].disposer, tree[LAST].disposer] = ['sync', 'sync', 'async'];
  if (async) tree[LAST].async = true;
  tree.reverse();
  for (const one of tree) {
    one.pending = one.async || tree.some(({ name, pending }) => pending && one.needs.includes(name));
  }
  return tree;
}

/** The application as plain records, dependencies first. `pending` marks what is async or waits for something that is. */
export function design({ singletons: count = 40, routes = 8, lifetime = 'scoped', disposers, async }) {
  const roll = dice(1);
  const singletons = [];
  for (let at = 0; at < count; at++) {
    singletons.push(service(`shared${at}`, 'singleton', -1, pick(roll, singletons, roll(4))));
  }
  const trees = Array.from({ length: routes }, (_, route) =>
    designRoute(route, singletons, { lifetime, disposers, async }, roll),
  );
  return [...singletons, ...trees.flat()];
}
