import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { BROKEN, createProject, fromRoot, IMPORT, REQUIRE, SOUND } from './project.ts';

const BIN = fromRoot('dist/tenon.js');
const RUNTIMES = {
  Node: [process.execPath],
  Bun: [fromRoot('node_modules/.bin/bun'), '--no-install'],
  Deno: [fromRoot('node_modules/.bin/deno'), 'run', '--allow-read', '--allow-env', '--no-lock'],
};

const { folder, write } = createProject();
write('broken.js', IMPORT, `export default ${BROKEN};`);
write('required.cjs', REQUIRE, `module.exports = ${BROKEN};`);
write(
  'compiled.cjs',
  REQUIRE,
  'Object.defineProperty(exports, "__esModule", { value: true });',
  `exports.default = ${SOUND};`,
);
write('config.json', '{ "properties": { "port": 80 } }');
write('typed.ts', IMPORT, 'const port: number = 80;', `export default ${SOUND};`);
write('enum.ts', IMPORT, 'enum Mode { Live }', `export default ${SOUND};`);
write(
  'noisy.js',
  IMPORT,
  'console.log("hello"); process.stdout.write("banner");',
  `export default ${SOUND};`,
);
write('exits.js', 'process.exit(0);');
write('waits.js', 'await new Promise(() => {});');
write(
  'large.js',
  IMPORT,
  'setInterval(() => {}, 1000);',
  'export default createContainer(Object.fromEntries(Array.from({ length: 5000 }, (_, i) => ["s" + i, asValue(i)])));',
);

function launch([program = '', ...flags]: string[], argv: string[], more = {}) {
  const env = { ...process.env, NODE_OPTIONS: '', DENO_NO_UPDATE_CHECK: '1', ...more };
  return spawn(program, [...flags, BIN, ...argv], { cwd: folder, env, timeout: 60_000 });
}

async function tenon(runtime: string[], argv: string[], env = {}) {
  const child = launch(runtime, argv, env);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr };
}

const SOUND_ANSWER = { status: 0, stdout: 'No problems in 5 definitions.\nChecked 5 of 5 services fully.\n' };

describe.each(Object.entries(RUNTIMES))('the built command on %s', (_, runtime) => {
  it.each(['broken.js', 'required.cjs'])('reports the problems of %s', async (file) => {
    const { status, stdout } = await tenon(runtime, ['check', file]);
    expect([status, stdout.match(/^\[\w+\]/gm)]).toEqual([1, ['[MISSING]', '[CAPTIVE]']]);
  });

  it('loads a module compiled to CommonJS, and a config file', async () => {
    expect(await tenon(runtime, ['check', 'compiled.cjs'])).toMatchObject(SOUND_ANSWER);
    expect(await tenon(runtime, ['graph', 'config.json'])).toMatchObject({
      stdout: 'properties [singleton data]\n',
    });
  });

  it("finds the explorer's page", async () => {
    const { status, stdout } = await tenon(runtime, ['graph', 'broken.js', '--format', 'html']);
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/^<!doctype html>.*"databse".*<\/html>\s*$/s),
    ]);
  });

  it('knows its version, and a wrong call', async () => {
    expect((await tenon(runtime, ['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+/);
    expect(await tenon(runtime, ['check', 'broken.js', '--jsno'])).toMatchObject({ status: 2, stdout: '' });
  });

  it('exits although the module left a timer running, with a large output complete', async () => {
    const { status, stdout } = await tenon(runtime, ['graph', 'large.js', '--format', 'json']);
    expect([status, JSON.parse(stdout).nodes.length]).toEqual([0, 5000]);
  });

  it('ends quietly when the reader closes the pipe', async () => {
    const child = launch(runtime, ['graph', 'large.js', '--format', 'json']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
  });

  it('sends what the module logs to standard error', async () => {
    expect(await tenon(runtime, ['check', 'noisy.js'])).toEqual({ ...SOUND_ANSWER, stderr: 'hello\nbanner' });
  });

  it.each(['exits.js', 'waits.js'])('fails for %s, which never finishes loading', async (file) => {
    const answer = await tenon(runtime, ['check', file]);
    // Deno reports an endless wait by itself.
    const said = /nothing was checked|promise never resolved/;
    expect(answer).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(said) });
  });
});

describe('TypeScript files', () => {
  const strips = (node: string) =>
    existsSync(node) && /strip/.test(`${spawnSync(node, ['-p', 'process.features.typescript']).stdout}`);
  // Node 20 cannot. The ecosystem tests install a newer one.
  const stripping = [process.execPath, fromRoot('spec/ecosystem/node_modules/node-newest/bin/node')].find(
    strips,
  );
  const plain = strips(process.execPath)
    ? [process.execPath, '--no-experimental-strip-types']
    : RUNTIMES.Node;
  const ADVICE = { status: 2, stderr: expect.stringContaining('NODE_OPTIONS="--import tsx"') };

  it.each(['Bun', 'Deno'] as const)('load on %s', async (name) => {
    expect(await tenon(RUNTIMES[name], ['check', 'enum.ts'])).toMatchObject(SOUND_ANSWER);
  });

  it.runIf(stripping)('load on a Node that strips types, unless they need compiling', async () => {
    expect(await tenon([stripping as string], ['check', 'typed.ts'])).toMatchObject(SOUND_ANSWER);
    expect(await tenon([stripping as string], ['check', 'enum.ts'])).toMatchObject(ADVICE);
  });

  it('get advice on any other Node, and the advice works', async () => {
    expect(await tenon(plain, ['check', 'typed.ts'])).toMatchObject(ADVICE);
    expect(await tenon(plain, ['check', 'enum.ts'], { NODE_OPTIONS: '--import tsx' })).toMatchObject(
      SOUND_ANSWER,
    );
  });
});
