import assert from 'node:assert/strict';
import fc from 'fast-check';
import { createContainer } from 'tenon-di/mini';
import { it } from 'vitest';
import { type Graph, graphs, type Service } from './graphs.ts';
import { keepsGuarantees } from './guarantees.ts';
import { explained, Run, record } from './play.ts';
import { scripts } from './scripts.ts';
import { cases, patience } from './settings.ts';
import { plainNames, subject } from './subject.ts';

/** Without late reads, and with an alias of its first item in place of a list or a choice. */
function narrowed(service: Service): Service {
  const edges = service.edges.filter(({ how }) => how === 'direct');
  if (!/list|choice/.test(service.kind)) return { ...service, edges };
  return {
    ...service,
    kind: edges.length > 0 ? 'alias' : 'value',
    edges: edges.slice(0, 1),
    selector: undefined,
  };
}

const narrow = ({ services, spares }: Graph): Graph => ({
  services: services.map(narrowed),
  spares: spares.map(narrowed),
});

it('tenon-di/mini builds, fails and disposes as the main entry does, step for step', patience, async () => {
  const property = fc.asyncProperty(
    graphs({ racy: true }).map(narrow),
    scripts({ racy: true }),
    (graph, script) => {
      const runs = [
        new Run(graph, subject()),
        new Run(graph, subject({}, plainNames, createContainer as never)),
      ] as const;
      return explained(graph, runs, async () => {
        for (const run of runs) {
          for (const step of script) await run.play(step);
          await run.finish();
        }
        assert.deepEqual(record(runs[1]), record(runs[0]));
        keepsGuarantees(runs[1]);
      });
    },
  );
  await fc.assert(property, cases(200));
});
