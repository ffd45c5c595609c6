import { bytes, duration, section, table, times } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { medianOf } from '../statistics.js';
import { interleave, runScript } from './processes.js';

const SIZES = [1000, 10_000];
const STEPS = ['create', 'check', 'compose', 'start'];
const LIMIT = 12;

/** How time and memory grow with ten times the definitions. */
export async function scaling({ quick, passes }) {
  const run = (size) => runScript('node', 'workers/scaling.js', [size, quick ? 1 : 3], ['--expose-gc']);
  const runs = await interleave(SIZES, quick ? 1 : 2 * passes, run);
  const rows = [];
  const verdicts = [];
  for (const step of STEPS) {
    const samples = runs.map((ofSize) => ofSize.flat().map((sample) => sample[step]));
    const cells = [
      ['time', 'ns', duration],
      ['memory', 'bytes', bytes],
    ].flatMap(([what, field, format]) => {
      const [small, large] = samples.map((ofSize) => medianOf(ofSize, field));
      const growth = large / small;
      verdicts.push(
        atMost(`10× the definitions: ${step}`, `at most ${LIMIT}× the ${what}`, growth, LIMIT, times(growth)),
      );
      return [format(small), format(large), times(growth)];
    });
    rows.push([step, ...cells]);
  }
  const text = section(
    '### Ten times the definitions',
    table(['Step', 'Time, 1,000', '10,000', 'Growth', 'Memory kept, 1,000', '10,000', 'Growth'], rows),
    '- Half of the definitions are singletons and half scoped. The process is warm and the classes are new to it. `start` includes its own check.',
  );
  return { text, verdicts };
}
