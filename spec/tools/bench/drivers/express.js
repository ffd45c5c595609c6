// The CPU time that an Express server spends on a request with a transaction.
import { load } from '../http/load.js';
import { servers } from '../http/servers.js';
import { libraries } from '../libraries/index.js';
import { duration, percent, section, table } from '../report/format.js';
import { atMost } from '../report/targets.js';
import { median, spread } from '../statistics.js';
import { interleave, startScript } from './processes.js';

/** The compiler's threads count as CPU time, and they stay busy for some 45,000 requests. */
const WARMUP_ROUNDS = 6;
/** Enough for a round to hold its share of full garbage collections. */
const ROUND = 8000;
const LIMITS = [
  ['express', 1.05],
  ['express (aim)', 1.02],
];

/** Each server has a process of its own, and this one sends the load. */
async function startServer(id) {
  const server = await startScript('node', 'http/server.js', [id]);
  async function measure() {
    const before = await server.sample();
    await load(before.port, ROUND);
    const after = await server.sample();
    const commits = after.commits - before.commits;
    if (commits !== ROUND) throw new Error(`${id} committed ${commits} of ${ROUND} transactions.`);
    return (after.ns - before.ns) / ROUND;
  }
  for (let round = 0; round < WARMUP_ROUNDS; round++) await measure();
  return { stop: server.stop, sample: measure };
}

export async function express(options) {
  const ids = options.libraries.filter((id) => id in servers);
  const samples = Object.fromEntries(ids.map((id) => [id, []]));
  for (let pass = 0; pass < options.passes; pass++) {
    const entrants = [];
    for (const id of ids) entrants.push(await startServer(id));
    const rounds = await interleave(entrants, options.rounds);
    for (const [at, id] of ids.entries()) samples[id].push(...rounds[at]);
    for (const entrant of entrants) await entrant.stop();
  }

  // Round by round, so that a change in the machine's speed cancels out.
  const ratioOf = (id) => median(samples[id].map((ns, round) => ns / samples.hand[round]));
  const shown = (id) => (samples.hand ? `${ratioOf(id).toFixed(3)}×` : '');
  const rows = ids.map((id) => [
    libraries[id].title,
    duration(median(samples[id])),
    percent(spread(samples[id])),
    shown(id),
  ]);
  const text = section(
    '### Express on loopback',
    table(['Wiring', 'Server CPU per request', 'Spread', 'Of hand-written'], rows),
    '- The transaction workload behind 8 routes, over 16 kept-alive connections, with every answer and commit checked. tenon goes through `requestScopes`. The others commit or roll back when the response closes.',
  );
  const verdicts = LIMITS.filter(() => samples.hand && samples.tenon).map(([work, limit]) =>
    atMost(work, `at most ${limit}× the server CPU of hand-written`, ratioOf('tenon'), limit, shown('tenon')),
  );
  return { text, verdicts };
}
