import { bytes, duration, section, table, times } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { medianOf } from '../statistics.js';
import { interleave, runScript } from './processes.js';

// The last stays under the limit of 100,000, which `compose` would pass by adding the input.
const SIZES = [1000, 10_000, 99_000];
const STEPS = ['create', 'check', 'compose', 'start'];
const LIMIT = 12;

const MEASURES = [
  ['time', 'ns', duration],
  ['memory', 'bytes', bytes],
];
const count = (size) => size.toLocaleString('en');

/** How time and memory grow with ten times the definitions. */
export async function scaling({ quick, passes }) {
  const sizes = quick ? SIZES.slice(0, 2) : SIZES;
  const run = (size) =>
    runScript('node', 'workers/scaling.js', [size, quick || size > 10_000 ? 1 : 3], ['--expose-gc']);
  const runs = await interleave(sizes, quick ? 1 : 2 * passes, run);
  const verdicts = [];
  const rows = MEASURES.flatMap(([what, field, format]) =>
    STEPS.map((step) => {
      const medians = runs.map((ofSize) =>
        medianOf(
          ofSize.flat().map((sample) => sample[step]),
          field,
        ),
      );
      const growths = sizes.slice(1).map((size, i) => {
        const growth = ((medians[i + 1] / medians[i]) * 10 * sizes[i]) / size;
        const work = `10× the definitions, from ${count(sizes[i])}: ${step}`;
        verdicts.push(atMost(work, `at most ${LIMIT}× the ${what}`, growth, LIMIT, times(growth)));
        return times(growth);
      });
      return [`${step}, ${what}`, ...medians.map((each) => format(each)), ...growths];
    }),
  );
  const text = section(
    '### Ten times the definitions',
    table(
      ['Step', ...sizes.map(count), ...sizes.slice(0, -1).map((size) => `Growth from ${count(size)}`)],
      rows,
    ),
    '- Half of the definitions are singletons and half scoped. The process is warm and the classes are new to it. `start` includes its own check. Growth is scaled to exactly ten times the definitions.',
  );
  return { text, verdicts };
}
