import assert from 'node:assert/strict';
import fc from 'fast-check';
import { describe, it } from 'vitest';
import { compare, race } from './compare.ts';
import { graphs } from './graphs.ts';
import { explained, Run } from './play.ts';
import { allProblems, refusalsOf } from './rules.ts';
import { STARTS, scripts } from './scripts.ts';
import { cases, patience } from './settings.ts';
import { define, plainNames, subject } from './subject.ts';
import { tenon } from './tenon.ts';
import { World } from './world.ts';

describe('random graphs under random moves', patience, () => {
  it('give the instances, errors and disposals that a naive interpreter gives', async () => {
    await fc.assert(fc.asyncProperty(graphs(), scripts(), compare), cases(400));
  });

  it('keep the guarantees when builds, scopes, children and disposals race', async () => {
    await fc.assert(fc.asyncProperty(graphs({ racy: true }), scripts({ racy: true }), race), cases(250));
  });

  it('keep the guarantees when starts fail, are aborted and are tried again', async () => {
    const singletons = graphs({ racy: true, shared: true, size: [1, 6] });
    await fc.assert(fc.asyncProperty(singletons, scripts({ racy: true, moves: STARTS }), race), cases(250));
  });
});

describe('wrongly wired graphs', patience, () => {
  const miswired = graphs({ miswired: true });

  it('are refused with the predicted code before any constructor runs', async () => {
    const moves = fc.array(
      fc.tuple(fc.constantFrom('resolve', 'resolveAsync', 'start'), fc.nat(3), fc.nat(8)),
    );
    const property = fc.asyncProperty(miswired, moves, (graph, script) => {
      const run = new Run(graph, subject());
      return explained(graph, [run], async () => {
        run.move({ move: 'scope', place: 0, pick: 0 });
        run.move({ move: 'tenant', place: 1, pick: 0 });
        run.move({ move: 'scope', place: 0, pick: 0 });
        run.world.calm = true;
        for (const [move, place, pick] of script) {
          const before = run.world.calls.length;
          await run.play({ move, place, pick, haste: 0 });
          const { id, error, place: at } = run.calls.at(-1) as Run['calls'][number];
          const codes = id === undefined ? allProblems(run.root) : refusalsOf(id, at);
          const ran = run.world.calls.length > before;
          if (codes.length > 0) assert(codes.includes(error?.code as string) && !ran, `expected ${codes}`);
          else assert(!error || ran, 'sound wiring is refused');
        }
      });
    });
    await fc.assert(property, cases(200));
  });

  it('have every kind of problem listed by check', () => {
    const property = fc.property(miswired, ({ services }) => {
      const world = new World();
      const container = tenon.createContainer(
        Object.fromEntries(services.map((each) => [plainNames(each.id), define(each, world, plainNames)])),
      );
      const codes = (tenon.check(container) as { code: string }[]).map(({ code }) => code);
      const table = new Map(services.map((each) => [each.id, each]));
      assert.deepEqual([...new Set(codes)].sort(), allProblems({ kind: 'root', table, defines: services }));
      assert.equal(world.calls.length, 0);
    });
    fc.assert(property, cases(200));
  });
});
