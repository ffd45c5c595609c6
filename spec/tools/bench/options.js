import { parseArgs } from 'node:util';
import { runtimes } from './drivers/processes.js';
import { libraries } from './libraries/index.js';
import { workloads } from './workloads.js';

const CHOICES = {
  workloads: [...Object.keys(workloads), 'scaling', 'growth', 'scopes', 'express', 'editor'],
  libraries: Object.keys(libraries),
  runtimes: Object.keys(runtimes),
};

const HELP = `Usage: npm run bench -- [options]     (or, with dist/ built: node spec/tools/bench/run.js)

  -w, --workloads a,b   ${CHOICES.workloads.join(', ')}
  -l, --libraries a,b   ${CHOICES.libraries.join(', ')}
  -r, --runtimes a,b    ${CHOICES.runtimes.join(', ')} (scaling, growth, scopes, express and editor run on node only)
  -q, --quick           node only, three rounds, no trial of configurations
      --cpu             time the comparisons by CPU time, for a busy machine
      --rounds n        samples of each library
      --passes n        repeat the rounds in this many sets of processes, since no two optimise alike
      --warmup ms       of each process, at least
      --measure ms      length of each sample

Iterate:   node spec/tools/bench/run.js -q -w transaction,request -l tenon,opts,hand,inversify
Profile:   node --cpu-prof --cpu-prof-dir=/tmp/profile spec/tools/bench/worker.js request tenon
           The worker takes --warmup, --measure and --configuration. For cold, add --cpu-prof-interval=50.`;

function exit(message, code) {
  (code ? console.error : console.log)(message);
  process.exit(code);
}

function parse() {
  const text = { type: 'string' };
  const options = {
    workloads: { ...text, short: 'w' },
    libraries: { ...text, short: 'l' },
    runtimes: { ...text, short: 'r' },
    quick: { type: 'boolean', short: 'q' },
    cpu: { type: 'boolean' },
    help: { type: 'boolean', short: 'h' },
    rounds: text,
    passes: text,
    warmup: text,
    measure: text,
  };
  try {
    return parseArgs({ options }).values;
  } catch (error) {
    return exit(`${error.message}\n\n${HELP}`, 2);
  }
}

export function readOptions() {
  const values = parse();
  if (values.help) exit(HELP, 0);
  const { quick = false } = values;
  const list = (flag, fallback = CHOICES[flag]) => {
    const chosen = values[flag]?.split(',') ?? fallback;
    const unknown = chosen.find((one) => !CHOICES[flag].includes(one));
    return unknown === undefined
      ? chosen
      : exit(`--${flag} takes ${CHOICES[flag].join(', ')}, not "${unknown}".`, 2);
  };
  const count = (flag, fallback) => {
    const value = Number(values[flag] ?? fallback);
    return Number.isInteger(value) && value > 0 ? value : exit(`--${flag} takes a whole number above 0.`, 2);
  };
  return {
    workloads: list('workloads'),
    libraries: list('libraries'),
    runtimes: list('runtimes', quick ? ['node'] : undefined),
    rounds: count('rounds', quick ? 3 : 7),
    passes: count('passes', 1),
    warmup: count('warmup', 700),
    measure: count('measure', 50),
    clock: values.cpu ? 'cpu' : 'wall',
    quick,
  };
}
