import assert from 'node:assert/strict';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { spyOnCodegen } from '../support/codegen.ts';
import type { Graph } from './graphs.ts';
import { Host } from './host.ts';
import { hostKeepsGuarantees } from './host-guarantees.ts';
import { applications } from './hosting.ts';
import { explained } from './play.ts';
import { HOSTED, type Step, scripts } from './scripts.ts';
import { cases, HOT, patience } from './settings.ts';

let printed: unknown[] = [];

beforeEach(() => {
  vi.spyOn(console, 'error').mockImplementation((...parts) => printed.push(...parts));
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

const step = (move: Step['move'], haste = 0): Step => ({ move, place: 0, pick: 0, haste });

/** With `calmCalls`, the application first starts and takes that many calls, and nothing fails. Gives the log. */
async function live(graph: Graph, script: readonly Step[], calmCalls?: number): Promise<string> {
  const host = new Host(graph);
  const { run, tasks } = host;
  printed = [];
  await explained(graph, [run], async () => {
    run.world.calm = calmCalls !== undefined;
    await host.play(step('start'));
    for (let i = 0; i < (calmCalls ?? 0); i++) await host.play(step('call', 1));
    if (calmCalls) await run.world.settle();
    run.world.calm = false;

    for (const each of script) await host.play(each);
    await run.world.settle();
    if (host.stops.length > 0 || tasks.some(({ error }) => error))
      assert.equal(host.lifecycle.state, 'stopped', 'the application goes on');
    await run.finish();

    hostKeepsGuarantees(host);
    const reported = [...printed, ...run.calls.map(({ error }) => error)].flatMap((each) => [
      each,
      ...((each as AggregateError)?.errors ?? []),
    ]);
    for (const { service, error } of tasks)
      assert(!error || reported.includes(error), `the error of task s${service.id} is lost`);
  });
  return run.world.log.join('\n');
}

const moves = scripts({ racy: true, moves: HOSTED });

describe('random applications with handlers, workers and tasks', patience, () => {
  it('keep the guarantees when calls, starts and stops race and fail', async () => {
    const logs: string[] = [];
    const property = fc.asyncProperty(
      applications,
      moves,
      fc.constantFrom(undefined, undefined, 0),
      async (...given) => {
        logs.push(await live(...given));
      },
    );
    await fc.assert(property, cases(400));
    const rare = [
      /job .* fails COMMIT/,
      /job .* fails DISPOSED/,
      /task s\d+ throws/,
      /rollback/,
      /start .* fails.*begins/s,
      /signalled.*job .* succeeds/s,
    ];
    expect(rare.filter((pattern) => !logs.some((log) => pattern.test(log)))).toEqual([]);
  });

  it('keep them once the services of a call are compiled', async () => {
    const generated = spyOnCodegen();
    await fc.assert(
      fc.asyncProperty(applications, moves, async (graph, script) => void (await live(graph, script, HOT))),
      cases(30),
    );
    expect(generated).toHaveBeenCalled();
  });
});
