import { median } from '../statistics.js';

const SLICES = 5;
const BATCH_MS = 2;

/** Runs `loop` for `ms`, in batches long enough to hide the clock, and gives the nanoseconds of one turn. */
async function runFor(loop, ms, pace) {
  const began = performance.now();
  let turns = 0;
  let now = began;
  while (now - began < ms) {
    const before = now;
    await loop(pace.batch);
    turns += pace.batch;
    now = performance.now();
    if (now - before < BATCH_MS / 2) pace.batch *= 2;
  }
  return ((now - began) * 1e6) / turns;
}

/** The nanoseconds that one turn of `loop` takes once it is warm, garbage collection included. */
export async function time(loop, { warmup, measure }) {
  // A multiple of both 8 and 40, so that every batch is whole rotations.
  const pace = { batch: 40 };
  await runFor(loop, warmup, pace);
  const slices = [];
  while (slices.length < SLICES) slices.push(await runFor(loop, measure / SLICES, pace));
  return median(slices);
}
