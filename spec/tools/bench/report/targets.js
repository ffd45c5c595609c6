import { fastest } from './comparison.js';
import { section, table, times } from './format.js';

const verdict = (met) => (met ? 'met' : '**missed**');
export const atMost = (work, goal, value, limit, shown) => [work, goal, shown, verdict(value <= limit)];

const PEERS = { label: 'the fastest peer', has: (row) => row.peer };
const AWILIX = {
  label: 'Awilix, proxy or classic',
  has: ({ id }) => id === 'awilix-proxy' || id === 'awilix-classic',
};
const only = (id, label) => ({ label, has: (row) => row.id === id });
const HAND = only('hand', 'hand-written');
const INFERDI = only('inferdi', 'InferDI');
const PLAIN = only('tenon', 'the plain request');

/** How far apart two processes that do the same work may be. */
const LEVEL = 1.1;

const speed = (against, least) => ({
  against,
  goal: `at least ${least}× the speed of ${against.label}`,
  ratio: (ours, theirs) => theirs / ours,
  meets: (ratio) => ratio >= least,
});
const time = (against, most) => ({
  against,
  goal: `at most ${most}× the time of ${against.label}`,
  ratio: (ours, theirs) => ours / theirs,
  meets: (ratio) => ratio <= most,
});

const TARGETS = [
  { workload: 'transaction', must: speed(PEERS, 1.5), aims: [speed(PEERS, 3), time(HAND, 2)] },
  { workload: 'request', must: speed(PEERS, 6.7), aims: [speed(PEERS, 10)] },
  { workload: 'request', id: 'opts', must: speed(PEERS, 5), aims: [time(PLAIN, LEVEL)] },
  { workload: 'request', id: 'closures', must: speed(PEERS, 1.2), aims: [speed(PEERS, 1.5)] },
  { workload: 'request', id: 'needs', must: time(PLAIN, 4), aims: [time(PLAIN, 2)] },
  { workload: 'request', id: 'events', must: time(PLAIN, 4), aims: [time(PLAIN, 2)] },
  { workload: 'transient', must: speed(PEERS, 10), aims: [] },
  { workload: 'singleton', must: time(PEERS, LEVEL), aims: [] },
  { workload: 'cold', must: speed(AWILIX, 1), aims: [speed(INFERDI, 1)] },
];

/** A row for each target whose libraries were both measured. */
export function speedTargets(comparisons) {
  return TARGETS.flatMap(({ workload, id = 'tenon', must, aims }) => {
    const rows = comparisons[workload]?.rows ?? [];
    const ours = rows.find((row) => row.id === id);
    return [must, ...aims].flatMap((target) => {
      const theirs = fastest(rows.filter(target.against.has));
      if (!ours || !theirs) return [];
      const ratio = target.ratio(ours.ns, theirs.ns);
      const work = `${workload}: ${ours.title}${target === must ? '' : ' (aim)'}`;
      return [[work, target.goal, `${times(ratio)} (${theirs.title})`, verdict(target.meets(ratio))]];
    });
  });
}

export const targets = (rows) =>
  section('### Targets', table(['Work', 'Target', 'Measured', 'Result'], rows));
