import { readFileSync } from 'node:fs';
import { arch, availableParallelism, cpus, loadavg, platform, totalmem } from 'node:os';
import { pathOf } from '../drivers/processes.js';
import { libraries } from '../libraries/index.js';
import { section } from './format.js';

const versionAt = (folder) =>
  JSON.parse(readFileSync(pathOf(`../../${folder}/package.json`), 'utf8')).version;

/** The hardware, the versions and the method. */
export function setting(options) {
  const packages = new Set(options.libraries.map((id) => libraries[id].peer).filter(Boolean));
  if (options.workloads.includes('express')) packages.add('express');
  const versions = [...packages].map((name) => `${name} ${versionAt(`node_modules/${name}`)}`);
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  const lines = [
    `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memory}, ${platform()} ${arch()}; load ${loadavg()[0].toFixed(1)} at the start.`,
    `${[`tenon-di ${versionAt('.')}`, ...versions].join(', ')}.`,
    `Each sample is a new process: ${options.warmup} ms of warm-up, ${options.measure} ms timed, then a check of the object graph. Libraries take turns. Spread is half the range of the samples.`,
    options.trials
      ? "A trial run, not counted, picks each library's fastest configuration for each workload and runtime."
      : '**A quick run: short, and each peer in its first configuration. Do not quote it.**',
  ];
  return section('# Benchmark', lines.map((line) => `- ${line}`).join('\n'));
}
