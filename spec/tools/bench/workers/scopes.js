// What a scope costs in an application of one size: its bytes while open or, given durations, its time.
// Usage: node --expose-gc spec/tools/bench/workers/scopes.js <definitions> [warmup measure]
import { loadApp, writeApp } from '../app/files.js';
import { verify } from '../app/verify.js';
import { configurations } from '../libraries/tenon.js';
import { sized } from '../workloads.js';
import { heap } from './heap.js';
import { loops } from './loops.js';
import { serve } from './serve.js';
import { stopwatch } from './time.js';

const OPEN_SCOPES = 50_000;
const [size, warmup, measure] = process.argv.slice(2).map(Number);

const workload = sized(size);
const app = await loadApp(writeApp(workload.shape, configurations.defaults));
const subject = configurations.defaults.create(app, workload.shape);
// Every scoped service is planned before a scope is measured, so that each has its place in one.
for (const route of app.routes) subject.get(subject.open({ id: 0 }), route);

async function bytesPerScope() {
  const input = { id: 0 };
  const scopes = new Array(OPEN_SCOPES).fill(null);
  const before = heap();
  for (let at = 0; at < OPEN_SCOPES; at++) scopes[at] = subject.open(input);
  const bytes = (heap() - before) / OPEN_SCOPES;
  await Promise.all(scopes.map(subject.close));
  return bytes;
}

async function serveTimes() {
  const empty = stopwatch(loops.emptyScopes(app, subject));
  const request = stopwatch(loops.requests(app, subject));
  await request.warmUp(warmup);
  await empty.warmUp(warmup / 2);
  await serve(async () => ({
    emptyNs: await empty.sample(measure),
    requestNs: await request.sample(measure),
  }));
  await verify(app, subject, workload);
}

// Never both in one process: after so many scopes have survived, the engine allocates new ones as long-lived.
if (warmup === undefined) console.log(await bytesPerScope());
else await serveTimes();
