// What must hold of the commits of a finished run, however its moves were interleaved.
import assert from 'node:assert/strict';
import { isTransaction } from './graphs.ts';
import type { Call, Run } from './play.ts';
import { chainOf, type Place } from './rules.ts';
import { isEnding } from './scripts.ts';
import { type Attempt, held, type Instance, type World } from './world.ts';

const attemptsOn = (attempts: readonly Attempt[], instance: Instance): Attempt[] =>
  attempts.filter((each) => each.instance === instance && each.service === instance.service);

export const commitOf = ({ commits }: World, instance: Instance): Attempt | undefined =>
  attemptsOn(commits, instance)[0];

export const isStored = (world: World, instance: Instance, by = Number.POSITIVE_INFINITY): boolean => {
  const attempt = commitOf(world, instance);
  return !!attempt?.succeeded && Number(attempt.ended) < by;
};

/** A step runs once at most, between `init` and the disposer. A transaction commits or rolls back, never both. */
export function eachEndsOnce({ instances, commits, rollbacks }: World): void {
  for (const instance of instances.filter(({ service }) => service.commit)) {
    const steps = attemptsOn(commits, instance);
    const ends = steps.length + attemptsOn(rollbacks, instance).length;
    assert(isTransaction(instance.service) ? ends === 1 : ends <= 1, `${instance} ends ${ends} times`);
    for (const { began, ended } of steps) {
      assert(instance.ready < began, `${instance} commits before it is ready`);
      assert(!(Number(instance.disposals[0]) < Number(ended)), `${instance} is disposed before it commits`);
    }
  }
}

/** One scope, with the instances that are known to be its own. */
interface Scope {
  readonly run: Run;
  readonly place: Place;
  readonly owned: readonly Instance[];
  readonly units: readonly Instance[];
  readonly steps: readonly Attempt[];
  /** The calls that may commit: `commit`, and the first ending unless that is a failure or `await using`. */
  readonly asks: readonly Call[];
}

const endingOf = ({ calls }: Run, place: Place): Call =>
  calls.find((call) => isEnding(call.move) && call.place === place) as Call;

function scopeOf(run: Run, place: Place, owners: ReadonlyMap<Instance, Place>): Scope {
  const owned = [...owners].flatMap(([instance, owner]) => (owner === place ? instance : []));
  const units = owned.filter(({ service }) => service.commit);
  const steps = units.flatMap((unit) => commitOf(run.world, unit) ?? []).sort((a, b) => a.began - b.began);
  const ending = endingOf(run, place);
  const asks = run.calls.filter((call) =>
    call === ending
      ? call.move === 'dispose' || (call.move === 'leave' && place.managed)
      : call.move === 'commit' && call.place === place,
  );
  return { run, place, owned, units, steps, asks };
}

/** A caller who hears of success finds everything stored that was ready when the call began. */
function successMeansStored({ run, place, units, asks }: Scope): void {
  for (const { move, error, began, ended } of asks) {
    // `dispose` does not repeat the failure of a `commit`.
    const isRepeat = move !== 'commit' && !place.managed && asks.some((ask) => ask.error?.code === 'COMMIT');
    if (error || isRepeat) continue;
    const given = held(run.calls.filter((call) => Number(call.ended) < began).map(({ value }) => value));
    for (const unit of units.filter((each) => given.has(each) && each.ready < began))
      assert(isStored(run.world, unit, ended), `${move} succeeds, but ${unit} is not stored`);
  }
}

function nothingCommitsUnasked({ steps, asks }: Scope): void {
  for (const { instance, began } of steps) {
    const isAsked = asks.some((ask) => ask.began < began && began < Number(ask.ended));
    assert(isAsked, `${instance} commits, and nobody is waiting for that`);
  }
}

function stepsGoInOrder({ run, owned, steps, asks }: Scope): void {
  const readsLate = run.world.reads.length > 0;
  for (const [i, { instance, began, ended }] of steps.entries()) {
    for (const other of owned)
      assert(
        !(Number(other.disposals[0]) < Number(ended)),
        `${other} is disposed before ${instance} commits`,
      );
    for (const earlier of steps.slice(0, i)) {
      assert(
        earlier.succeeded && Number(earlier.ended) < began,
        `${instance} does not wait for ${earlier.instance}`,
      );
      // One that is built while a commit is under way is left for the next.
      if (readsLate || asks.some((ask) => ask.move === 'commit' && ask.began < instance.ready)) continue;
      assert(
        !held(instance.got).has(earlier.instance),
        `${earlier.instance} commits before its dependant ${instance}`,
      );
    }
  }
}

/** So an outbox never mails what was not stored. */
function disposersHearTheTruth({ run, owned, units, asks }: Scope): void {
  const { world } = run;
  const [first] = asks;
  for (const instance of owned.filter(({ heardFailure }) => heardFailure !== undefined)) {
    const isSafe = first?.move === 'commit' && !first.error && instance.born < first.began;
    if (instance.heardFailure) assert(!isSafe, `${instance} hears of a failure after a commit`);
    else {
      const lost = units.find((unit) => unit.ready <= instance.born && !isStored(world, unit));
      assert(
        !lost || asks.some(({ move }) => move === 'commit'),
        `${instance} hears of success, but ${lost} is not stored`,
      );
    }
  }
}

function innerFailuresCount({ run, place, steps, asks }: Scope): void {
  for (const inner of run.places.filter((each) => chainOf(each.parent).includes(place))) {
    const { move, began, ended } = endingOf(run, inner);
    if (move !== 'fail') continue;
    const used = run.calls.filter(
      (call) => call.id !== undefined && chainOf(call.place).includes(inner) && Number(call.ended) < began,
    );
    const reached = held(used.map(({ value }) => value));
    for (const step of steps.filter(({ instance }) => reached.has(instance) && instance.born < began)) {
      const wasAsked = asks.some((ask) => ask.began < Number(ended));
      assert(wasAsked, `${step.instance} commits after an inner scope that used it failed`);
    }
  }
}

export function commitsKeepGuarantees(run: Run, owners: ReadonlyMap<Instance, Place>): void {
  eachEndsOnce(run.world);
  for (const place of run.places.filter(({ kind }) => kind !== 'root')) {
    const scope = scopeOf(run, place, owners);
    successMeansStored(scope);
    nothingCommitsUnasked(scope);
    stepsGoInOrder(scope);
    disposersHearTheTruth(scope);
    innerFailuresCount(scope);
  }
}
