import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { committing } from './committing.ts';
import { compare, race } from './compare.ts';
import type { Run } from './play.ts';
import { scriptsInScopes } from './scripts.ts';
import { cases, patience } from './settings.ts';

/** What the cases must meet, or the comparison says little. */
const RARE = [
  /Already committed/,
  /an inner scope that used it/,
  /has committed/,
  /failed: rollback/,
  /timed out/,
  /never runs work twice/,
  /ended before its scope/,
  /without calling use/,
];

describe('random graphs whose services commit', patience, () => {
  it('commit, roll back and tell their disposers as a naive interpreter does', async () => {
    const followed: string[] = [];
    const note = ({ world }: Run) => followed.push(world.log.join('\n'));
    const settings = cases(500);
    await fc.assert(
      fc.asyncProperty(committing(), scriptsInScopes(), (graph, script) => compare(graph, script, note)),
      settings,
    );
    const share = (pattern: RegExp) => followed.filter((log) => pattern.test(log)).length / settings.numRuns;
    expect(followed.length / settings.numRuns).toBeGreaterThan(0.8);
    expect(RARE.filter((pattern) => share(pattern) === 0)).toEqual([]);
  });

  it('keep the guarantees when builds, commits and disposals race', async () => {
    const racy = true;
    await fc.assert(fc.asyncProperty(committing({ racy }), scriptsInScopes({ racy }), race), cases(400));
  });
});
