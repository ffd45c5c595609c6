import { runInThisContext } from 'node:vm';
import { type Edge, isBuilt, type Service } from './graphs.ts';
import type { System } from './play.ts';
import { kindFor, type Place } from './rules.ts';
import { tenon } from './tenon.ts';
import type { Instance, World } from './world.ts';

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
    function: { dispose: (instance: Instance) => world.dispose(instance) },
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
  const build = (given: Fields | unknown[], read: unknown[] = []) =>
    world.build(service, (edge: Edge) => {
      if (isRead(edge)) return read[edges.filter(isRead).indexOf(edge)];
      const value = (given as Fields)[positional ? edges.indexOf(edge) : keyOf(edge.to)];
      return edge.how === 'lazy' ? (value as () => unknown)() : value;
    });
  const container = service.holdsContainer ? [tenon.ref(CONTAINER)] : [];
  const dependencies = Object.fromEntries([
    ...edges.flatMap((edge, i) => (edge.how === 'live' || isRead(edge) ? [] : [[keyOf(edge.to), refs[i]]])),
    ...container.map((ref) => [CONTAINER, ref]),
  ]);
  const reads = edges.filter(isRead).map(({ to }) => `services[${JSON.stringify(keyOf(to))}]`);
  const options = {
    ...dispose,
    ...(lifetime === 'tenant' ? { lifetime: 'scoped', scope: 'tenant' } : { lifetime }),
    ...(live || reads.length > 0
      ? { dependencies }
      : { args: positional ? [...refs, ...container] : [dependencies] }),
    ...(service.inits.length > 0 && { init: (instance: Instance) => world.init(instance) }),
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

/** tenon itself, behind the same few moves as the reference interpreter. */
export const subject =
  (options: object = {}, keyOf: Naming = plainNames) =>
  (world: World): System => {
    const handles = new Map<Place | undefined, unknown>();
    const definitionsOf = (services: readonly Service[]) =>
      Object.fromEntries(services.map((service) => [keyOf(service.id), define(service, world, keyOf)]));

    function open({ parent, defines, changes, inputs = new Map(), kind }: Place): unknown {
      const outer = handles.get(parent);
      if (defines && !parent)
        return tenon.createContainer(
          { ...definitionsOf(defines), [CONTAINER]: { factory: 'container' } },
          options,
        );
      if (changes) {
        const change = changes.some(({ id }) => parent?.table.has(id)) ? tenon.override : tenon.register;
        return change(outer, definitionsOf(changes), { share: true });
      }
      if (defines) return tenon.createChild(outer, definitionsOf(defines));
      const given = Object.fromEntries([...inputs].map(([{ id }, value]) => [keyOf(id), value]));
      return tenon.createScope(outer, given, kind === 'tenant' ? { name: 'tenant' } : undefined);
    }

    return {
      open: (place) => void handles.set(place, open(place)),
      resolve: (place, id) => tenon.resolve(handles.get(place), keyOf(id)),
      resolveAsync: (place, id) => tenon.resolveAsync(handles.get(place), keyOf(id)) as Promise<unknown>,
      start: async (place, signal) => void (await tenon.start(handles.get(place), { signal })),
      dispose: (place) => tenon.dispose(handles.get(place)) as Promise<void>,
    };
  };
