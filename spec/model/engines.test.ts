import assert from 'node:assert/strict';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { spyOnCodegen } from '../support/codegen.ts';
import { committing } from './committing.ts';
import { type Edge, type Graph, graphs } from './graphs.ts';
import { awkwardKeys } from './keys.ts';
import { explained, Run, record } from './play.ts';
import { type Step, scripts, scriptsInScopes } from './scripts.ts';
import { cases, HOT, patience } from './settings.ts';
import { subject } from './subject.ts';

let sources: string[] = [];
let refused: unknown[] = [];
/** How often generated code has run. */
let entered = 0;

beforeEach(() => {
  [sources, refused, entered] = [[], [], 0];
  const counting =
    (make: (...constants: unknown[]) => () => unknown) =>
    (...constants: unknown[]) =>
      new Proxy(make(...constants), {
        apply(generated, self, args) {
          entered++;
          return Reflect.apply(generated, self, args);
        },
      });
  spyOnCodegen((original, args) => {
    sources.push(args.at(-1));
    try {
      return counting(Reflect.construct(original, args) as never);
    } catch (error) {
      // tenon would take this for a security policy, and hide it by falling back.
      refused.push(error);
      throw error;
    }
  });
});

afterEach(() => void vi.unstubAllGlobals());

interface WarmUp {
  /** Around `HOT`, so that some services turn hot in the middle of the script. */
  readonly rounds: number;
  readonly picks: readonly number[];
  /** Whether the rounds go without failures and delays. With them, some singletons are compiled in unbuilt. */
  readonly calm: boolean;
}

async function warm(run: Run, { rounds, picks, calm }: WarmUp): Promise<void> {
  run.move({ move: 'tenant', place: 0, pick: 0 });
  const tenant = run.places.at(-1);
  run.world.calm = calm;
  for (let round = 0; round < rounds; round++) {
    run.move({ move: 'scope', place: 0, pick: 0 }, tenant);
    for (const pick of picks) run.move({ move: 'resolveAsync', place: 0, pick });
    run.move({ move: 'dispose', place: 0, pick: 0 });
    run.places.pop();
  }
  await run.world.settle();
  run.world.calm = false;
  for (let i = 0; i < 3; i++) run.move({ move: 'scope', place: 0, pick: 0 }, tenant);
}

/** Gives how many cases ran generated code after their warm-up. */
async function compareEngines(
  wirings: fc.Arbitrary<Graph>,
  runs: number,
  moves = scripts({ racy: true }),
): Promise<number> {
  let compiled = 0;

  async function compare(graph: Graph, names: (string | symbol)[], warmUp: WarmUp, script: Step[]) {
    const engines = [false, true].map(
      (codegen) =>
        new Run(
          graph,
          subject({ codegen }, (id) => names[id] as string),
        ),
    );
    await explained(graph, engines, async () => {
      for (const [codegen, run] of engines.entries()) {
        const generated = sources.length;
        await warm(run, warmUp);
        const before = entered;
        for (const step of script) await run.play({ ...step, pick: step.pick % 9 });
        await run.finish();
        if (!codegen) assert.equal(sources.length, generated, 'codegen: false generates code');
        else if (entered > before) compiled++;
      }
      assert.deepEqual(refused, []);
      assert.deepEqual(record(engines[1] as Run), record(engines[0] as Run));
    });
  }

  const warmUps = fc.record({
    rounds: fc.integer({ min: HOT - 2, max: HOT + 3 }),
    picks: fc.uniqueArray(fc.nat(5), { minLength: 2, maxLength: 3 }),
    calm: fc.constantFrom(true, true, true, false),
  });
  const settings = cases(runs);
  await fc.assert(fc.asyncProperty(wirings, awkwardKeys(70), warmUps, moves, compare), settings);
  return compiled / settings.numRuns;
}

/** Has each service need the one below it, and most be scoped, so that the topmost is built with all the rest. */
const asTower = ({ services }: Graph): Graph => ({
  spares: [],
  services: services.map((service) => {
    const { id, edges, kind, lifetime } = service;
    const below: Edge[] = id > 0 ? [{ to: id - 1, how: 'direct', when: 'first' }] : [];
    return {
      ...service,
      kind: kind === 'class' ? kind : 'function',
      lifetime: lifetime === 'transient' && id % 2 === 0 ? lifetime : 'scoped',
      edges: [...edges.filter(({ to, how }) => how === 'direct' && to !== id - 1), ...below],
      selector: undefined,
      inits: [],
      // With so many services, something would fail in every build.
      builds: id % 6 === 0 ? service.builds : ['ok'],
    };
  }),
});

describe('the closures and the compiled code', patience, () => {
  it('agree on graphs of every kind of definition', async () => {
    expect(await compareEngines(graphs({ racy: true, size: [3, 9] }), 30)).toBeGreaterThan(0.05);
  });

  it('agree on trees of scoped and transient services, whatever their keys', async () => {
    expect(await compareEngines(graphs({ racy: true, plain: true, size: [4, 10] }), 30)).toBeGreaterThan(0.3);
    expect(sources.some((source) => source.includes('\\n'))).toBe(true);
  });

  it('agree on what commits, what rolls back and what the disposers hear', async () => {
    const wirings = committing({ racy: true, plain: true, size: [3, 7] });
    expect(await compareEngines(wirings, 30, scriptsInScopes({ racy: true }))).toBeGreaterThan(0.3);
  });

  it('agree on graphs too large for one generated function', async () => {
    expect(await compareEngines(graphs({ plain: true, size: [45, 64] }).map(asTower), 5)).toBeGreaterThan(0);
  });
});
