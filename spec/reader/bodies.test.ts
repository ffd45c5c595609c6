import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bodiesIn, verdictOnBody } from './body-oracle.ts';
import { bodies } from './body-programs.ts';
import { fragment, mutated } from './programs.ts';

const numRuns = process.env.TENON_LONG ? 20_000 : 400;
const seed = Number(process.env.TENON_SEED ?? 20);

function compare(programs) {
  const counts = { right: 0, cautious: 0, cannotTell: 0, wrong: 0 };
  for (const program of fc.sample(programs, { seed, numRuns })) {
    for (const sample of bodiesIn(program)) {
      const verdict = verdictOnBody(sample);
      expect(verdict, sample.source).not.toBe('wrong');
      counts[verdict]++;
    }
  }
  return counts;
}

describe('the body reader, against acorn', () => {
  it('reads generated functions rightly, and is seldom more careful than it need be', () => {
    const { right, cautious, cannotTell } = compare(bodies);
    expect(right).toBeGreaterThan(numRuns);
    expect(cautious + cannotTell).toBeLessThan(right / 20);
  });

  it('is never wrong about a mutated program that still parses', () => {
    expect(
      compare(mutated(bodies, fc.oneof(fragment, fc.constantFrom('', '\n', 'o', '?')))).right,
    ).toBeGreaterThan(numRuns / 10);
  });
});
