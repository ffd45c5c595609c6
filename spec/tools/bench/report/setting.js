import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, loadavg, platform, totalmem } from 'node:os';
import { pathOf } from '../drivers/processes.js';
import { libraries } from '../libraries/index.js';
import { section } from './format.js';

const versionAt = (folder) =>
  JSON.parse(readFileSync(pathOf(`../../../${folder}/package.json`), 'utf8')).version;

/** The hardware, the versions and the method. */
export function setting(options) {
  const packages = new Set(options.libraries.map((id) => libraries[id].peer).filter(Boolean));
  if (options.workloads.includes('express')) packages.add('express');
  const versions = [...packages].map((name) => `${name} ${versionAt(`node_modules/${name}`)}`);
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const passes = options.passes > 1 ? `, in each of ${options.passes} sets of processes` : '';
  const lines = [
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${platform()} ${arch()}; load ${loadavg()[0].toFixed(1)} at the start.`,
    `${[`tenon-di ${versionAt('.')}`, ...versions].join(', ')}.`,
    `Each library has a process of its own, warmed up for at least ${options.warmup} ms. They then take turns for ${options.rounds} rounds of ${options.measure} ms${passes}, and each checks its object graph. A cold sample is a new process. Spread is the median distance from the median.`,
    options.clock === 'cpu' && 'The comparisons are in CPU time.',
    !options.quick
      ? "A trial run, not counted, picks each library's fastest configuration for each workload and runtime."
      : '**A quick run: short, and each peer in its first configuration. Do not quote it.**',
  ];
  return section(
    '# Benchmark',
    lines
      .filter(Boolean)
      .map((line) => `- ${line}`)
      .join('\n'),
  );
}
