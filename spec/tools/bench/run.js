import { compare } from './drivers/compare.js';
import { express } from './drivers/express.js';
import { growth } from './drivers/growth.js';
import { runtimes, versionOf } from './drivers/processes.js';
import { scaling } from './drivers/scaling.js';
import { scopes } from './drivers/scopes.js';
import { editor } from './editor/driver.js';
import { readOptions } from './options.js';
import { comparison } from './report/comparison.js';
import { section } from './report/format.js';
import { setting } from './report/setting.js';
import { summary } from './report/summary.js';
import { speedTargets, targets } from './report/targets.js';
import { workloads } from './workloads.js';

const nodeOnly = { scaling, growth, scopes, express, editor };

const options = readOptions();
console.log(setting(options));

const byRuntime = {};
for (const runtime of options.runtimes) {
  console.log(section(`## ${runtimes[runtime].title} ${await versionOf(runtime)}`));
  const comparisons = {};
  const others = [];
  for (const name of options.workloads) {
    if (name in workloads) {
      comparisons[name] = await compare(name, runtime, options);
      if (comparisons[name].rows.length > 0)
        console.log(comparison(workloads[name].title, comparisons[name]));
    } else if (runtime === 'node') {
      const { text, verdicts } = await nodeOnly[name](options);
      console.log(text);
      others.push(...verdicts);
    }
  }
  const verdicts = [...speedTargets(comparisons), ...others];
  if (verdicts.length > 0) console.log(targets(verdicts));
  if (Object.keys(comparisons).length > 0) byRuntime[runtime] = comparisons;
}
if (Object.keys(byRuntime).length > 0) console.log(summary(byRuntime));
console.log(`The run took ${Math.round(performance.now() / 1000)} s.`);
