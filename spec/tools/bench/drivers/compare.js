import { writeApp } from '../app/files.js';
import { libraries, loadLibrary } from '../libraries/index.js';
import { medianOf, speedsUp, spread } from '../statistics.js';
import { workloads } from '../workloads.js';
import { interleave, runScript, startScript } from './processes.js';

const TRIAL_ROUNDS = 2;

/** A warm workload keeps its process between samples. A cold one needs a new process for each. */
async function enter(entrant, { name, runtime, options }) {
  const { loop, warmupShare = 1 } = workloads[name];
  const args = [name, entrant.id, '--configuration', entrant.configuration, '--app', entrant.app];
  args.push('--clock', options.clock);
  if (!loop) return { ...entrant, sample: () => runScript(runtime, 'worker.js', args), stop() {} };
  args.push('--serve', '--warmup', options.warmup * warmupShare, '--measure', options.measure);
  return { ...entrant, ...(await startScript(runtime, 'worker.js', args)) };
}

/** Tries a library's configurations against each other, and leaves the fastest running. */
async function fastestOf(id, configurations, contest) {
  const candidates = [];
  for (const [configuration, style] of contest.options.quick ? configurations.slice(0, 1) : configurations) {
    const app = writeApp(workloads[contest.name].shape, style);
    candidates.push(await enter({ id, configuration, app }, contest));
  }
  if (candidates.length === 1) return { ...candidates[0], others: [] };
  const samples = await interleave(candidates, TRIAL_ROUNDS);
  const tried = candidates.map((one, at) => ({ ...one, ns: Math.min(...samples[at].map(({ ns }) => ns)) }));
  const [best, ...others] = tried.sort((a, b) => a.ns - b.ns);
  for (const other of others) await other.stop();
  return { ...best, others: others.map(({ configuration, ns }) => ({ configuration, ratio: ns / best.ns })) };
}

async function samplesOf(entrants, contest) {
  const samples = entrants.map(() => []);
  for (let pass = 0; pass < contest.options.passes; pass++) {
    const running = [];
    for (const entrant of entrants) running.push(pass === 0 ? entrant : await enter(entrant, contest));
    // The first round is not counted: it wakes the processes that waited for the others to warm up.
    const rounds = await interleave(running, contest.options.rounds + 1);
    for (const [at, own] of rounds.entries()) samples[at].push(...own.slice(1));
    for (const entrant of running) await entrant.stop();
  }
  return samples;
}

/** Runs the chosen libraries on one workload and runtime. */
export async function compare(name, runtime, options) {
  const contest = { name, runtime, options };
  const entrants = [];
  const notes = new Set();
  for (const id of options.libraries) {
    const { configurations, cannot, note } = await loadLibrary(id, name);
    notes.add(cannot ? `${libraries[id].title} cannot express this: ${cannot}.` : note);
    if (configurations.length > 0) entrants.push(await fastestOf(id, configurations, contest));
  }
  const samples = await samplesOf(entrants, contest);
  const rows = entrants.map((entrant, at) => ({
    ...entrant,
    ...libraries[entrant.id],
    ns: medianOf(samples[at], 'ns'),
    spread: spread(samples[at].map(({ ns }) => ns)),
    withImportNs: workloads[name].loop ? undefined : medianOf(samples[at], 'withImportNs'),
  }));
  for (const [at, { title }] of rows.entries()) {
    if (workloads[name].loop && speedsUp(samples[at].slice(0, options.rounds).map(({ ns }) => ns))) {
      notes.add(`**${title} still gained speed while it was timed: raise \`--warmup\`.**`);
    }
  }
  return { rows, notes: [...notes, workloads[name].note].filter(Boolean) };
}
