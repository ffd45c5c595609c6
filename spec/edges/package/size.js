import { ESSENTIALS, weigh } from './weigh.js';

/** Bytes, minified and gzipped: a guard against accidents, a little above what the entry weighs. */
const CEILING = 44_000;

const inKilobytes = (bytes) => `${(bytes / 1000).toFixed(2)} KB`;

const { minified, gzipped } = await weigh(ESSENTIALS, 'tenon-di');
console.log(ESSENTIALS.join(', '));
console.log(
  `${inKilobytes(minified)} minified, ${inKilobytes(gzipped)} gzipped; the ceiling is ${inKilobytes(CEILING)}.`,
);
if (gzipped > CEILING) {
  console.error(`That is ${gzipped - CEILING} bytes too many.`);
  process.exitCode = 1;
}
