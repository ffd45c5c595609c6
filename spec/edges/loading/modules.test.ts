import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { asClass, asFunction, asValue, createContainer, fromModules, resolve } from 'tenon-di';
import { loadModules } from 'tenon-di/node';
import { describe, expect, it } from 'vitest';
import { failureOf, folder, messageOf } from './support.ts';

const VALUE = 'export default 1;';
const values = (...names: string[]) => folder(Object.fromEntries(names.map((name) => [name, VALUE])));
const namesOf = async (...args: Parameters<typeof loadModules>) => Object.keys(await loadModules(...args));

describe('loadModules', () => {
  it('wires classes, functions and values by the names of their files', async () => {
    const cwd = folder({
      'app/user-repository.mjs': 'export default class { constructor({ dbPool }) { this.pool = dbPool; } }',
      'app/db/db_pool.cjs': 'module.exports = ({ i18n }) => ({ language: i18n.language });',
      'app/i18n.json': { language: 'fr' },
    });
    const app = createContainer(await loadModules('app/**', { cwd }));
    expect(resolve(app, 'userRepository.pool')).toEqual({ language: 'fr' });
  });

  it("says what to write in place of Awilix's [pattern, options] pairs", async () => {
    const load = () => loadModules([['services/*.js', 'SCOPED']] as never);
    expect(await messageOf(load, 'DEFINITION')).toContain('once for each set of options');
  });

  it('keeps the order of the patterns, sorts within one, and loads a file once', async () => {
    const cwd = values('z.mjs', 'b.mjs', 'a.mjs');
    expect(await namesOf(['z.mjs', '*.mjs'], { cwd })).toEqual(['z', 'a', 'b']);
  });

  it('skips declarations, source maps, node_modules and what is no module', async () => {
    const cwd = values(
      'src/a.mjs',
      'src/a.d.ts',
      'src/b.d.mts',
      'src/a.mjs.map',
      'src/README.md',
      'src/node_modules/x/c.mjs',
      'src/deep/node_modules/d.mjs',
      'bin/e.txt',
    );
    for (const pattern of ['**', 'src', 'src/**/*', './src/**', '{src,bin}/**', join(cwd, 'src/**')]) {
      expect(await namesOf(pattern, { cwd }), pattern).toEqual(['a']);
    }
    expect(await namesOf('../src/**', { cwd: join(cwd, 'bin') })).toEqual(['a']);
  });

  it('lets an installed package load its own files', async () => {
    const root = values('node_modules/x/lib/a.mjs', 'node_modules/x/lib/node_modules/b.mjs');
    expect(await namesOf('lib/**', { cwd: join(root, 'node_modules/x') })).toEqual(['a']);
    expect(await namesOf(join(root, 'node_modules/x/lib/**'), { cwd: root })).toEqual(['a']);
  });

  it('leaves out what is ignored or negated', async () => {
    const cwd = values('src/a.mjs', 'src/a.test.mjs', 'src/old/b.mjs');
    expect(await namesOf(['src/**', '!**/*.test.*'], { cwd, ignore: 'src\\old' })).toEqual(['a']);
    expect(await namesOf('../**', { cwd: join(cwd, 'src/old'), ignore: ['**/*.test.*', '**/b.*'] })).toEqual([
      'a',
    ]);
  });

  it('takes backslashes, spaces, accents and file URLs', async () => {
    const cwd = values('my app (1)/src/cafe\u0301 menu.mjs');
    const inner = pathToFileURL(join(cwd, 'my app (1)/'));
    expect(await namesOf('src\\*.mjs', { cwd: inner })).toEqual(['caféMenu']);
    expect(await namesOf(new URL('src/*.mjs', inner))).toEqual(['caféMenu']);
    expect(await namesOf(join(cwd, 'my app (1)/src/*.mjs'))).toEqual(['caféMenu']);
  });

  it('names each pattern that matches nothing', async () => {
    const cwd = values('a.mjs', 'types/a.d.ts');
    const { problems = [] } = await failureOf(loadModules(['*.mjs', 'srvices/*', 'types/*'], { cwd }));
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringContaining(`"srvices/*" matches no module in "${cwd}"`),
      expect.stringContaining('"types/*"'),
    ]);
    expect(await messageOf(loadModules('*', { cwd: join(cwd, 'gone') }))).toContain('matches no module');
    expect(await messageOf(loadModules([]))).toContain('no pattern');
  });

  it('names every file that throws or has no default export', async () => {
    const cwd = folder({ 'a.mjs': 'export class A {}', 'b.mjs': 'throw new Error("boom");', 'c.mjs': '' });
    const { message, cause } = await failureOf(loadModules('*', { cwd }));
    expect(message).toMatch(/b\.mjs.*boom/);
    expect(message).toMatch(/"a\.mjs": The file has no default export\.\n {2}It exports "A"/);
    expect(message).toContain('"c.mjs": The file has no default export');
    expect(cause).toMatchObject({ message: 'boom' });
  });

  it('names two files with one name, which the name option can tell apart', async () => {
    const cwd = values('a/user-store.mjs', 'b/UserStore.mjs');
    expect(await messageOf(loadModules('**', { cwd }), 'DUPLICATE')).toContain(
      '"a/user-store.mjs" and "b/UserStore.mjs" would both be named "userStore"',
    );
    const name = (usual: string, path: string) => `${path.split('/')[0]}.${usual}`;
    expect(await namesOf('**', { cwd, name })).toEqual(['a.userStore', 'b.userStore']);
  });

  it.skipIf(process.platform === 'win32')('does not wait for a FIFO', async () => {
    const cwd = values('a.mjs');
    execFileSync('mkfifo', ['pipe.mjs'], { cwd });
    symlinkSync('pipe.mjs', join(cwd, 'link.mjs'));
    symlinkSync('gone.mjs', join(cwd, 'broken.mjs'));
    expect(await namesOf('*', { cwd })).toEqual(['a']);
  });
});

describe('fromModules', () => {
  class Mailer {}
  const connect = () => 1;
  const modules = {
    './Mailer.ts': { default: Mailer },
    'src\\db.pool.js': { default: connect },
    'zero.js': { default: 0 },
  };

  it('guesses each kind, and gives the lifetime to what is built', () => {
    expect(fromModules(modules, { lifetime: 'scoped' })).toEqual({
      mailer: asClass(Mailer, { lifetime: 'scoped' }),
      dbPool: asFunction(connect, { lifetime: 'scoped' }),
      zero: asValue(0),
    });
  });

  it('keeps a definition as it is', () => {
    const [built, written] = [asClass(Mailer), { factory: 'class', class: Mailer }];
    const loaded = fromModules(
      { 'a.js': { default: built }, 'b.js': { default: written } },
      { as: 'value', lifetime: 'scoped' },
    );
    expect(loaded.a).toBe(built);
    expect(loaded.b).toBe(written);
  });

  it('lets as override the guess', () => {
    expect(fromModules(modules, { as: 'value' }).mailer).toEqual(asValue(Mailer));
    expect(fromModules(modules, { as: asValue, lifetime: 'scoped' }).dbPool).toEqual(asValue(connect));
    const as = (exported: unknown) =>
      exported === connect ? asFunction(connect, { lifetime: 'transient' }) : undefined;
    expect(fromModules(modules, { as, lifetime: 'scoped' })).toMatchObject({
      mailer: { lifetime: 'scoped' },
      dbPool: { lifetime: 'transient' },
    });
  });

  it('unwraps a compiled module, and skips declarations', () => {
    const compiled = { default: { __esModule: true, default: Mailer } };
    expect(fromModules({ 'a.js': compiled, 'a.d.ts': {}, 'a.js.map': {} })).toEqual({ a: asClass(Mailer) });
  });

  it('takes __proto__ as a name', () => {
    expect(
      resolve(
        createContainer(fromModules({ 'a.js': { default: 1 } }, { name: () => '__proto__' })),
        '__proto__',
      ),
    ).toBe(1);
  });

  it('says what is wrong with its arguments', async () => {
    expect(await messageOf(() => fromModules({ 'a.js': () => import('node:os') }))).toContain('eager: true');
    expect(await messageOf(() => fromModules({}))).toContain('no modules');
    expect(await messageOf(() => fromModules({ '-.js': { default: 1 } }))).toContain(
      '"-.js": The module gets no name',
    );
    expect(await messageOf(() => fromModules(modules, { as: () => 1 as never }))).toContain('gave a number');
    expect(await messageOf(() => fromModules(modules, { as: 'klass' as never }), 'DEFINITION')).toContain(
      '"class"',
    );
  });
});
