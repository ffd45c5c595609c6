import { ESSENTIALS, weigh } from './weigh.js';

/** Bytes, minified and gzipped. The first is a promise; the second only guards against growth. */
const CEILINGS = { 'tenon-di/mini': 16_000, 'tenon-di': 26_000 };

const inKilobytes = (bytes) => `${(bytes / 1000).toFixed(2)} KB`;

console.log(ESSENTIALS.join(', '));
for (const [entry, ceiling] of Object.entries(CEILINGS)) {
  const { minified, gzipped } = await weigh(ESSENTIALS, entry);
  console.log(
    `${entry}: ${inKilobytes(minified)} minified, ${inKilobytes(gzipped)} gzipped; the ceiling is ${inKilobytes(ceiling)}.`,
  );
  if (gzipped > ceiling) {
    console.error(`That is ${gzipped - ceiling} bytes too many.`);
    process.exitCode = 1;
  }
}
