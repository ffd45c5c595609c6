// Times create, check, compose and start on one size of application, and weighs what each keeps.
// Usage: node --expose-gc spec/tools/bench/workers/scaling.js <definitions> [samples]
import assert from 'node:assert/strict';
import { check, compose, createContainer, has, resolve, start } from 'tenon-di';
import { loadApp, writeApp } from '../app/files.js';
import { configurations, definitionsOf } from '../libraries/tenon.js';
import { sized } from '../workloads.js';
import { heap } from './heap.js';

const WARMUP_DEFINITIONS = 10_000;
const [size, samples = 1] = process.argv.slice(2).map(Number);

const { shape } = sized(size);
const url = writeApp(shape, configurations.defaults);
let loads = 0;
// New classes every time, because a signature is read only once.
const freshApp = () => loadApp(`${url}?${loads++}`);

async function steps(measure) {
  const app = await freshApp();
  const [create, container] = await measure(() => createContainer(definitionsOf(app, shape)));
  const [composing, host] = await measure(() => compose(createContainer(), { module: container }));
  const [checking, problems] = await measure(() => check(container));
  const other = await freshApp();
  const unchecked = createContainer(definitionsOf(other, shape));
  const [starting] = await measure(() => start(unchecked));

  // These also keep everything alive until the last step has been weighed.
  assert.deepEqual(problems, []);
  assert(has(host, `module.${app.routes[0].key}`) && has(container, app.routes[0].key));
  for (const { key, Class } of other.singletons) assert(resolve(unchecked, key) instanceof Class);
  return { create, check: checking, compose: composing, start: starting };
}

async function timeAndWeigh(step) {
  const before = heap();
  const began = performance.now();
  const result = await step();
  const ns = (performance.now() - began) * 1e6;
  return [{ ns, bytes: heap() - before }, result];
}

// Both sizes warm up on the same amount of work. Otherwise the smaller would pay for the JIT and flatter the ratio.
for (let done = 0; done < WARMUP_DEFINITIONS; done += size) await steps(async (step) => [null, await step()]);
const results = [];
while (results.length < samples) results.push(await steps(timeAndWeigh));
console.log(JSON.stringify(results));
