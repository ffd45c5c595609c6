import { duration, section, table, times, whole } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { shapes } from '../shapes.js';
import { runScriptWithin } from './processes.js';

const LIMIT = 12;
const PATIENCE_S = 20;

const shown = (ns) => (ns === undefined ? `over ${PATIENCE_S} s` : duration(ns));

/** How the time of each of shapes.js grows with ten times its size. */
export async function growth({ clock }) {
  const rows = [];
  const verdicts = [];
  for (const [name, { title, size }] of Object.entries(shapes)) {
    const time = (count) =>
      runScriptWithin(PATIENCE_S * 1000, 'node', 'workers/growth.js', [name, count, clock]);
    const small = await time(size);
    const large = small && (await time(10 * size));
    const ratio = large ? times(large / small) : 'did not finish';
    rows.push([title, whole(size), shown(small), shown(large), ratio]);
    verdicts.push(
      atMost(`10× the size: ${title}`, `at most ${LIMIT}× the time`, large / small, LIMIT, ratio),
    );
  }
  const text = section(
    '### Ten times the size',
    table(['Work', 'n', 'Time for n', 'For 10n', 'Growth'], rows),
  );
  return { text, verdicts };
}
