import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

export const runtimes = {
  node: { title: 'Node', command: process.execPath, flags: [] },
  bun: { title: 'Bun', command: pathOf('../../node_modules/.bin/bun'), flags: ['--no-install'] },
  deno: {
    title: 'Deno',
    command: pathOf('../../node_modules/.bin/deno'),
    flags: ['run', '--no-lock', '--cached-only', '--allow-read', '--allow-env', '--allow-sys'],
  },
};

const env = { ...process.env, NODE_ENV: 'production', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
export const childOptions = { env, timeout: 120_000 };

const output = async (command, args) => (await promisify(execFile)(command, args, childOptions)).stdout;

export const versionOf = async (runtime) =>
  /\d+\.\d+\.\d+/.exec(await output(runtimes[runtime].command, ['--version']))[0];

/** Runs a script of the benchmark in a new process, and gives the JSON that it prints. */
export async function runScript(runtime, file, args, extraFlags = []) {
  const { command, flags } = runtimes[runtime];
  return JSON.parse(await output(command, [...flags, ...extraFlags, pathOf(file), ...args.map(String)]));
}

/** Measures every entrant once a round, one at a time, each round starting with the next. Gives each one's samples. */
export async function interleave(entrants, rounds, measure) {
  const samples = entrants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const at = (round + turn) % entrants.length;
      samples[at].push(await measure(entrants[at]));
    }
  }
  return samples;
}
