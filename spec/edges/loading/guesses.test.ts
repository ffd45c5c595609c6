import { transformSync as babel } from '@babel/core';
import { transformSync as swc } from '@swc/core';
import { Lifetime, RESOLVER } from 'awilix';
import { asClass, asValue, check, createContainer, fromModules, resolve } from 'tenon-di';
import { loadModules } from 'tenon-di/node';
import ts from 'typescript';
import { describe, expect, it, vi } from 'vitest';
import { folder, messageOf } from './support.ts';

const loaded = (exported, options?) =>
  createContainer({
    db: asValue('pool'),
    ...fromModules({ 'user-service.js': { default: exported } }, options),
  });
const doubts = (app) => check(app, { strict: true }).map(({ code, message }) => `${code} ${message}`);
const evaluated = (code) => new Function(`${code}; return UserService;`)();

describe.each([
  ['tsc', (code) => ts.transpile(code, { target: ts.ScriptTarget.ES5 })],
  ['Babel', (code) => babel(code, { presets: [['@babel/preset-env', { targets: 'ie 11' }]] }).code],
  ['SWC', (code) => swc(code, { jsc: { target: 'es5' } }).code],
])('a class that %s compiled to ES5', (_name, compile) => {
  it.each([
    'class UserService { constructor(db) { this.db = db; } find() {} }',
    'class UserService { constructor(db) { this.db = db; } }',
    'class UserService { constructor(db) { this.db = db; this.find = () => 1; } }',
    'class Base {} class UserService extends Base { constructor(db) { super(); this.db = db; } }',
  ])('is built with new: %s', (source) => {
    const UserService = evaluated(compile(source));
    const service = resolve(loaded(UserService), 'userService');
    expect(service).toBeInstanceOf(UserService);
    expect(service.db).toBe('pool');
  });
});

describe('a loaded function', () => {
  it('is built with new if it is an automocked class', () => {
    for (const UserService of [
      class {
        find() {}
      },
      class UserService {},
    ]) {
      const mocked = vi.mockObject({ UserService }).UserService;
      expect(resolve(loaded(mocked), 'userService')).toBeInstanceOf(mocked);
    }
  });

  it.each([
    'function UserService({ db }) { return db; }',
    'function UserService({ db }) { const api = { get() { return this.db; }, db }; return api.get(); }',
    'const UserService = function make({ db }) { return db; }',
    'const UserService = ({ db }) => db',
  ])('is still called if it is a factory: %s', (source) => {
    const app = loaded(evaluated(source));
    expect([resolve(app, 'userService'), doubts(app)]).toEqual(['pool', []]);
  });

  it('is still called if it is a mocked factory', () => {
    expect(resolve(loaded(vi.fn(() => 'fake')), 'userService')).toBe('fake');
  });

  it('is UNSURE if it could be either, and a failure names the option', () => {
    const minified = evaluated(
      '"use strict"; const UserService = function t(db) { this.f = function () { return db; }; }',
    );
    expect(doubts(loaded(minified))).toEqual([expect.stringMatching(/^UNSURE.*as: 'class'/s)]);
    expect(() => resolve(loaded(minified), 'userService')).toThrow("as: 'class'");
    const app = loaded(minified, { as: 'class' });
    expect([resolve(app, 'userService').f(), doubts(app)]).toEqual(['pool', []]);
  });
});

describe('a loaded object', () => {
  it.each([
    ['UserService', 'class UserService {}'],
    ['createUserService', 'const createUserService = () => ({});'],
  ])('is UNSURE if it holds %s', async (name, source) => {
    const cwd = folder({ 'user-service.cjs': `${source}\nmodule.exports = { ${name} };` });
    const app = createContainer(await loadModules('*', { cwd, lifetime: 'scoped' }));
    expect(doubts(app)).toEqual([
      expect.stringMatching(`^UNSURE "userService" is loaded as a value.*"${name}"`),
    ]);
    expect(check(app)).toEqual([]);
    expect(resolve(app, 'userService')).toHaveProperty(name);
    expect(doubts(createContainer(await loadModules('*', { cwd, as: 'value' })))).toEqual([]);
  });

  it('is not if it holds data and functions', () => {
    expect(doubts(loaded({ limit: 3, find() {}, save: () => {} }))).toEqual([]);
  });
});

describe("Awilix's [RESOLVER]", () => {
  class Scoped {
    static [RESOLVER] = { lifetime: Lifetime.SCOPED, injectionMode: 'PROXY' };
    find() {}
  }

  it('is UNSURE, inherited or not, loaded or not', () => {
    const factory = Object.assign(() => ({}), { [RESOLVER]: Scoped[RESOLVER] });
    const written = createContainer({ userService: asClass(Scoped) });
    for (const app of [loaded(Scoped), loaded(class extends Scoped {}), loaded(factory), written]) {
      expect(doubts(app)).toEqual([expect.stringMatching(/^UNSURE .*\[RESOLVER].*ignores: "lifetime"\./)]);
      expect(check(app)).toEqual([]);
    }
  });

  it('is not if the definition says the same', () => {
    expect(doubts(loaded(Scoped, { lifetime: 'scoped' }))).toEqual([]);
  });
});

describe('braces in a pattern', () => {
  const namesOf = async (pattern, options?) => {
    const files = ['shared/a', 'app/services/b', 'app/c', 'app/shared/d', 'e', 'app/services/shared/f'];
    const root = folder(Object.fromEntries(files.map((name) => [`${name}.mjs`, 'export default 1;'])));
    return Object.keys(
      await loadModules(pattern.replace('ROOT', root), { cwd: `${root}/app`, ...options }),
    ).sort();
  };

  it.each([
    '{../shared,services}/*.mjs',
    '{services,../shared}/*.{mjs,cjs}',
    '{./services,{../shared,gone}}/*.mjs',
    '{services,ROOT/shared}/*.mjs',
    'services/{.,../../shared}/*.mjs',
  ])('may lead out of the folder: %s', async (pattern) => {
    expect(await namesOf(pattern)).toEqual(['a', 'b']);
  });

  it('do so in ignore too', async () => {
    expect(await namesOf('../**', { ignore: '{../shared,services}/**' })).toEqual(['c', 'd', 'e']);
  });

  it('are the only wildcard that may', async () => {
    expect(await messageOf(namesOf('@(../shared|services)/*.mjs'))).toContain('".." among its wildcards');
  });
});
