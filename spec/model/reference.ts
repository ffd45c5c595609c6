// A container with no plan, no slots and no care for speed, to compare tenon with.
import { type Edge, isBuilt, isTransaction, type Service } from './graphs.ts';
import { Ledger } from './ledger.ts';
import type { System } from './play.ts';
import * as rules from './rules.ts';
import { chainOf, type Place } from './rules.ts';
import type { Ending } from './scripts.ts';
import { begin } from './transaction.ts';
import { FAILURE, type Instance, type World } from './world.ts';

interface Store {
  /** Instances, or the promises of them. */
  kept: Map<Service, unknown>;
  owned: Instance[];
  readonly work: Set<Promise<unknown>>;
  readonly failures: unknown[];
  closing?: Promise<void>;
  closed?: boolean;
  /** What the call that ends it gives. */
  result?: Promise<void>;
}

const newStore = (): Store => ({ kept: new Map(), owned: [], work: new Set(), failures: [] });

function refuse(...codes: string[]): void {
  if (codes.length > 0) throw Object.assign(new Error(codes.join()), { code: codes[0] });
}

const after = <T>(value: unknown, next: (value: T) => unknown): unknown =>
  value instanceof Promise ? value.then(next) : next(value as T);

const all = (values: unknown[]): unknown =>
  values.some((value) => value instanceof Promise) ? Promise.all(values) : values;

function track<T>(store: Store, work: T): T {
  if (work instanceof Promise) {
    const over: Promise<unknown> = work.catch(() => {}).then(() => store.work.delete(over));
    store.work.add(over);
  }
  return work;
}

async function idle(store: Store): Promise<void> {
  do await Promise.all(store.work);
  while (store.work.size > 0);
}

export function reference(world: World): System {
  const stores = new Map<Place, Store>();
  const storeOf = (place: Place) => stores.get(place) as Store;
  const ledgers = new Map<Place | undefined, Ledger>();
  const ledgerOf = (place: Place) => ledgers.get(place) as Ledger;
  const known = new Set<Instance>();
  /** The selectors that a choice has had to wait for. */
  const awaited = new Set<Edge>();

  function own(store: Store, instance: Instance): void {
    if (!known.has(instance) && rules.isDisposable(instance.service)) store.owned.push(instance);
    known.add(instance);
  }

  function get(id: number, place: Place, store: Store): unknown {
    const service = place.table.get(id) as Service;
    const value = ledgerOf(place).noteUse(service, () => unwrapped(service, place, store));
    if (service.wrapped !== 'listed') return value;
    return track(
      storeOf(rules.ownerOf(service, place) as Place),
      after(value, (inner) => [inner]),
    );
  }

  function unwrapped(service: Service, place: Place, store: Store): unknown {
    const owner = rules.ownerOf(service, place) as Place;
    if (service.kind === 'input') return owner.inputs?.get(service);
    if (/list|alias|choice/.test(service.kind)) {
      const keeper = rules.keeperOf(service, place);
      if (mayBeKept(service, place)) world.undecided = true;
      return track(keeper ? storeOf(keeper) : store, assemble(service, place, store));
    }
    if (isBuilt(service) && service.lifetime === 'transient') return build(service, place, store);

    const home = storeOf(owner);
    const hasCommitted = ledgerOf(owner).hasCommitted(
      (unit) => unit.service === service || unit.instance === home.kept.get(service),
    );
    if (home.closed || hasCommitted) refuse('DISPOSED');
    if (!home.kept.has(service)) {
      const result = build(service, owner, home);
      home.kept.set(service, result);
      if (result instanceof Promise) {
        result.then(
          (instance) => home.kept.set(service, instance),
          () => home.kept.delete(service),
        );
      }
    }
    return home.kept.get(service);
  }

  /** A list, or what a choice picked, may be kept like any dependant, or be made anew and meet what has committed. */
  function mayBeKept(service: Service, place: Place): boolean {
    const { kind, selector } = service;
    const isOverChoice = place.table.get(service.edges[0]?.to as number)?.kind === 'choice';
    const from = kind === 'list' || isOverChoice ? service : selector && { ...service, edges: [selector] };
    const isNeeded = (unit: { service: Service }) => !!from && rules.leadsTo(place, from, unit.service);
    return chainOf(place).some((each) => ledgerOf(each).hasCommitted(isNeeded));
  }

  function assemble({ kind, edges, selector }: Service, place: Place, store: Store): unknown {
    const part = ({ to }: Edge) => get(to, place, store);
    if (kind === 'list') return all(edges.map(part));
    const picked = selector && part(selector);
    const item = after(picked, () => part(edges[0] as Edge));
    if (picked instanceof Promise) {
      // Callers that wait for one selector may share a failed attempt at the item, or each make their own.
      if (awaited.has(selector as Edge))
        (item as Promise<unknown>).catch(() => Object.assign(world, { undecided: true }));
      awaited.add(selector as Edge);
    }
    return item;
  }

  function build(service: Service, place: Place, store: Store): unknown {
    const direct = service.edges.filter(({ how }) => how === 'direct');
    let building = true;
    const result = after(all(direct.map(({ to }) => get(to, place, store))), (values: unknown[]) => {
      const read = (edge: Edge) =>
        edge.how === 'direct' ? values[direct.indexOf(edge)] : readLate(edge, place, store, building);
      const transaction = isTransaction(service) ? begin(world, service, read) : undefined;
      return after(transaction?.value ?? world.build(service, read), (instance: Instance) => {
        building = false;
        own(store, instance);
        return after(service.inits.length > 0 && world.init(instance), () => {
          ledgerOf(place).add(service, instance, transaction);
          return instance;
        });
      });
    });
    return track(store, result);
  }

  function readLate({ to, how }: Edge, place: Place, store: Store, building: boolean): unknown {
    if (how === 'live') refuse(...rules.refusalsOf(to, place));
    if (chainOf(place).some((each) => storeOf(each).closed)) refuse('DISPOSED');
    const isPart = how === 'live' && (building || store === storeOf(place));
    return now(isPart ? get(to, place, store) : ask(to, place, false));
  }

  function now(value: unknown): unknown {
    if (value instanceof Promise) refuse('ASYNC');
    return value;
  }

  /** Outside any scope, transients are the caller's; if the caller never gets them, they are disposed at once. */
  function ask(id: number, place: Place, waits: boolean): unknown {
    const home = storeOf(place);
    const lifetime = rules.lifetimeOf(place.table, place.table.get(id) as Service);
    if (place.kind !== 'root' || lifetime !== 'transient') return get(id, place, home);
    const loose = newStore();
    const abandon = async () => home.failures.push(...(await empty(loose)));
    try {
      const result = get(id, place, loose);
      if (result instanceof Promise) track(home, waits ? result.catch(abandon) : abandon());
      return result;
    } catch (error) {
      track(home, abandon());
      throw error;
    }
  }

  async function empty(
    store: Store,
    spared: readonly Instance[] = [],
    failed = (_: Instance) => true,
  ): Promise<unknown[]> {
    await idle(store);
    const failures: unknown[] = [];
    for (const instance of store.owned.splice(spared.length).reverse()) {
      await (async () => world.dispose(instance, { failed: failed(instance) }))().catch((error) =>
        failures.push(error),
      );
    }
    return failures;
  }

  function admit(place: Place | undefined, refusals: () => string[]): void {
    if (chainOf(place).some((each) => storeOf(each).closing)) refuse('DISPOSED');
    refuse(...refusals());
  }

  function objections({ parent, defines, changes, inputs, kind, table }: Place): string[] {
    if (!parent || changes) return [];
    if (defines) return defines.some(({ id }) => rules.isSharedNeed(id, parent)) ? ['CAPTIVE'] : [];
    const wanted = [...table.values()].filter(
      (each) => each.kind === 'input' && rules.kindFor(each) === kind,
    );
    return wanted.some((each) => !inputs?.has(each) && !rules.ownerOf(each, parent)) ? ['INPUT'] : [];
  }

  async function close(place: Place, ending: Ending): Promise<void> {
    const [store, ledger] = [storeOf(place), ledgerOf(place)];
    const { failure, isNew, hearsFailure } = await ledger.end(ending);
    const failures = [...(await empty(store, [], hearsFailure)), ...(await ledger.rollBack())];
    store.closed = true;
    const all = [...failures, ...store.failures];
    const suppressed = all.length > 0 ? new AggregateError(all) : undefined;
    if (place.managed && ending === 'fail') throw Object.assign(new Error(FAILURE), { suppressed });
    if (failure && (isNew || place.managed)) throw Object.assign(new Error(), failure, { suppressed });
    if (suppressed) throw suppressed;
  }

  return {
    open(place) {
      const store = newStore();
      const values = place.defines?.filter(({ kind }) => kind === 'value') ?? [];
      for (const service of values) store.kept.set(service, world.given(service));
      admit(place.parent, () => objections(place));
      for (const each of [...store.kept.values(), ...(place.inputs?.values() ?? [])])
        own(store, each as Instance);
      stores.set(place, store);
      const scope = {
        place,
        idle: () => idle(store),
        isBuilding: () => store.work.size > 0,
        owned: () => store.owned,
      };
      ledgers.set(place, new Ledger(world, scope, ledgers.get(place.parent)));
    },
    resolve(place, id) {
      admit(place, () => rules.refusalsOf(id, place));
      return now(ask(id, place, false));
    },
    async resolveAsync(place, id) {
      admit(place, () => rules.refusalsOf(id, place));
      return ask(id, place, true);
    },
    async start(place) {
      admit(place, () => rules.allProblems(place));
      const store = storeOf(place);
      const [kept, owned] = [new Map(store.kept), [...store.owned]];
      try {
        for (const wave of rules.wavesOf(place)) await all(wave.map(({ id }) => get(id, place, store)));
      } catch (error) {
        await empty(store, owned);
        store.kept = kept;
        throw error;
      }
    },
    async commit(place) {
      if (place.kind === 'root') refuse('NO_SCOPE');
      await ledgerOf(place).commit();
    },
    end(place, ending) {
      const store = storeOf(place);
      const shut = (how: Ending) => {
        store.closing = close(place, how);
        return store.closing;
      };
      // The function of `withScope` can only return or throw. If it returns, its scope first finishes a commit under way.
      store.result ??=
        place.managed && ending !== 'fail'
          ? ledgerOf(place)
              .settled()
              .then(() => shut('dispose'))
          : shut(ending);
      return store.result;
    },
  };
}
