export const INPUT = 'input';
export const TRANSACTION = 'transaction';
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
});

/** A tree of ten services over the singletons, listed with each after everything it needs. */
function designRoute(route, singletons, { lifetime, disposers, transaction }, roll) {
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
  if (transaction) for (const at of [3, 6, LAST]) tree[at].needs.push(TRANSACTION);
  return tree.reverse();
}

/** Every route has the same one. It stands apart from the services, because only tenon is told how to make it. */
export const TRANSACTION_SERVICE = { ...service(TRANSACTION, 'scoped', -1, ['shared0']), disposer: 'end' };

/** The application as plain records, dependencies first. */
export function design({ singletons: count = 40, routes = 8, lifetime = 'scoped', disposers, transaction }) {
  const roll = dice(1);
  const singletons = [];
  for (let at = 0; at < count; at++) {
    singletons.push(service(`shared${at}`, 'singleton', -1, pick(roll, singletons, roll(4))));
  }
  const trees = Array.from({ length: routes }, (_, route) =>
    designRoute(route, singletons, { lifetime, disposers, transaction }, roll),
  );
  return [...singletons, ...trees.flat()];
}
