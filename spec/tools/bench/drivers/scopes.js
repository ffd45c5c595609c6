import { bytes, duration, section, table, times, whole } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { medianOf } from '../statistics.js';
import { interleave, runScript, startScript } from './processes.js';

const SIZES = [100, 1000, 10_000];
const BYTES = 300;
/** How far apart two processes that do the same work may be. */
const UNCHANGED = 1.2;

/** The memory and the time of a scope, by the number of definitions. */
export async function scopes({ rounds, warmup, measure }) {
  const workers = [];
  const weights = [];
  for (const size of SIZES) {
    weights.push(await runScript('node', 'workers/scopes.js', [size], ['--expose-gc']));
    workers.push(await startScript('node', 'workers/scopes.js', [size, warmup, measure], ['--expose-gc']));
  }
  const samples = await interleave(workers, rounds);
  for (const worker of workers) await worker.stop();

  const rows = SIZES.map((size, at) => ({
    size: whole(size),
    weight: weights[at],
    empty: medianOf(samples[at], 'emptyNs'),
    request: medianOf(samples[at], 'requestNs'),
  }));
  const [least, middle, most] = rows;
  const unchanged = (what, field) => {
    const growth = most[field] / middle[field];
    return atMost(
      `10× the definitions: ${what}`,
      `unchanged (at most ${UNCHANGED}×)`,
      growth,
      UNCHANGED,
      times(growth),
    );
  };
  const light = ({ size, weight }) =>
    atMost(
      `open scope, ${size} definitions`,
      `under ${BYTES} bytes`,
      Math.round(weight),
      BYTES - 1,
      bytes(weight),
    );
  return {
    text: section(
      "### A scope's cost",
      table(
        ['Definitions', 'Open scope', 'Open and dispose', 'Request'],
        rows.map(({ size, weight, empty, request }) => [
          size,
          bytes(weight),
          duration(empty),
          duration(request),
        ]),
      ),
      '- Half of the definitions are scoped, and each has been resolved before. An open scope has one input and has resolved nothing.',
    ),
    verdicts: [
      unchanged('an empty scope', 'empty'),
      unchanged('a request', 'request'),
      light(least),
      light(most),
    ],
  };
}
