// What the manual says about wiring, worked out the slow and obvious way.
import { isBuilt, type Lifetime, type Service } from './graphs.ts';
import type { Instance } from './world.ts';

/** A container, a child or a scope. */
export interface Place {
  readonly parent?: Place;
  readonly table: ReadonlyMap<number, Service>;
  /** What a container or a child defines itself. A scope has none. */
  readonly defines?: readonly Service[];
  /** What a container made with `share` was given. It then `defines` all that this reaches, too. */
  readonly changes?: readonly Service[];
  /** A child of a scope is a scope too, but takes no inputs. */
  readonly kind: 'root' | 'request' | 'tenant' | 'child of scope';
  readonly inputs?: ReadonlyMap<Service, Instance>;
  /** Whether `withScope` opened it. */
  readonly managed?: boolean;
}

export const chainOf = (place?: Place): Place[] => (place ? [place, ...chainOf(place.parent)] : []);

export const kindFor = (input: Service): Place['kind'] =>
  input.lifetime === 'tenant' ? 'tenant' : 'request';

/** Where `service` lives when it is asked for at `place`; nothing if the scope that it needs is not open. */
export function ownerOf(service: Service, place: Place): Place | undefined {
  const chain = chainOf(place);
  const defines = (each: Place) => each.defines?.includes(service);
  if (service.kind === 'input') return chain.find((each) => each.inputs?.has(service));
  if (service.kind === 'value') return chain.find(defines);
  if (!isBuilt(service) || service.lifetime === 'transient') return place;
  if (service.lifetime === 'singleton') return chain.find(defines);
  if (service.lifetime === 'scoped') return place.kind === 'root' ? undefined : place;
  if (!chain.some(({ kind }) => kind === 'tenant')) return undefined;
  return chain.find((each) => each.kind === 'tenant' || defines(each));
}

type Table = Place['table'];

const uses = (service: Service, hows = /direct|lazy/): number[] =>
  service.edges.filter(({ how }) => hows.test(how)).map(({ to }) => to);

/** Everything below `from`, going on only through what `passes`. */
function below(table: Table, from: Service, passes = (_: Service) => true, hows?: RegExp): Service[] {
  const ids = new Set(uses(from, hows));
  const found: Service[] = [];
  for (const id of ids) {
    const service = table.get(id);
    if (service) found.push(service);
    if (service && passes(service)) for (const next of uses(service, hows)) ids.add(next);
  }
  return found;
}

/** Whether `from` can come to use `to`, by default in any way. */
export const leadsTo = ({ table }: Place, from: Service, to: Service, hows = /direct|lazy|live/): boolean =>
  below(table, from, undefined, hows).includes(to);

const lives = (service: Service, lifetime: RegExp): boolean =>
  isBuilt(service) && lifetime.test(service.lifetime);

function ownProblems(table: Table, service: Service): string[] {
  const held = below(table, service, (each) => !lives(each, /singleton/));
  const captive = lives(service, /singleton/)
    ? held.some((each) => each.kind === 'input' || lives(each, /scoped|tenant/))
    : lives(service, /tenant/) && held.some((each) => each.kind === 'input' && kindFor(each) === 'request');
  return [
    uses(service).some((id) => !table.has(id)) && 'MISSING',
    below(table, service, undefined, /direct/).includes(service) && 'CYCLE',
    captive && 'CAPTIVE',
  ].filter((code) => code !== false);
}

/** Every service that `id` reaches from `place`, each with its owner. */
function reach(id: number, place: Place): [Service, Place, Place | undefined][] {
  const found: [Service, Place, Place | undefined][] = [];
  (function visit(next: number, at: Place) {
    const service = at.table.get(next);
    if (!service || found.some(([known, from]) => known === service && from === at)) return;
    const owner = ownerOf(service, at);
    found.push([service, at, owner]);
    for (const each of uses(service)) visit(each, owner ?? at);
  })(id, place);
  return found;
}

/** The codes of what is wired wrongly at or below `id`. */
export function problemsOf(id: number, place: Place): string[] {
  if (!place.table.has(id)) return ['MISSING'];
  const codes = reach(id, place).flatMap(([service, at, owner]) => ownProblems((owner ?? at).table, service));
  return [...new Set(codes)].sort();
}

export const allProblems = (place: Place): string[] =>
  [...new Set([...place.table.keys()].flatMap((id) => problemsOf(id, place)))].sort();

/** The codes, any of which a resolve must fail with before it builds anything. */
export function refusalsOf(id: number, place: Place): string[] {
  const problems = problemsOf(id, place);
  return problems.length === 0 && reach(id, place).some(([, , owner]) => !owner) ? ['NO_SCOPE'] : problems;
}

/** An alias, a list or a choice has the shortest lifetime of its parts. */
export function lifetimeOf(table: Table, service: Service): Lifetime {
  if (isBuilt(service)) return service.lifetime;
  if (service.kind === 'input') return kindFor(service) === 'tenant' ? 'tenant' : 'scoped';
  const parts = uses(service).map((id) => lifetimeOf(table, table.get(id) as Service));
  return (['transient', 'scoped', 'tenant'] as const).find((each) => parts.includes(each)) ?? 'singleton';
}

/** The place that waits for an alias, a list or a choice, if that outlives whoever asks for it. */
export function keeperOf(service: Service, place: Place): Place | undefined {
  const lifetime = lifetimeOf(place.table, service);
  if (lifetime === 'transient' || lifetime === 'scoped') return undefined;
  const isShared = ({ parent, changes, defines }: Place) =>
    changes
      ? !defines?.includes(service)
      : parent && service.kind !== 'alias' && lifetimeOf(parent.table, service) === lifetime;
  return chainOf(place).find(
    (each) => (lifetime === 'tenant' && each.kind === 'tenant') || (each.defines && !isShared(each)),
  );
}

/** Whether something that a child of `place` would share with it needs `id`. What only a body reads does not count. */
export function isSharedNeed(id: number, place: Place): boolean {
  const listed = (each: Service): Service =>
    isBuilt(each) && each.takes === 'reads'
      ? { ...each, edges: each.edges.filter(({ how }) => how !== 'direct') }
      : each;
  const table = new Map([...place.table].map(([at, each]) => [at, listed(each)]));
  const inTenant = chainOf(place).some(({ kind }) => kind === 'tenant');
  return [...place.table.values()].some((service) => {
    const lifetime = lifetimeOf(place.table, service);
    const shared =
      service.kind !== 'alias' && (lifetime === 'singleton' || (inTenant && lifetime === 'tenant'));
    return shared && service.id !== id && below(table, listed(service)).some((each) => each.id === id);
  });
}

/** One that reads in its body needs the object itself to get at its lazies. */
const handsOnLiveObject = (service: Service): boolean =>
  uses(service, /live/).length > 0 ||
  (service.takes === 'reads' && uses(service, /direct/).length > 0 && uses(service, /lazy/).length > 0);

/** What a container made with `share` builds for itself. */
export function reachedBy(changes: readonly Service[], parent: Place, table: Table): Service[] {
  const replaces = changes.some(({ id }) => parent.table.has(id));
  const isChanged = (each: Service) =>
    changes.includes(each) || each.holdsContainer || (replaces && handsOnLiveObject(each));
  return [...table.values()].filter((service) => [service, ...below(table, service)].some(isChanged));
}

/** What `start` builds, in two waves: those who reach the live object wait for the rest. */
export function wavesOf({ table }: Place): Service[][] {
  const all = [...table.values()];
  const items = all.flatMap(({ kind, edges, selector }) =>
    kind === 'choice' ? edges.filter((edge) => edge !== selector).map(({ to }) => to) : [],
  );
  const needed = all.flatMap((service) =>
    service.kind === 'choice' ? (service.selector?.to ?? []) : uses(service),
  );
  const eager = all.filter(
    (service) =>
      (isBuilt(service) ? service.eager : service.kind !== 'alias') &&
      lifetimeOf(table, service) === 'singleton' &&
      (!items.includes(service.id) || needed.includes(service.id)),
  );
  const isDynamic = (service: Service) =>
    [service, ...below(table, service, undefined, /direct/)].some(handsOnLiveObject);
  return [eager.filter((service) => !isDynamic(service)), eager.filter(isDynamic)];
}

/** Whether its owner, if it has one, must dispose an instance of `service`. */
export const isDisposable = (service: Service): boolean =>
  (isBuilt(service) ? /symbol|method|function/i : /method|function/).test(service.disposer);
