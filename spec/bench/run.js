import { compare } from './drivers/compare.js';
import { runtimes, versionOf } from './drivers/processes.js';
import { readOptions } from './options.js';
import { comparison } from './report/comparison.js';
import { section } from './report/format.js';
import { setting } from './report/setting.js';
import { speedTargets, targets } from './report/targets.js';
import { workloads } from './workloads.js';

const options = readOptions();
console.log(setting(options));

for (const runtime of options.runtimes) {
  console.log(
    section(`## ${runtimes[runtime].title} ${await versionOf(runtime)}, ${options.rounds[runtime]} rounds`),
  );
  const comparisons = {};
  for (const name of options.workloads.filter((one) => one in workloads)) {
    comparisons[name] = await compare(name, runtime, options);
    console.log(comparison(workloads[name].title, comparisons[name]));
  }
  const verdicts = speedTargets(comparisons);
  if (verdicts.length > 0) console.log(targets(verdicts));
}
console.log(`The run took ${Math.round(performance.now() / 1000)} s.`);
