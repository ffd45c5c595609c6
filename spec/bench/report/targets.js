import { fastest } from './comparison.js';
import { section, table, times } from './format.js';

const verdict = (met) => (met ? 'met' : '**missed**');
export const atMost = (work, goal, value, limit, shown) => [work, goal, shown, verdict(value <= limit)];

const PEERS = { label: 'the fastest peer', has: (row) => row.peer };
const AWILIX = {
  label: 'Awilix, proxy or classic',
  has: ({ id }) => id === 'awilix-proxy' || id === 'awilix-classic',
};
const HAND = { label: 'hand-written', has: ({ id }) => id === 'hand' };

const TARGETS = [
  { workload: 'request', against: PEERS, speed: 6 },
  { workload: 'request', against: HAND, time: 2.5 },
  { workload: 'request', work: 'request (aim)', against: PEERS, speed: 10 },
  { workload: 'request', work: 'request (aim)', against: HAND, time: 1.5 },
  { workload: 'transient', against: PEERS, speed: 8 },
  { workload: 'singleton', against: PEERS, speed: 1.1 },
  { workload: 'request', work: 'request, `codegen: false`', id: 'closures', against: PEERS, speed: 1.5 },
  { workload: 'cold', against: AWILIX, time: 1 },
  { workload: 'cold', work: 'cold, with the import', field: 'withImportNs', against: AWILIX, time: 1 },
];

/** A row for each target whose libraries were both measured. */
export function speedTargets(comparisons) {
  return TARGETS.flatMap(
    ({ workload, work = workload, id = 'tenon', field = 'ns', against, speed, time }) => {
      const rows = (comparisons[workload]?.rows ?? []).map((row) => ({ ...row, ns: row[field] }));
      const ours = rows.find((row) => row.id === id);
      const theirs = fastest(rows.filter(against.has));
      if (!ours || !theirs) return [];
      const ratio = speed ? theirs.ns / ours.ns : ours.ns / theirs.ns;
      const goal = speed ? `at least ${speed}× the speed of` : `at most ${time}× the time of`;
      const met = speed ? ratio >= speed : ratio <= time;
      return [[work, `${goal} ${against.label}`, `${times(ratio)} (${theirs.title})`, verdict(met)]];
    },
  );
}

export const targets = (rows) =>
  section('### Targets', table(['Work', 'Target', 'Measured', 'Result'], rows));
