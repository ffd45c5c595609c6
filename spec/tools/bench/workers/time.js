import process from 'node:process';
import { median } from '../statistics.js';

const SLICES = 5;
const BATCH_MS = 1;
const WARMUP_SLICE_MS = 50;

function cpuMs() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** CPU time counts every thread, and is steadier on a busy machine. */
export const clocks = { wall: () => performance.now(), cpu: cpuMs };

/** Times `loop`, in batches long enough to hide the clock. */
export function stopwatch(loop, clock = clocks.wall) {
  // A multiple of both 8 and 40, so that every batch is whole rotations.
  let batch = 40;

  async function runFor(ms) {
    const began = clock();
    let turns = 0;
    let now = began;
    while (now - began < ms) {
      const before = now;
      await loop(batch);
      turns += batch;
      now = clock();
      if (now - before < BATCH_MS / 2) batch *= 2;
    }
    return ((now - began) * 1e6) / turns;
  }

  return {
    /** Lasts `ms` on both clocks, so a busy machine does not cut it short, and then for as long as the loop gains speed. */
    async warmUp(ms) {
      const [wall, cpu] = [performance.now(), cpuMs()];
      let best = Infinity;
      let steady = 0;
      while (steady < 3 || Math.min(performance.now() - wall, cpuMs() - cpu) < ms) {
        const ns = await runFor(WARMUP_SLICE_MS);
        steady = ns < best * 0.9 ? 0 : steady + 1;
        best = Math.min(best, ns);
      }
    },

    /** The nanoseconds of one turn, garbage collection included. */
    async sample(ms) {
      const slices = [];
      while (slices.length < SLICES) slices.push(await runFor(ms / SLICES));
      return median(slices);
    },
  };
}
