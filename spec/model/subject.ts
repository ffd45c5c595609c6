import { runInThisContext } from 'node:vm';
import type { Outcome, Use } from 'tenon-di';
import { type Edge, isBuilt, isTransaction, type Service } from './graphs.ts';
import { transact } from './libraries.ts';
import type { System } from './play.ts';
import { kindFor, type Place } from './rules.ts';
import type { Ending } from './scripts.ts';
import { tenon } from './tenon.ts';
import { FAILURE, type Instance, type World } from './world.ts';

type Fields = Record<string | symbol, unknown>;
export type Naming = (id: number) => string | symbol;

const CONTAINER = Symbol('container');

export const plainNames: Naming = (id) => `s${id}`;

/** The definition that `service` stands for. */
export function define(service: Service, world: World, keyOf: Naming): unknown {
  const { kind, lifetime, edges, disposer } = service;
  const refs = edges.map(({ to, how }) =>
    (how === 'lazy' ? tenon.lazy : (x: unknown) => x)(tenon.ref(keyOf(to))),
  );
  const dispose = {
    function: { dispose: (instance: Instance, outcome: Outcome) => world.dispose(instance, outcome) },
    method: { dispose: 'close' },
    off: isBuilt(service) && { dispose: false },
  }[disposer as string];

  if (kind === 'value') return tenon.asValue(world.given(service), { ...dispose });
  if (kind === 'input')
    return tenon.asInput({ ...dispose, ...(kindFor(service) === 'tenant' && { scope: 'tenant' }) });
  if (kind === 'alias') return tenon.asAlias(refs[0]);
  if (kind === 'list') return tenon.asList(refs);
  if (kind === 'choice') {
    const by = service.selector && keyOf(service.selector.to);
    const items = refs.filter((_, i) => edges[i] !== service.selector);
    return tenon.asChoice(typeof by === 'string' ? tenon.ref(`${by}.pick`) : tenon.literal(0), { ...items });
  }

  const live = edges.some(({ how }) => how === 'live');
  const positional = service.takes === 'positional' && !live;
  const isRead = ({ to, how }: Edge) =>
    service.takes === 'reads' && how === 'direct' && typeof keyOf(to) === 'string';
  const reading =
    (given: Fields | unknown[], read: unknown[] = []) =>
    (edge: Edge) => {
      if (isRead(edge)) return read[edges.filter(isRead).indexOf(edge)];
      const value = (given as Fields)[positional ? edges.indexOf(edge) : keyOf(edge.to)];
      return edge.how === 'lazy' ? (value as () => unknown)() : value;
    };
  const build = (given: Fields | unknown[], read?: unknown[]) => world.build(service, reading(given, read));
  const container = service.holdsContainer ? [tenon.ref(CONTAINER)] : [];
  const dependencies = Object.fromEntries([
    ...edges.flatMap((edge, i) => (edge.how === 'live' || isRead(edge) ? [] : [[keyOf(edge.to), refs[i]]])),
    ...container.map((ref) => [CONTAINER, ref]),
  ]);
  if (isTransaction(service)) {
    const open = (services: Fields, use: Use<Instance>) => transact(world, service, reading(services), use);
    return tenon.asTransaction(open, { dependencies, ...(lifetime === 'tenant' && { scope: 'tenant' }) });
  }

  const commit =
    service.commit?.by === 'method' ? 'save' : (instance: Instance) => world.commit(service, instance);
  const reads = edges.filter(isRead).map(({ to }) => `services[${JSON.stringify(keyOf(to))}]`);
  const options = {
    ...dispose,
    ...(lifetime === 'tenant' ? { lifetime: 'scoped', scope: 'tenant' } : { lifetime }),
    ...(live || reads.length > 0
      ? { dependencies }
      : { args: positional ? [...refs, ...container] : [dependencies] }),
    ...(service.inits.length > 0 && { init: (instance: Instance) => world.init(instance) }),
    ...(service.commit && { commit }),
    ...(!service.eager && { eager: false }),
  };
  function target(services: Fields) {
    if (!positional) world.note(`keys ${JSON.stringify(Reflect.ownKeys(services).map(String))}`);
    // biome-ignore lint/complexity/noArguments: a rest parameter would change the signature that tenon reads
    return build(positional ? [...arguments] : services);
  }
  // With no other use of the parameter it gets a plain object, and otherwise the live one.
  const rest = reads.length < edges.length ? 'services' : '{}';
  const reader = () =>
    runInThisContext(
      `(build) => function (services) { const read = [${reads}]; return build(${rest}, read); }`,
    )(build);
  return (kind === 'class' ? tenon.asClass : tenon.asFunction)(reads.length > 0 ? reader() : target, options);
}

/** How a test adds definitions that a graph cannot describe. */
export interface Extension {
  define(service: Service, world: World, keyOf: Naming): unknown;
  readonly more?: Fields;
  created?(container: unknown): void;
}

/** tenon itself, behind the same few moves as the reference interpreter. */
export const subject =
  (options: object = {}, keyOf: Naming = plainNames, extension: Extension = { define }) =>
  (world: World): System => {
    const handles = new Map<Place | undefined, unknown>();
    /** Each ends the function that `withScope` is waiting for. */
    const exits = new Map<Place, (ending: Ending) => Promise<void>>();
    const definitionsOf = (services: readonly Service[]) =>
      Object.fromEntries(
        services.map((service) => [keyOf(service.id), extension.define(service, world, keyOf)]),
      );

    const wrap = (container: unknown, { id, wrapped }: Service) =>
      wrapped
        ? tenon.wrap(container, keyOf(id), (inner: unknown) => (wrapped === 'same' ? inner : [inner]))
        : container;
    const given = ({ inputs = new Map() }: Place) =>
      Object.fromEntries([...inputs].map(([{ id }, value]) => [keyOf(id), value]));
    const named = ({ kind }: Place) => (kind === 'tenant' ? { name: 'tenant' } : undefined);

    function create(place: Place): unknown {
      const { parent, defines, changes } = place;
      const outer = handles.get(parent);
      if (defines && !parent) {
        const definitions = {
          ...definitionsOf(defines),
          ...extension.more,
          [CONTAINER]: { factory: 'container' },
        };
        const container = defines.reduce(wrap, tenon.createContainer(definitions, options));
        extension.created?.(container);
        return container;
      }
      if (changes) {
        const change = changes.some(({ id }) => parent?.table.has(id)) ? tenon.override : tenon.register;
        return change(outer, definitionsOf(changes), { share: true });
      }
      if (defines) return tenon.createChild(outer, definitionsOf(defines));
      return tenon.createScope(outer, given(place), named(place));
    }

    function enter(place: Place): Promise<void> | undefined {
      const work = (scope: unknown) =>
        new Promise<void>((succeed, fail) => {
          handles.set(place, scope);
          exits.set(place, (ending) => {
            ending === 'fail' ? fail(new Error(FAILURE)) : succeed();
            return result;
          });
        });
      const result = tenon.withScope(
        handles.get(place.parent),
        given(place),
        work,
        named(place),
      ) as Promise<void>;
      return handles.has(place) ? undefined : result;
    }

    function end(place: Place, ending: Ending): unknown {
      const handle = handles.get(place) as AsyncDisposable;
      if (place.managed) return exits.get(place)?.(ending);
      if (ending === 'leave') return handle[Symbol.asyncDispose]();
      return tenon.dispose(
        handle,
        ending === 'fail' ? { failed: true, error: new Error(FAILURE) } : undefined,
      );
    }

    return {
      open: (place) => (place.managed ? enter(place) : void handles.set(place, create(place))),
      resolve: (place, id) => tenon.resolve(handles.get(place), keyOf(id)),
      resolveAsync: (place, id) => tenon.resolveAsync(handles.get(place), keyOf(id)) as Promise<unknown>,
      start: async (place, signal) => void (await tenon.start(handles.get(place), { signal })),
      commit: (place) => tenon.commit(handles.get(place)) as Promise<void>,
      end: (place, ending) => end(place, ending) as Promise<void>,
    };
  };
