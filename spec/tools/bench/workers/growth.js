// Times one of shapes.js at one size, and prints its nanoseconds.
// Usage: node spec/tools/bench/workers/growth.js <shape> <size>
import { shapes } from '../shapes.js';
import { median } from '../statistics.js';
import { clocks } from './time.js';

const PHASE_MS = 700;
const [name, size, clock = 'wall'] = process.argv.slice(2);
const now = clocks[clock];

function phase() {
  const times = [];
  for (const end = now() + PHASE_MS; now() < end; ) {
    const work = shapes[name].prepare(Number(size));
    const began = now();
    work();
    times.push((now() - began) * 1e6);
  }
  return times;
}

// Work that outlasts a phase has warmed itself up.
const warmUp = phase();
console.log(median(warmUp.length === 1 ? warmUp : phase()));
