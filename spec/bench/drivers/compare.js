import { writeApp } from '../app/files.js';
import { libraries, loadLibrary } from '../libraries/index.js';
import { median, spread } from '../statistics.js';
import { workloads } from '../workloads.js';
import { interleave, runScript } from './processes.js';

/** Cold runs are short and noisy, so they get more rounds. */
const COLD_ROUNDS = 2;

const summary = (samples, field) => median(samples.map((sample) => sample[field]));

/** Runs the chosen libraries on one workload and runtime. A trial first finds each one's fastest configuration. */
export async function compare(name, runtime, options) {
  const { shape, loop } = workloads[name];
  const repeat = loop ? 1 : COLD_ROUNDS;
  const measure = ({ id, configuration, app }) =>
    runScript(runtime, 'worker.js', [
      ...[name, id, '--configuration', configuration, '--app', app],
      ...['--warmup', options.warmup, '--measure', options.measure],
    ]);

  async function fastestOf(candidates) {
    if (candidates.length === 1 || !options.trials) return { ...candidates[0], others: [] };
    const samples = await interleave(candidates, repeat, measure);
    const tried = candidates.map((one, at) => ({ ...one, ns: Math.min(...samples[at].map(({ ns }) => ns)) }));
    const [best, ...others] = tried.sort((a, b) => a.ns - b.ns);
    return {
      ...best,
      others: others.map(({ configuration, ns }) => ({ configuration, ratio: ns / best.ns })),
    };
  }

  const entrants = [];
  const notes = new Set();
  for (const id of options.libraries) {
    const { configurations, cannot, note } = await loadLibrary(id, name);
    if (cannot) notes.add(`${libraries[id].title} cannot express this: ${cannot}.`);
    if (note) notes.add(note);
    const candidates = configurations.map(([configuration, style]) => ({
      id,
      configuration,
      app: writeApp(shape, style),
    }));
    if (candidates.length > 0) entrants.push(await fastestOf(candidates));
  }
  if (workloads[name].note) notes.add(workloads[name].note);

  const samples = await interleave(entrants, options.rounds[runtime] * repeat, measure);
  const rows = entrants.map((entrant, at) => ({
    ...entrant,
    ...libraries[entrant.id],
    ns: summary(samples[at], 'ns'),
    spread: spread(samples[at].map(({ ns }) => ns)),
    withImportNs: loop ? undefined : summary(samples[at], 'withImportNs'),
  }));
  return { rows, notes: [...notes] };
}
