import { EventEmitter } from 'node:events';
import { transformSync as babel } from '@babel/core';
import { transformSync as swc } from '@swc/core';
import { buildSync, transformSync as esbuild } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { ModuleMocker } from 'jest-mock';
import { asClass, asFunction, asValue, check, createContainer, invoke, resolve, start, wrap } from 'tenon-di';
import { minify_sync } from 'terser';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { COMMON, PARENTS, POSITIONAL, RARE } from './styles.ts';

const STYLES = { ...COMMON, ...POSITIONAL, ...RARE };
const PROGRAM = `${PARENTS}
  ${Object.entries(STYLES)
    .map(([name, source]) => `found[${JSON.stringify(name)}] = ${source};`)
    .join('\n')}
  found.callback = async ({ db }, suffix) => (await db) + suffix;
  found.wrapper = async (inner, { db }) => (await inner) + db;
`;

const tsc = (target) => (code) => ts.transpile(code, { target });
const terser = (code) => minify_sync(code, { toplevel: true }).code;
const babelES5 = (code) => babel(code, { presets: [['@babel/preset-env', { targets: 'ie 11' }]] }).code;
const istanbul = (code) => createInstrumenter({ compact: false }).instrumentSync(code, 'app.js');
const swcTo = (target) => (code) => swc(code, { jsc: { target } }).code;

const ASYNC = Object.keys(STYLES).filter((name) => /async|await/.test(name));
const asyncByKey = ASYNC.filter((name) => name in COMMON);
const BASIC = [
  'a destructuring class',
  'reads of opts',
  'unpacking in the body',
  'a bare subclass',
  'super(opts)',
];

/** Each compiler, with the styles that must come through it wired and unflagged. */
const COMPILERS = [
  ['no compiler', (code) => code, Object.keys({ ...COMMON, ...POSITIONAL })],
  ['terser', terser, Object.keys(COMMON)],
  ['esbuild, minified', (code) => esbuild(code, { minify: true }).code, Object.keys(COMMON)],
  ['tsc at ES2016', tsc('ES2016'), [...BASIC, ...ASYNC]],
  ['tsc at ES2016, minified', (code) => terser(tsc('ES2016')(code)), [...BASIC, ...asyncByKey]],
  ['esbuild at ES2016', (code) => esbuild(code, { target: 'es2016' }).code, [...BASIC, ...ASYNC]],
  [
    'esbuild at ES2016, minified',
    (code) => esbuild(code, { target: 'es2016', minify: true }).code,
    [...BASIC, ...asyncByKey],
  ],
  ['Istanbul', istanbul, Object.keys({ ...COMMON, ...POSITIONAL })],
  ['tsc at ES2016 and Istanbul', (code) => istanbul(tsc('ES2016')(code)), [...BASIC, ...ASYNC]],
  ['SWC at ES2016', swcTo('es2016'), [...BASIC, ...ASYNC]],
  ['tsc at ES5', tsc('ES5'), [...BASIC, 'a destructuring async factory', 'a pattern with defaults']],
  ['tsc at ES5, minified', (code) => terser(tsc('ES5')(code)), BASIC],
  ['Babel at ES5', babelES5, [...BASIC, 'a pattern with defaults']],
  ['SWC at ES5', swcTo('es5'), [...BASIC, 'a destructuring async factory', 'a pattern with defaults']],
];

describe.each(COMPILERS)('code through %s', (compiler, compile, unflagged) => {
  const found = {};
  new Function('found', 'EventEmitter', compile(PROGRAM))(found, EventEmitter);
  const db = asFunction(async () => 'db');

  describe.each(Object.entries(STYLES))('%s', (name, source) => {
    const define = /^(class|Both|Positional|timed)/.test(source) ? asClass : asFunction;
    const appWith = (services) =>
      createContainer({ ...services, log: asValue('log'), it: define(found[name]) }, { strict: true });

    it(unflagged.includes(name) ? 'is wired' : 'is wired or flagged', async () => {
      const app = appWith({ db });
      if (unflagged.includes(name)) expect(check(app)).toEqual([]);
      const outcome = check(app).length > 0 ? 'flagged' : resolve(await start(app), 'it').got();
      expect(['flagged', ['db', 'log']]).toContainEqual(outcome);
    });

    it('is reported with a service removed', () => {
      expect(check(appWith({}))).not.toEqual([]);
    });
  });

  it.skipIf(compiler.startsWith('Babel'))(
    'gives an async callback and an async wrap what they ask for',
    async () => {
      const app = wrap(createContainer({ db, name: asValue('name ') }), 'name', found.wrapper);
      expect(check(app, { strict: true })).toEqual([]);
      expect(resolve(await start(app), 'name')).toBe('name db');
      expect(await invoke(app, found.callback, '!')).toBe('db!');
    },
  );
});

it('flags a parameter that esbuild numbered in a bundle, and names the service', () => {
  const contents = `const logger = console; found.logger = logger; found.Mailer = class { constructor(logger) { this.logger = logger; } };`;
  const found = {};
  new Function('found', buildSync({ stdin: { contents }, bundle: true, write: false }).outputFiles[0].text)(
    found,
  );
  const app = createContainer({ logger: asValue(found.logger), mailer: asClass(found.Mailer) });
  expect(check(app, { strict: true })).toMatchObject([
    { code: 'UNSURE', message: expect.stringContaining('Did you mean "logger"?') },
  ]);
});

it("flags a factory under Jest's spies, and says so when its build fails", () => {
  const mocker = new ModuleMocker(globalThis);
  const module = { make: ({ db }) => db };
  mocker.spyOn(module, 'make');
  const mocked = mocker.fn().mockImplementation(({ db }) => db);
  const app = createContainer({
    db: asValue('db'),
    spied: asFunction(module.make),
    mocked: asFunction(mocked),
  });
  expect(check(app, { strict: true }).map(({ code, path }) => [code, ...path])).toEqual([
    ['UNSURE', 'spied'],
    ['UNSURE', 'mocked'],
  ]);
  expect(() => resolve(app, 'mocked')).toThrow(/List them in args/);
});
