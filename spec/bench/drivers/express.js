import { load } from '../http/load.js';
import { servers } from '../http/servers.js';
import { libraries } from '../libraries/index.js';
import { duration, percent, section, table, whole } from '../report/format.js';
import { median, spread } from '../statistics.js';
import { interleave, startScript } from './processes.js';

const WARMUP = { count: 30_000, ms: 3000 };
const ROUND = { count: 20_000, ms: 500 };

/** Requests per second through Express. Each server has a process of its own, and this one sends the load. */
export async function express(options) {
  const entrants = [];
  for (const id of options.libraries.filter((one) => one in servers)) {
    const server = await startScript('node', 'http/server.js', [id]);
    const { port } = await server.sample();
    await load(port, WARMUP);
    entrants.push({ id, stop: server.stop, sample: () => load(port, ROUND) });
  }
  const samples = await interleave(entrants, options.rounds);
  for (const entrant of entrants) await entrant.stop();

  const bare = samples[entrants.findIndex(({ id }) => id === 'hand')];
  const rows = entrants.map(({ id }, at) => {
    const rate = median(samples[at]);
    const title = id === 'hand' ? 'no container' : libraries[id].title;
    const share = bare ? `${whole((100 * rate) / median(bare))}%` : '';
    return [title, whole(rate), percent(spread(samples[at])), share, duration(1e9 / rate)];
  });
  const text = section(
    '### Express on loopback',
    table(['Wiring', 'Requests per second', 'Spread', 'Of no container', 'Per request'], rows),
    '- The request workload behind 8 routes, over 16 kept-alive connections, with every answer checked. tenon goes through `requestScopes`.',
  );
  return { text, verdicts: [] };
}
