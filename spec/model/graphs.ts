import fc from 'fast-check';

/** What a piece of user code does. Each has a list of these, and the step of the script picks one. */
export type Fate = 'ok' | 'throw' | 'delay' | 'reject';
export type Lifetime = 'singleton' | 'tenant' | 'scoped' | 'transient';

export interface Edge {
  readonly to: number;
  readonly how: 'direct' | 'lazy' | 'live';
  /** When a lazy or the live object is read: as the build begins, as it ends after any delay, or by the script. */
  readonly when: 'first' | 'last' | 'later';
}

/** How the library behind a transaction treats `use`. */
export type Library = 'sound' | 'retries' | 'gives up' | 'does not wait' | 'never calls';

export interface CommitStep {
  readonly by: 'method' | 'function' | Library;
  readonly fates: readonly Fate[];
  /** Whether the step calls the service's lazies and reads its live object. */
  readonly reads: boolean;
}

/** Services refer to each other by `id`, their place in the graph. Each kind ignores the fields of the others. */
export interface Service {
  readonly id: number;
  readonly kind: 'function' | 'class' | 'value' | 'input' | 'alias' | 'list' | 'choice';
  readonly lifetime: Lifetime;
  /** A choice picks the first of these. */
  readonly edges: readonly Edge[];
  /** The edge whose instance tells a choice what to pick. Without one, a constant does. */
  readonly selector: Edge | undefined;
  /** How it takes its direct dependencies: as arguments, as one object, or by reads in its body that tenon must find. */
  readonly takes: 'positional' | 'object' | 'reads';
  /** Whether it is given the container too, as a server is. */
  readonly holdsContainer: boolean;
  readonly eager: boolean;
  /** Whether a function returns its first dependency, or that one's own, in place of something new. */
  readonly handsOn: 'no' | 'given' | 'nested';
  readonly disposer: 'none' | 'symbol' | 'asyncSymbol' | 'method' | 'function' | 'off';
  readonly builds: readonly Fate[];
  /** Empty if it has no `init`. */
  readonly inits: readonly Fate[];
  /** For a transaction, the fates of its rollback. */
  readonly disposals: readonly Fate[];
  readonly commit?: CommitStep;
  /** Whether a wrapper stands for it, and gives the instance itself or a list that holds the instance. */
  readonly wrapped?: 'same' | 'listed';
  /** Its part in an application. A worker is a singleton that calls handlers. */
  readonly role?: 'handler' | 'worker' | 'task';
  /** The name of a handler's scope. */
  readonly scope?: string;
}

export interface Graph {
  readonly services: readonly Service[];
  /** Definitions for children: each shadows the service with its `id`, or is new. */
  readonly spares: readonly Service[];
}

export interface Flavour {
  readonly size?: readonly [least: number, most: number];
  /** Lets some edges point anywhere, also at nothing. */
  readonly miswired?: boolean;
  /** Lets the outcome depend on who is first: slow disposers, and cycles that are read while they are built. */
  readonly racy?: boolean;
  /** Few singletons and nearly only direct edges to near neighbours, which gives deep trees to compile. */
  readonly plain?: boolean;
  /** Mostly singletons, which is what `start` builds. */
  readonly shared?: boolean;
  /** Mostly services of scopes, which are the ones that can commit. */
  readonly scoped?: boolean;
}

export const isBuilt = ({ kind }: Service): boolean => kind === 'function' || kind === 'class';

export const isTransaction = ({ commit }: Service): boolean => !!commit && !/method|function/.test(commit.by);

export const weighted = <const T extends string>(weights: Record<T, number>): fc.Arbitrary<T> =>
  fc.constantFrom(...(Object.keys(weights) as T[]).flatMap((key) => Array<T>(weights[key]).fill(key)));

export const oneIn = (n: number) => fc.nat(n - 1).map((drawn) => drawn === n - 1);

function drafts({ miswired, racy, plain, shared, scoped }: Flavour) {
  const fates = (minLength: number, delay: number) =>
    fc.array(
      weighted({
        ok: plain ? 40 : scoped ? 24 : shared ? 6 : 10,
        delay,
        reject: Math.min(delay, 1),
        throw: 1,
      }),
      {
        minLength,
        maxLength: 3,
      },
    );
  const edge = fc.record({
    pick: fc.nat(plain ? 3 : 11),
    how: weighted({ direct: plain ? 40 : 5, lazy: scoped ? 2 : 1, live: 1 }),
    when: weighted({ later: 2, first: 1, last: 1 }),
    back: oneIn(3),
    stray: miswired ? oneIn(4) : fc.constant(false),
  });
  const many = plain ? 4 : 1;
  return fc.record({
    kind: weighted({ function: 8 * many, class: 3 * many, value: 1, input: 2, alias: 1, list: 1, choice: 2 }),
    lifetime: scoped
      ? weighted({ scoped: 5, tenant: 4, transient: 1, singleton: shared ? 8 : 1 })
      : weighted({ singleton: shared ? 20 : 4, transient: 3 * many, scoped: 3 * many, tenant: 1 }),
    edges: fc.array(edge, { minLength: plain ? 1 : 0, maxLength: 3 }),
    takes: weighted({ positional: 1, object: 1, reads: 1 }),
    holdsContainer: racy ? oneIn(6) : fc.constant(false),
    eager: oneIn(6).map((rare) => !rare),
    handsOn: weighted({ no: 8, given: 1, nested: 1 }),
    disposer: weighted({
      function: scoped ? 8 : 2,
      none: 2 * many,
      symbol: 1,
      asyncSymbol: 1,
      method: 1,
      off: 1,
    }),
    builds: fates(1, 5),
    inits: fc.oneof({ weight: 3 * many, arbitrary: fc.constant([]) }, fates(1, 5)),
    disposals: fates(1, racy ? 4 : 0),
  });
}

type Draft = ReturnType<typeof drafts> extends fc.Arbitrary<infer Each> ? Each : never;

/** The most builds that one resolve may cost. Shared transients would otherwise multiply without end. */
const HEAVIEST = 60;

/** A service's rank says who may hold it: 0 anyone, 1 any scope's service, 2 only a request's. */
const HIGHEST_HELD = { singleton: 0, tenant: 1, scoped: 2, transient: 2 };

function connect(all: readonly Draft[], extra: readonly (readonly [number, Draft])[], racy = false): Graph {
  const ranks: number[] = [];
  const weights: number[] = [];

  function wire(draft: Draft, id: number, ceiling: number): [Service, rank: number, weight: number] {
    const built = draft.kind === 'function' || draft.kind === 'class';
    const limit = Math.min(ceiling, built ? HIGHEST_HELD[draft.lifetime] : 2);
    const fitting = ranks.flatMap((rank, to) => (to < id && rank <= limit ? to : [])).reverse();
    const edges: Edge[] = [];
    let weight = 1;
    for (const { pick, back, stray, ...rest } of /value|input/.test(draft.kind) ? [] : draft.edges) {
      const how = built ? rest.how : 'direct';
      const upwards = back && how !== 'direct' && (racy || rest.when === 'later');
      // Pointing up at a singleton is always sound; a scoped service of a request may hold anything.
      const above = all.flatMap(({ kind, lifetime }, to) =>
        to >= id && /function|class/.test(kind) && (lifetime === 'singleton' || lifetime === draft.lifetime)
          ? to
          : [],
      );
      const choices = upwards ? above : fitting;
      const to = stray ? pick % (all.length + 2) : choices[pick % choices.length];
      if (to === undefined || edges.some((each) => each.to === to)) continue;
      if (weight + (weights[to] ?? 1) > HEAVIEST) continue;
      weight += weights[to] ?? 1;
      // A reader and its target may wake from the same delay, and either may be the first.
      const races = draft.edges.some((each) => each.how === 'direct') && all[to]?.edges.length !== 0;
      edges.push({ to, how, when: how === 'direct' ? 'first' : races && !racy ? 'later' : rest.when });
      if (draft.kind === 'alias') break;
    }
    const kind = edges.length === 0 && /alias|choice/.test(draft.kind) ? 'value' : draft.kind;
    const own = kind === 'input' ? (draft.lifetime === 'tenant' ? 1 : 2) : 0;
    const scoped = built && /scoped|tenant/.test(draft.lifetime) ? 1 : 0;
    const rank = Math.max(own, scoped, ...edges.map(({ to }) => Math.min(limit, ranks[to] ?? 0)));
    const handsOn = kind === 'function' && draft.inits.length === 0 ? draft.handsOn : 'no';
    const shared = built && draft.lifetime !== 'transient';
    const selector =
      kind === 'choice'
        ? edges.slice(1).find(({ to }) => /function|class/.test(all[to]?.kind ?? ''))
        : undefined;
    return [
      { ...draft, id, kind, edges, selector, handsOn, holdsContainer: built && draft.holdsContainer },
      rank,
      shared ? 1 : weight,
    ];
  }

  const services = all.map((draft, id) => {
    const [service, rank, weight] = wire(draft, id, 2);
    ranks.push(rank);
    weights.push(weight);
    return service;
  });
  const spares = extra.flatMap(([pick, draft]) => {
    const id = pick % (all.length + 1);
    return all[id]?.kind === 'input' ? [] : wire({ ...draft, kind: 'function' }, id, ranks[id] ?? 2)[0];
  });
  return { services, spares };
}

export function graphs(flavour: Flavour = {}): fc.Arbitrary<Graph> {
  const [minLength, maxLength] = flavour.size ?? [1, 9];
  return fc
    .tuple(
      fc.array(drafts(flavour), { minLength, maxLength, size: 'max' }),
      fc.array(fc.tuple(fc.nat(maxLength), drafts(flavour)), { maxLength: 2 }),
    )
    .map(([all, extra]) => connect(all, extra, flavour.racy));
}

/** A service in one line, for the report of a failure. */
export function outline(service: Service): string {
  const { id, kind, lifetime, edges, disposer, handsOn, builds, inits, disposals, takes, holdsContainer } =
    service;
  const needs = edges.map(({ to, how, when }) => (how === 'direct' ? `s${to}` : `${how} s${to} ${when}`));
  const { commit, wrapped } = service;
  const fates = [
    `builds ${builds}; inits ${inits}; disposals ${disposals}`,
    ...(commit ? [`commit (${commit.by}${commit.reads ? ', reads' : ''}) ${commit.fates}`] : []),
    ...(wrapped ? [`wrapped ${wrapped}`] : []),
  ].join('; ');
  return `s${id}: ${service.role ?? `${lifetime} ${kind}`} (${needs}); takes ${takes}${holdsContainer ? ' and the container' : ''}; hands on ${handsOn}; eager ${service.eager}; disposer ${disposer}; ${fates}`;
}
