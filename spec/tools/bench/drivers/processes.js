import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const pathOf = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));

export const runtimes = {
  node: { title: 'Node', command: process.execPath, flags: [] },
  bun: { title: 'Bun', command: pathOf('../../../node_modules/.bin/bun'), flags: ['--no-install'] },
  deno: {
    title: 'Deno',
    command: pathOf('../../../node_modules/.bin/deno'),
    flags: ['run', '--no-lock', '--cached-only', '--allow-read', '--allow-env', '--allow-sys'],
  },
};

const env = { ...process.env, NODE_ENV: 'production', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
const childOptions = { env, timeout: 600_000 };

const output = async (command, args, options) =>
  (await promisify(execFile)(command, args, { ...childOptions, ...options })).stdout;

export const versionOf = async (runtime) =>
  /\d+\.\d+\.\d+/.exec(await output(runtimes[runtime].command, ['--version']))[0];

function commandLine(runtime, file, args, extraFlags = []) {
  const { command, flags } = runtimes[runtime];
  return [command, [...flags, ...extraFlags, pathOf(file), ...args.map(String)]];
}

/** Runs a script of the benchmark in a new process, and gives the JSON that it prints. */
export const runScript = async (...script) => JSON.parse(await output(...commandLine(...script)));

/** The same, but gives `undefined` for a script that had to be stopped after `timeout` milliseconds. */
export async function runScriptWithin(timeout, ...script) {
  try {
    return JSON.parse(await output(...commandLine(...script), { timeout }));
  } catch (error) {
    if (!error.killed) throw error;
  }
}

/**
 * Starts a script that stays up (see workers/serve.js) and waits until it is ready. It ends when its input does,
 * so it cannot outlive the benchmark. `stop` rejects if it failed, as it does on a wrong object graph.
 */
export async function startScript(...script) {
  const [command, args] = commandLine(...script);
  const child = spawn(command, args, { ...childOptions, stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const failure = () => new Error(`This failed: ${command} ${args.join(' ')}`);
  async function read() {
    const { done, value } = await lines.next();
    if (done) throw failure();
    return JSON.parse(value);
  }
  await read();
  return {
    sample() {
      child.stdin.write('\n');
      return read();
    },
    async stop() {
      child.stdin.end();
      const [code] = await closed;
      if (code !== 0) throw failure();
    },
  };
}

/** Measures every entrant once a round, one at a time, each round starting with the next. Gives each one's samples. */
export async function interleave(entrants, rounds, measure = (entrant) => entrant.sample()) {
  const samples = entrants.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entrants.length; turn++) {
      const at = (round + turn) % entrants.length;
      samples[at].push(await measure(entrants[at]));
    }
  }
  return samples;
}
