// Measures one library on one workload, and prints the result as JSON. `run.js --help` shows how to profile it.
import { parseArgs } from 'node:util';
import { loadApp, writeApp } from './app/files.js';
import { verify } from './app/verify.js';
import { libraries, loadLibrary } from './libraries/index.js';
import { loops, results } from './workers/loops.js';
import { serve } from './workers/serve.js';
import { clocks, stopwatch } from './workers/time.js';
import { workloads } from './workloads.js';

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    configuration: { type: 'string' },
    app: { type: 'string' },
    clock: { type: 'string', default: 'wall' },
    serve: { type: 'boolean' },
    warmup: { type: 'string', default: '1000' },
    measure: { type: 'string', default: '3000' },
  },
});
const [name, id] = positionals;
if (!Object.hasOwn(workloads, name) || !Object.hasOwn(libraries, id)) {
  throw new Error(
    `Usage: worker.js <${Object.keys(workloads).join('|')}> <${Object.keys(libraries).join('|')}>`,
  );
}
const workload = workloads[name];
const now = clocks[values.clock];

const beforeImport = now();
const { configurations } = await loadLibrary(id, name);
const importNs = (now() - beforeImport) * 1e6;

const [, configuration] = configurations.find(([one]) => one === (values.configuration ?? one)) ?? [];
if (!configuration)
  throw new Error(
    `${id} has these configurations for ${name}: ${configurations.map(([one]) => one).join('; ') || 'none'}`,
  );
const shape = { ...workload.shape, ...configuration.shape };
const app = await loadApp(values.app ?? writeApp(shape, configuration));

const beforeCreate = now();
const subject = configuration.create(app, shape);
for (const service of app.singletons) results[service.index & 63] = subject.resolve(service);
const coldNs = (now() - beforeCreate) * 1e6;

let sample = () => ({ ns: coldNs, withImportNs: coldNs + importNs });
if (workload.loop) {
  const watch = stopwatch(loops[workload.loop](app, subject), now);
  await watch.warmUp(Number(values.warmup));
  sample = async () => ({ ns: await watch.sample(Number(values.measure)) });
}
if (values.serve) await serve(sample);
else console.log(JSON.stringify(await sample()));

// Last, so that it checks the code that was timed: an engine may change once it is hot.
await verify(app, subject, { shape });
