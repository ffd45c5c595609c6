import fc from 'fast-check';
import {
  asAlias,
  asChoice,
  asExternal,
  asInput,
  asList,
  type Container,
  check,
  compose,
  createChild,
  createContainer,
  formatGraph,
  graph,
  lazy,
  optional,
  override,
  ref,
  TenonError,
  tagged,
  wrap,
} from 'tenon-di';
import { expect, it } from 'vitest';
import { needing } from './shop.ts';

const KEYS = ['a', 'b', 'c', 'm.a', 'm.b', 'a[0]', Symbol('s'), Symbol('s')];
const key = fc.constantFrom(...KEYS);
const name = key.map((each) => ref(each));
const reference = fc.oneof(
  name,
  name.map(lazy),
  name.map((each) => optional(each)),
  fc.constantFrom(tagged('t'), lazy('#a.x')),
);
const built = fc
  .tuple(
    fc.array(reference, { maxLength: 3 }),
    fc.record({
      lifetime: fc.constantFrom('singleton', 'scoped', 'transient'),
      private: fc.boolean(),
      tags: fc.subarray(['t']),
    }),
  )
  .map(([args, options]) => needing(args, options));
const definition = fc.oneof(
  { arbitrary: built, weight: 3 },
  name.map((each) => asAlias(each)),
  fc.constantFrom(asInput(), asInput({ optional: true }), asExternal(), asExternal({ interface: {} })),
  fc.tuple(built, reference).map((items) => asList(items)),
  fc.tuple(name, built).map(([by, item]) => asChoice(by, { item })),
);
const definitions = (maxLength: number) =>
  fc.array(fc.tuple(key, definition), { maxLength }).map(Object.fromEntries);

type Change = (app: Container) => Container;
const change = fc.oneof(
  key.map(
    (each): Change =>
      (app) =>
        wrap(app, each, (service, { b }) => [service, b]),
  ),
  definitions(1).map(
    (more): Change =>
      (app) =>
        override(app, more),
  ),
  definitions(2).map(
    (more): Change =>
      (app) =>
        createChild(app, more),
  ),
  definitions(3).map(
    (host): Change =>
      (app) =>
        compose(createContainer(host), { m: app }),
  ),
);

function unlessRefused(app: Container, apply: Change): Container {
  try {
    return apply(app);
  } catch (error) {
    if (error instanceof TenonError) return app;
    throw error;
  }
}

it('gives any container unique ids, edges between them, the problems of check, and a tree with every node', () => {
  const property = fc.property(definitions(6), fc.array(change, { maxLength: 5 }), (first, changes) => {
    const app = changes.reduce(unlessRefused, createContainer(first));
    const drawn = graph(app);
    const ids = new Set(drawn.nodes.map(({ id }) => id));
    const messages = (problems: readonly { message: string }[]) =>
      new Set(problems.map(({ message }) => message));

    expect(JSON.parse(JSON.stringify(drawn))).toStrictEqual(drawn);
    expect(ids.size).toBe(drawn.nodes.length);
    expect(drawn.edges.filter(({ from, to }) => !ids.has(from) || !ids.has(to))).toEqual([]);
    expect(messages(drawn.nodes.flatMap((node) => node.problems))).toEqual(messages(check(app)));
    expect(drawn.nodes.filter(({ id, problems }) => problems.some(({ path }) => path[0] !== id))).toEqual([]);
    expect(new Set(formatGraph(drawn).match(/(?<=^|─ |: )\S+( #\d+)?(?= \[)/gm))).toEqual(ids);
  });
  fc.assert(property, { seed: 9, numRuns: 1000 });
});
