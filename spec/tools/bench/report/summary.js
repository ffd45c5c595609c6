// The tables that docs/performance.md holds.
import { runtimes } from '../drivers/processes.js';
import { libraries } from '../libraries/index.js';
import { workloads } from '../workloads.js';
import { fastest } from './comparison.js';
import { duration, section, table } from './format.js';

const headings = (comparisons) => Object.keys(comparisons).map((name) => workloads[name].heading);
const cells = (comparisons, cell) => Object.values(comparisons).map(({ rows }) => cell(rows) ?? '');

const timeOf = (id) => (rows) => {
  const row = rows.find((one) => one.id === id);
  return row && duration(row.ns);
};

function fastestPeer(rows) {
  const row = fastest(rows.filter(({ peer }) => peer));
  return row && `${duration(row.ns)} (${row.title})`;
}

function everyLibrary(comparisons) {
  const rows = Object.entries(libraries).map(([id, { title }]) => [title, ...cells(comparisons, timeOf(id))]);
  return table(['Node', ...headings(comparisons)], rows.filter(isMeasured));
}

function inShort(byRuntime) {
  const rows = Object.entries(byRuntime).flatMap(([runtime, comparisons]) => {
    const row = (title, cell) => [`${runtimes[runtime].title}: ${title}`, ...cells(comparisons, cell)];
    return [
      row('hand-written', timeOf('hand')),
      row('tenon', timeOf('tenon')),
      row('fastest peer', fastestPeer),
    ];
  });
  return table(['Runtime', ...headings(Object.values(byRuntime)[0])], rows.filter(isMeasured));
}

const isMeasured = ([, ...times]) => times.some(Boolean);

/** One table of every library on Node, and a short one for the other runtimes. */
export function summary({ node, ...others }) {
  return section('## Summary', node && everyLibrary(node), Object.keys(others).length > 0 && inShort(others));
}
