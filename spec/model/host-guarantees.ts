// What must hold of the handlers and tasks of an application that has stopped.
import assert from 'node:assert/strict';
import { commitOf, eachEndsOnce, isStored } from './commit-guarantees.ts';
import { isBuilt, type Service } from './graphs.ts';
import { eachIsDisposedOnce, everyCallEnds } from './guarantees.ts';
import type { Host, Job } from './host.ts';
import { isDisposable, leadsTo } from './rules.ts';
import { isEnding } from './scripts.ts';
import { held, type Instance, instancesIn } from './world.ts';

const isSingleton = ({ service }: Instance): boolean => isBuilt(service) && service.lifetime === 'singleton';

/** What the scope of a call built for the handler's function. */
const ownedBy = ({ runs }: Job): Instance[] => [
  ...held(runs, (each) => isBuilt(each.service) && !isSingleton(each)),
];

const isRefused = ({ error, runs }: Job): boolean => error?.code === 'DISPOSED' && runs.length === 0;

function callsAreWhole({ jobs, run: { world } }: Host): void {
  const seen = new Set<Instance>();
  const mayBeStored = new Set<Instance>();
  for (const [i, job] of jobs.entries()) {
    const { runs, body, ended, error } = job;
    assert(ended, `job ${i} hangs`);
    assert(runs.length <= 1, `job ${i} runs twice`);
    const owned = ownedBy(job);
    const units = owned.filter(({ service }) => service.commit);
    const isWhole = !!body?.value && units.every((unit) => isStored(world, unit, ended));
    if (body?.value) for (const unit of units) mayBeStored.add(unit);

    if (!error) assert(isWhole && job.value === body?.value, `job ${i} succeeds, but is not stored`);
    else if (body?.error) assert(error === body.error, `job ${i} hides its error`);
    else if (body && error.code !== 'COMMIT') {
      // A queue would run the job again, so a disposer must not fail one that is stored.
      assert(error instanceof AggregateError && units.length === 0, `job ${i} fails, and not for its commit`);
    }

    for (const each of owned) {
      assert(!seen.has(each), `two jobs share ${each}`);
      seen.add(each);
      assert(!isDisposable(each.service) || each.gone < ended, `job ${i} ends before ${each} is disposed`);
      const failed = !body?.value || error?.code === 'COMMIT';
      assert((each.heardFailure ?? failed) === failed, `${each} hears the wrong outcome of job ${i}`);
    }
  }
  for (const each of world.instances)
    assert(!commitOf(world, each) || mayBeStored.has(each), `${each} commits for a job that failed`);
}

function handlersServeTheirDependants({ jobs }: Host): void {
  for (const [i, job] of jobs.entries()) {
    // A start that is being taken back hands out none of its singletons.
    if (job.error?.message.includes('start failed and is still cleaning up')) continue;
    assert(!(job.isOwed && isRefused(job)), `job ${i} is refused`);
  }
}

/** Even a singleton with `eager: false` is ready before the first call. */
function handlersStartAfterTheirSingletons({ jobs, run }: Host): void {
  if (run.calls.some(({ move, error }) => move === 'start' && error)) return;
  for (const [i, { service, runs, began }] of jobs.entries()) {
    const named = runs
      .flat()
      .filter((_, at) => isBuilt(run.root.table.get(service.edges[at]?.to as number) as Service));
    for (const each of instancesIn(named).filter(isSingleton))
      assert(each.ready < began, `job ${i} begins before ${each} is ready`);
  }
}

function callsEndBeforeTheirSingletons({ jobs, run }: Host): void {
  const singletons = run.world.instances.filter(isSingleton);
  for (const [i, job] of jobs.entries()) {
    if (isRefused(job)) continue;
    const given = held(job.runs);
    for (const each of singletons.filter(({ disposals }) => Number(disposals[0]) < Number(job.ended))) {
      const isNeeded =
        Number(each.disposals[0]) > job.began && leadsTo(run.root, job.service, each.service, /direct/);
      assert(!given.has(each) && !isNeeded, `${each} is disposed before job ${i} ends`);
    }
  }
}

/** The first call of `dispose` or `stop`, or the first task to throw. */
function causeOfStop({ run, stops, tasks }: Host) {
  const causes = [
    ...run.calls
      .filter(({ move }) => isEnding(move))
      .map(({ move, began }) => ({ began, failed: move === 'fail' })),
    ...stops,
    ...tasks.filter(({ error }) => error).map(({ ended }) => ({ began: Number(ended), failed: true })),
  ];
  return causes.reduce((first, each) => (each.began < first.began ? each : first));
}

function tasksBeginAfterTheStart(host: Host): void {
  const { run, tasks } = host;
  const started = run.calls.filter(({ move, error }) => move === 'start' && !error);
  const eager = [...run.root.table.values()].filter(({ role }) => role === 'worker');
  for (const service of [...run.root.table.values()].filter(({ role }) => role === 'task')) {
    const runs = tasks.filter((task) => task.service === service);
    const isDue = started.some(({ ended }) => Number(ended) < causeOfStop(host).began);
    assert(isDue ? runs.length === 1 : runs.length <= 1, `task s${service.id} begins ${runs.length} times`);
  }
  for (const { service, began } of tasks) {
    const isUp = (each: Instance) => each.ready < began && !(Number(each.disposals[0]) < began);
    assert(
      started.some((start) => start.began < began),
      `task s${service.id} begins, but no start succeeds`,
    );
    for (const worker of eager) {
      const isThere = run.world.instances.some((each) => each.service === worker && isUp(each));
      assert(isThere, `task s${service.id} begins without s${worker.id}`);
    }
  }
}

function tasksEndBeforeTheirDependencies(host: Host): void {
  const { run, tasks } = host;
  const stop = causeOfStop(host);
  const disposals = run.world.instances.filter(isSingleton).flatMap((each) => each.disposals);
  for (const { service, given, began, signalled, ended } of tasks) {
    const name = `task s${service.id}`;
    assert(signalled && ended, `${name} is never told, or hangs`);
    assert(stop.began < signalled, `${name} is signalled while the application runs`);
    assert(
      !disposals.some((at) => began < at && at < signalled),
      `a disposer runs before ${name} is signalled`,
    );
    for (const each of held(given))
      assert(!(Number(each.disposals[0]) < ended), `${each} is disposed before ${name} ends`);
  }
}

/** Once the application is up, every singleton hears why it stops. */
function singletonsHearTheCause(host: Host): void {
  const { run, stops, tasks } = host;
  const stop = causeOfStop(host);
  const ends = [...stops, ...run.calls.filter(({ move }) => isEnding(move))];
  // The error of a task takes a few microtasks to arrive, and another cause may overtake it.
  const isClose =
    tasks.some(({ error }) => error) && ends.some(({ began }) => !run.wasQuietBetween(stop.began, began));
  if (
    isClose ||
    !run.calls.some(({ move, error, ended }) => move === 'start' && !error && Number(ended) < stop.began)
  )
    return;
  for (const each of run.world.instances.filter(isSingleton)) {
    if (Number(each.disposals[0]) > stop.began)
      assert((each.heardFailure ?? stop.failed) === stop.failed, `${each} hears the wrong outcome`);
  }
}

function disposeWaitsForAll({ run, jobs, tasks }: Host): void {
  const { ended } = run.calls.find(({ move }) => isEnding(move)) ?? {};
  for (const each of [...jobs.filter((job) => !isRefused(job)), ...tasks])
    assert(Number(each.ended) < Number(ended), `dispose ends before the work of s${each.service.id}`);
}

export function hostKeepsGuarantees(host: Host): void {
  everyCallEnds(host.run);
  eachIsDisposedOnce(host.run);
  eachEndsOnce(host.run.world);
  callsAreWhole(host);
  handlersServeTheirDependants(host);
  handlersStartAfterTheirSingletons(host);
  callsEndBeforeTheirSingletons(host);
  tasksBeginAfterTheStart(host);
  tasksEndBeforeTheirDependencies(host);
  singletonsHearTheCause(host);
  disposeWaitsForAll(host);
}
