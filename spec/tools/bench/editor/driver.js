// Compares how long an editor waits after one edit, with tenon and with Awilix.
import ts from 'typescript';
import { interleave, startScript } from '../drivers/processes.js';
import { duration, section, table, times, whole } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { medianOf } from '../statistics.js';

const JUDGED_SIZE = 300;
const LIMITS = { declared: { must: 1.5, aim: 0.7 }, inferred: { must: 5, aim: 3 } };
const TASKS = { check: 're-check the wiring', complete: 'complete a key in another file' };

async function measure(form, size, { rounds, quick }) {
  // On one thread, a sample is charged no work that the compiler or the collector began before it.
  const start = (library) =>
    startScript('node', 'editor/worker.js', [form, library, size, quick ? 4 : 10], ['--single-threaded']);
  const editors = [await start('tenon'), await start('awilix')];
  const samples = await interleave(editors, 2 * rounds + 1);
  await Promise.all(editors.map((each) => each.stop()));
  return Object.entries(TASKS).map(([task, title]) => {
    const [ours, theirs] = samples.map((each) => medianOf(each, task));
    return { form, size, title, ours, theirs, ratio: ours / theirs };
  });
}

export async function editor(options) {
  const results = [];
  for (const form of Object.keys(LIMITS)) {
    for (const size of options.quick ? [JUDGED_SIZE] : [50, JUDGED_SIZE, 1000]) {
      results.push(...(await measure(form, size, options)));
    }
  }
  const rows = results.map(({ form, size, title, ours, theirs, ratio }) => [
    form,
    whole(size),
    title,
    duration(ours),
    duration(theirs),
    times(ratio),
  ]);
  const text = section(
    '### The editor, after one edit',
    table(['Form', 'Services', 'Work', 'tenon', 'Awilix', 'Ratio'], rows),
    `- CPU time of TypeScript ${ts.version}'s language service. Each service is a class in a file of its own. Awilix has a declared cradle or an inferred one to match, and checks no dependency in either.`,
  );
  const verdicts = results
    .filter(({ size }) => size === JUDGED_SIZE)
    .flatMap(({ form, title, ratio }) =>
      Object.entries(LIMITS[form]).map(([kind, limit]) => {
        const work = `editor, ${form}: ${title}${kind === 'aim' ? ' (aim)' : ''}`;
        return atMost(work, `at most ${limit}× the time of Awilix`, ratio, limit, times(ratio));
      }),
    );
  return { text, verdicts };
}
