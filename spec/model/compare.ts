// The two ways to judge a script: beside the reference interpreter, and by the guarantees alone.
import assert from 'node:assert/strict';
import type { Graph } from './graphs.ts';
import { keepsGuarantees, recovers } from './guarantees.ts';
import { explained, Run } from './play.ts';
import { reference } from './reference.ts';
import { isEnding, type Step } from './scripts.ts';
import { subject } from './subject.ts';
import { Instance } from './world.ts';

/** How many failed disposers and rollbacks an error reports. */
const leaks = (error: Error & { suppressed?: unknown }): string =>
  ` with ${((error.suppressed ?? error) as AggregateError).errors?.length ?? 0}`;

/** All that callers can see, with instances numbered by where they are met and not by when they were made. */
function picture(run: Run): string[] {
  const visible = run.visible();
  const show = (value: unknown): string =>
    value instanceof Instance
      ? `s${value.service.id}@${visible.indexOf(value)}`
      : `[${(value as [])?.map(show) ?? ''}]`;
  // A read that finds no scope is NO_SCOPE or CAPTIVE, by who reads.
  const failure = (code = 'BUILD') => code.replace('NO_SCOPE', 'CAPTIVE');
  return [
    ...run.calls.map(({ ended, error, value, move, place }) =>
      ended
        ? error
          ? failure(error.code) + (isEnding(move) && place.parent ? leaks(error) : '')
          : show(value)
        : 'pending',
    ),
    ...visible.map(
      (each) =>
        `${show(each)} has ${each.got.map(([, value]) => show(value))}, disposed ${each.disposals.length}, failed ${each.heardFailure}`,
    ),
  ];
}

/** The services whose user code ran since the log was `since` long. */
const activity = ({ world }: Run, since: number): string[] =>
  world.log
    .slice(since)
    .flatMap((line) => /^(call|init|dispose|commit|rollback) s\d+/.exec(line)?.[0] ?? [])
    .sort();

/** Which of two builds that wake together ends first is left open, and the order of commits follows from it. */
const buildOrder = ({ world }: Run): string => `${world.committers.map(({ id }) => id)}`;

/** `seen` is given tenon's run, if the reference interpreter could follow that to its end. */
export async function compare(
  graph: Graph,
  script: readonly Step[],
  seen?: (run: Run) => void,
): Promise<void> {
  const runs = [new Run(graph, subject()), new Run(graph, reference)] as const;
  const [actual, expected] = runs;

  async function both(act: (run: Run) => Promise<void>): Promise<void> {
    const marks = runs.map(({ world }) => world.log.length);
    for (const run of runs) await act(run);
    const orders = runs.map(buildOrder);
    if (orders[0] !== orders[1] && orders[0]?.length === orders[1]?.length) expected.world.undecided = true;
    if (expected.world.undecided) return;
    assert.deepEqual(picture(actual), picture(expected));
    // How far a failing start gets before it gives up is left open.
    if (expected.calls.at(-1)?.move === 'start' && expected.calls.at(-1)?.error) return;
    assert.deepEqual(...(runs.map((run, i) => activity(run, marks[i] as number)) as [unknown, unknown]));
  }

  await explained(graph, runs, async () => {
    for (const step of script) {
      if (step.move !== 'start') await both((run) => run.play(step));
      else {
        await both((run) => run.world.settle());
        await both((run) => run.play(step, run.root).then(() => run.world.settle()));
      }
    }
    await both((run) => run.finish());
    keepsGuarantees(actual);
    if (!expected.world.undecided) seen?.(actual);
  });
}

export function race(graph: Graph, script: readonly Step[]): Promise<void> {
  const run = new Run(graph, subject());
  return explained(graph, [run], async () => {
    for (const step of script) await run.play(step);
    await recovers(run);
    await run.finish();
    keepsGuarantees(run);
  });
}
