import { readFileSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';
import { expect, it } from 'vitest';
import { bodiesIn, verdictOnBody } from './body-oracle.ts';
import { samplesIn, verdictOn } from './oracle.ts';

const everything = Boolean(process.env.TENON_LONG);
const cwd = fileURLToPath(new URL('../../node_modules', import.meta.url));

function chooseFiles(): string[] {
  const files = globSync('**/*.{js,cjs,mjs}', { cwd, absolute: true }).sort();
  if (everything) return files;
  const small = files.filter((file) => statSync(file).size < 200_000);
  const stride = Math.ceil(small.length / 400);
  return small.filter((_, index) => index % stride === 0);
}

it('agrees with acorn on the functions and classes of installed packages', { timeout: 600_000 }, () => {
  const counts = { files: 0, classes: 0, right: 0, cannotTell: 0, wrong: 0 };
  const misread: string[] = [];
  for (const file of chooseFiles()) {
    counts.files++;
    for (const sample of samplesIn(readFileSync(file, 'utf8'))) {
      const verdict = verdictOn(sample);
      counts[verdict]++;
      if (/^class[\s{]/.test(sample.source)) counts.classes++;
      if (verdict === 'wrong') misread.push(`${file}: ${sample.source.slice(0, 200)}`);
    }
  }
  if (everything) console.log(counts);
  expect(misread).toEqual([]);
  expect(counts.right).toBeGreaterThan(1000);
  expect(counts.classes).toBeGreaterThan(50);
  expect(counts.cannotTell).toBeLessThan(counts.right / 500);
});

it('agrees with acorn on what their bodies do with a parameter', { timeout: 3_600_000 }, () => {
  const counts = { right: 0, cautious: 0, cannotTell: 0, wrong: 0 };
  const misread: string[] = [];
  for (const file of chooseFiles()) {
    for (const sample of bodiesIn(readFileSync(file, 'utf8'))) {
      const verdict = verdictOnBody(sample);
      counts[verdict]++;
      if (verdict === 'wrong') misread.push(`${file}: ${sample.source.slice(0, 200)}`);
    }
  }
  if (everything) console.log(counts);
  expect(misread).toEqual([]);
  expect(counts.right).toBeGreaterThan(500);
  expect(counts.cautious + counts.cannotTell).toBeLessThan(counts.right / 10);
});
