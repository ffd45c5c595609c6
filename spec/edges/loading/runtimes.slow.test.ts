import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lend, ROOT, succeed } from '../package/run.ts';
import { folder } from './support.ts';

// Vitest imports modules in its own way, so what depends on the real `import()` runs in real processes.

const bin = (name: string) => join(ROOT, 'node_modules/.bin', name);
const named = (name: string) => `class { name = '${name}'; }`;
const COMPILED = `Object.defineProperty(exports, '__esModule', { value: true });`;

const FILES = {
  'a b#c%41é/services.cjs': `module.exports = { services: {
    common: { path: './common' },
    module: { path: './module' },
    odd: { path: './100% #1' },
    compiled: { path: './compiled' },
    compiledName: { path: './compiled', export: 'Other' },
    hiddenName: { path: './hidden', export: 'Hidden' },
    functions: { path: '../functions' },
  } };`,
  'a b#c%41é/common.js': `module.exports = ${named('common')};`,
  'a b#c%41é/module.mjs': `export default ${named('module')}`,
  'a b#c%41é/100% #1.js': `module.exports = { name: 'odd' };`,
  'a b#c%41é/compiled.js': `${COMPILED} exports.default = ${named('compiled')}; exports.Other = ${named('other')};`,
  'a b#c%41é/hidden.js': `Object.assign(module.exports, { Hidden: ${named('hidden')} });`,
  'functions.js': `${COMPILED} exports.name = 'functions';`,
  'compiled-config.js': `${COMPILED} exports.default = { properties: { name: 'config' } };`,
  'named.json': { services: { named: { path: './named.mjs' } } },
  'named.mjs': 'export class Named {}',
  'forgot.js': 'class Forgot {}\nmodule.id;',
  'empty.mjs': 'export default {};',
  'broken.js': '\nmodule.exports = {;',
  'typed.json': { services: { typed: { path: './typed-service' } } },
  'typed-service.mts': `export default class { name: string = 'typed'; }`,
};

const SCRIPT = `
  const names = (definitions) => {
    const app = tenon.createContainer(definitions);
    return Object.keys(definitions).map((key) => tenon.resolve(app, key).name);
  };
  const outcome = (loading, read = names) => loading.then(read, (error) => error.code + ' ' + error.message);
  (async () => console.log(JSON.stringify({
    config: await outcome(loadConfig('a b#c%41é/services')),
    compiled: await outcome(loadConfig('compiled-config')),
    modules: await outcome(loadModules(['a b#c%41é/{1*,co*,module.*}', 'empty.mjs']), Object.keys),
    unwrapped: await outcome(loadModules('compiled.js', { cwd: 'a b#c%41é' })),
    named: await outcome(loadConfig('named.json')),
    forgot: await outcome(loadModules('forgot.js')),
    functions: await outcome(loadModules('functions.js')),
    broken: await outcome(loadConfig('broken.js')),
    typed: await outcome(loadConfig('typed.json')),
  })))();`;

const MAINS = {
  'main.mjs': `import * as tenon from 'tenon-di'; import { loadConfig, loadModules } from 'tenon-di/node'; ${SCRIPT}`,
  'main.cjs': `const tenon = require('tenon-di'); const { loadConfig, loadModules } = require('tenon-di/node'); ${SCRIPT}`,
};

const stripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);

describe.each([
  ['Node', [process.execPath, 'main.mjs'], stripsTypes],
  ['Node, by require', [process.execPath, 'main.cjs'], stripsTypes],
  ['tsx', [bin('tsx'), 'main.mjs'], true],
  ['Bun', [bin('bun'), '--no-install', 'main.mjs'], true],
  ['Deno', [bin('deno'), 'run', '--allow-read', '--allow-env', '--no-lock', 'main.mjs'], true],
])('on %s', (_, command, takesTypeScript) => {
  it('loads every module format, from paths with spaces, #, % and accents', async () => {
    const root = folder({
      ...FILES,
      ...MAINS,
      'package.json': { type: 'commonjs', dependencies: { 'tenon-di': '*' } },
    });
    lend(root, 'tenon-di', '.');
    expect(JSON.parse(await succeed(root, command, { env: { DENO_NO_UPDATE_CHECK: '1' } }))).toEqual({
      config: ['common', 'module', 'odd', 'compiled', 'other', 'hidden', 'functions'],
      compiled: ['config'],
      modules: ['100% #1', 'common', 'compiled', 'module', 'empty'],
      unwrapped: ['compiled'],
      named: expect.stringMatching(/^LOAD .*"named\.mjs": The file has no default export/s),
      forgot: expect.stringMatching(/^LOAD "forgot\.js": The file has no default export/),
      functions: expect.stringMatching(/^LOAD "functions\.js": The file has no default export/),
      broken: expect.stringMatching(/^LOAD "broken\.js".*: Importing it failed/),
      typed: takesTypeScript ? ['typed'] : expect.stringMatching(/^LOAD .*typed-service\.mts.*Use tsx/s),
    });
  });
});
