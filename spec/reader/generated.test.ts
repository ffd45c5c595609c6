import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readSource } from '../../lib/reader/signature/source.ts';
import { samplesIn, verdictOn } from './oracle.ts';
import { classes, fragment, functions, mutated } from './programs.ts';

const numRuns = process.env.TENON_LONG ? 40_000 : 1500;
const seed = 20;

const mutants = mutated(fc.oneof(functions, classes), fragment);

/** Fails on a wrong reading, and counts the others. */
function compare(programs: fc.Arbitrary<string>) {
  const counts = { right: 0, cannotTell: 0, wrong: 0 };
  const neverWrong = fc.property(programs, (program) => {
    for (const sample of samplesIn(program)) {
      const verdict = verdictOn(sample);
      if (verdict === 'wrong') expect(readSource(sample.source), sample.source).toEqual(sample.expected);
      counts[verdict]++;
    }
  });
  fc.assert(neverWrong, { seed, numRuns });
  return counts;
}

describe('the signature reader, against acorn', () => {
  it.each([
    ['functions', functions],
    ['classes', classes],
  ])('reads generated %s rightly, and seldom gives up', (_, programs) => {
    const { right, cannotTell } = compare(programs);
    expect(right).toBeGreaterThan(numRuns);
    expect(cannotTell).toBeLessThan(right / 50);
  });

  it('is never wrong about a mutated program that still parses', () => {
    expect(compare(mutants).right).toBeGreaterThan(numRuns / 10);
  });
});

describe('the signature reader, on text that is not a program', () => {
  it('ends with an answer or with none', () => {
    const noise = fc.array(fragment, { size: 'medium' }).map((pieces) => pieces.join(''));
    const texts = fc.oneof(
      mutants.map((text) => text.slice(1)),
      noise,
      fc.string({ unit: 'binary' }),
    );
    const answers = fc.property(texts, (text) => {
      const reading = readSource(text);
      return reading === undefined || reading === 'inherited' || reading.every((each) => 'kind' in each);
    });
    fc.assert(answers, { seed, numRuns });
  });
});
