// What must hold of a finished run, however its moves were interleaved.
import assert from 'node:assert/strict';
import { TenonError } from 'tenon-di';
import { commitsKeepGuarantees } from './commit-guarantees.ts';
import { isBuilt, type Service } from './graphs.ts';
import type { Call, Run } from './play.ts';
import { chainOf, isDisposable, leadsTo, ownerOf, type Place } from './rules.ts';
import { isEnding } from './scripts.ts';
import { FAILURE, held, Instance, instancesIn } from './world.ts';

const isTransient = ({ service }: Instance): boolean => isBuilt(service) && service.lifetime === 'transient';

const startFailed = ({ calls }: Run): boolean => calls.some(({ move, error }) => move === 'start' && error);

export function everyCallEnds({ calls }: Run): void {
  for (const { move, place, ended, error } of calls) {
    assert(ended, `${move} hangs`);
    const expected = isEnding(move)
      ? error instanceof AggregateError ||
        error?.code === 'COMMIT' ||
        (place.managed && error?.message === FAILURE)
      : error instanceof TenonError;
    assert(
      !error || expected || (move === 'start' && error.message === 'aborted'),
      `${move} throws ${error}`,
    );
  }
}

export function eachIsDisposedOnce({ world, calls, places }: Run): void {
  const fromRoots = calls.filter(({ place, move }) => place.kind === 'root' && move !== 'read');
  // Who owns these depends on where their reader lives; the reference interpreter is exact about that.
  const read = world.reads.filter(([from, { how, when }]) =>
    from.lifetime === 'singleton'
      ? how === 'lazy'
      : from.lifetime === 'transient' && (how === 'lazy' || when === 'later'),
  );
  const callers = held([fromRoots.map(({ value }) => value), read, world.dropped], isTransient);
  const accepted = new Set(places.flatMap(({ inputs }) => [...(inputs?.values() ?? [])]));
  for (const instance of world.instances) {
    const { service, disposals } = instance;
    const owned = isDisposable(service) && (service.kind !== 'input' || accepted.has(instance));
    if (owned && callers.has(instance) && disposals.length === 0) continue;
    assert.equal(disposals.length, owned ? 1 : 0, `${instance} is disposed ${disposals.length} times`);
  }
}

/** Follows every result through the graph, checks that it is wired as defined, and gives the owners it finds. */
export function noScopeSeesAnothers(run: Run): Map<Instance, Place> {
  const owners = new Map<Instance, Place>();
  const kept = new Map<Place, Map<Service, Instance>>(run.places.map((place) => [place, new Map()]));

  function visit(id: number, place: Place, given: unknown): void {
    const service = place.table.get(id) as Service;
    const value = service.wrapped === 'listed' ? (given as unknown[])[0] : given;
    const { kind, edges } = service;
    if (kind === 'list') for (const [i, { to }] of edges.entries()) visit(to, place, (value as unknown[])[i]);
    if (kind === 'alias' || kind === 'choice') visit(edges[0]?.to as number, place, value);
    if (/list|alias|choice/.test(kind) || service.handsOn !== 'no') return;

    const owner = ownerOf(service, place) as Place;
    assert(value instanceof Instance && value.service === service, `${value} is given for s${id}`);
    assert.ok((owners.get(value) ?? owner) === owner, `${value} is seen by two owners`);
    if (kind === 'input')
      assert.ok(value === owner.inputs?.get(service), `${value} is another scope's input`);
    if (!isTransient(value) && !(service.lifetime === 'singleton' && startFailed(run))) {
      const first = kept.get(owner)?.get(service) ?? value;
      assert.ok(first === value, `${first} and ${value} have the same owner`);
      kept.get(owner)?.set(service, value);
    }
    if (owners.has(value)) return;
    owners.set(value, owner);
    for (const [{ to }, each] of value.got) visit(to, owner, each);
  }

  for (const { id, place, value, error } of run.calls)
    if (id !== undefined && !error) visit(id, place, value);
  return owners;
}

const injected = ({ got }: Instance): Instance[] => instancesIn(got.filter(([{ how }]) => how === 'direct'));

/** A failed start takes back what it built, even if something older has read it through a lazy meanwhile. */
function isTakenBack({ calls }: Run, dependency: Instance, dependant: Instance): boolean {
  const given = new Set(injected(dependant));
  for (const each of given) for (const inner of injected(each)) given.add(inner);
  const readers = [dependant, ...given].filter(({ got }) => [...held(got)].includes(dependency));
  const isBetween = (at: number) =>
    readers.some(({ born }) => born < at) && at < Number(dependency.disposals[0]);
  return (
    !given.has(dependency) &&
    calls.some(({ move, error, began }) => move === 'start' && error && isBetween(began))
  );
}

/** The container of a singleton, unless one made with `share` builds that service too. */
function onlyOwnerOf({ places }: Run, { service }: Instance): Place | undefined {
  const [owner, another] = places.filter(({ defines }) => defines?.includes(service));
  return another ? undefined : owner;
}

/** A container never closes what it borrowed: a singleton goes with its own container, or with a start that failed. */
export function ownersDispose({ calls }: Run, owners: ReadonlyMap<Instance, Place>): void {
  for (const [instance, owner] of owners) {
    const [began] = instance.disposals;
    if (began === undefined || !isBuilt(instance.service) || instance.service.lifetime !== 'singleton')
      continue;
    const ends = ({ move, error, place }: Call) =>
      isEnding(move)
        ? place === owner
        : move === 'start' && error && chainOf(place).find(({ defines }) => defines) === owner;
    assert(
      calls.some((call) => ends(call) && call.began < began),
      `${instance} is disposed by another`,
    );
  }
}

/** A singleton that holds the container goes before those that were there with it and cannot come to need it. */
export function holdersGoFirst(run: Run): void {
  if (startFailed(run)) return;
  const { root, world } = run;
  const singletons = world.instances.filter(
    (each) =>
      isBuilt(each.service) &&
      each.service.lifetime === 'singleton' &&
      each.disposals.length > 0 &&
      onlyOwnerOf(run, each) === root,
  );
  const mayHold = ({ service }: Instance) =>
    [...root.table.values()].some(
      (each) => each.holdsContainer && (each === service || leadsTo(root, service, each)),
    );
  for (const holder of singletons.filter(({ service }) => service.holdsContainer)) {
    for (const other of singletons.filter((each) => !mayHold(each))) {
      const began = Number(other.disposals[0]);
      assert(
        holder.gone < began || holder.born > began,
        `${other} is disposed before ${holder}, which holds the container`,
      );
    }
  }
}

export function dependantsGoFirst(run: Run, owners: ReadonlyMap<Instance, Place>): void {
  const { calls, world } = run;
  const disposeOf = (place: Place) => calls.find((call) => isEnding(call.move) && call.place === place);
  // A parent does not wait for its children, nor a failed start for the scopes that used its singletons.
  const orderly =
    !startFailed(run) &&
    run.places.every((place) =>
      chainOf(place.parent).every(
        (above) => Number(disposeOf(place)?.ended) < Number(disposeOf(above)?.began),
      ),
    );
  const ownerOfOne = (instance: Instance) =>
    owners.get(instance) ??
    (isBuilt(instance.service) && instance.service.lifetime === 'singleton'
      ? onlyOwnerOf(run, instance)
      : undefined);

  for (const dependant of world.instances.filter(({ disposals }) => disposals.length > 0)) {
    for (const dependency of held(dependant.got)) {
      const [began] = dependency.disposals;
      if (began === undefined || dependant.gone < began) continue;
      const owner = ownerOfOne(dependant);
      if (!orderly && !(owner && owner === ownerOfOne(dependency))) continue;
      if (isTakenBack(run, dependency, dependant)) continue;
      const closesCycle = run.places.some((place) => leadsTo(place, dependency.service, dependant.service));
      assert(closesCycle, `${dependency} is disposed before ${dependant}, which uses it`);
    }
  }
}

/** Once all is quiet, no failed start has left a singleton that is disposed, or was given one that is. */
export async function recovers(run: Run): Promise<void> {
  const { world, root, calls } = run;
  await world.settle();
  if (calls.some(({ move, place }) => isEnding(move) && place === root)) return;
  world.calm = true;
  for (const move of ['start', 'resolve'] as const) {
    for (const pick of move === 'start' ? [0] : root.table.keys()) {
      await run.play({ move, place: 0, pick, haste: 0 }, root);
      const { value, error } = calls.at(-1) as Call;
      assert(!/ASYNC|BUILD|DISPOSED/.test(error?.code ?? ''), `${move} still fails`);
      const given = instancesIn(value).flatMap(injected);
      for (const each of instancesIn([value, given])) assert(each.disposals.length === 0, `${each} is stale`);
    }
  }
  world.calm = false;
}

export function keepsGuarantees(run: Run): void {
  everyCallEnds(run);
  eachIsDisposedOnce(run);
  const owners = noScopeSeesAnothers(run);
  dependantsGoFirst(run, owners);
  ownersDispose(run, owners);
  holdersGoFirst(run);
  commitsKeepGuarantees(run, owners);
}
