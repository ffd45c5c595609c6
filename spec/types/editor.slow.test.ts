import { join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { openEditor } from '../tools/bench/editor/editor.js';
import { ROOT } from './compiler.ts';

const HEAD = `import * as t from 'tenon-di';\nimport { Db } from './db.js';\n`;

const files = {
  'db.ts': 'export class Db { query() { return 1; } }',
  'declared.ts': `${HEAD}
export interface Shop { db: Db; user: string; config: { pool: { min: number; max: number } }; rows: number }
export const app = t.createContainer<Shop, 'user'>({
  db: t.asClass(Db),
  user: t.asInput(),
  config: t.asData({ pool: { min: 1, max: 2 } }),
  rows: t.asFunction(({ db }) => db.query()),
});`,
  'inferred.ts': `${HEAD}
export const app = t.createContainer({
  db: t.asClass(Db),
  ...t.withDefaults({ lifetime: 'scoped' }, { rows: t.asFunction(Date.now) }),
  user: t.asInput<string>(),
  config: t.asData({ pool: { min: 1, max: 2 } }),
  mailer: t.asExternal(),
});`,
  'use.ts': '',
};

const { service, pathOf, edit, errorsIn } = openEditor(files, {
  paths: { 'tenon-di': [join(ROOT, 'lib/index.ts')] },
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  allowImportingTsExtensions: true,
  noEmit: true,
});

/** Types `code` into a file that imports one form's `app`, and gives the place of its `|`. */
function type(form: string, code: string): [string, number] {
  const text = `${HEAD}import { app } from './${form}.js';\n${code}`;
  edit('use.ts', text.replace('|', ''));
  return [pathOf('use.ts'), text.indexOf('|')];
}

/** Each place as its file and the text that starts there. */
const shown = (places) =>
  places.map(({ fileName, textSpan }) => {
    const { text } = service.getProgram().getSourceFile(fileName);
    return `${fileName.split('/').at(-1)} ${/^\w+(: [\w.]+)?/.exec(text.slice(textSpan.start))[0]}`;
  });

const completions = (at) => service.getCompletionsAtPosition(...at, {}).entries.map(({ name }) => name);

describe.each([
  ['declared', 'declared.ts db: Db'],
  ['inferred', 'inferred.ts db: t.asClass'],
])('in the %s form', (form, key) => {
  it('compiles', () => expect(errorsIn(`${form}.ts`)).toEqual([]));

  it.each([
    't.invoke(app, ({ |db }) => db);',
    `t.servicesOf(t.createScope(app, { user: '' })).|db;`,
    't.register(app, { more: t.asFunction(({ |db }) => db) });',
    't.invoke(t.register(app, { more: t.asValue(1) }), ({ |db }) => db);',
    't.invoke(t.override(app, { db: t.asValue(new Db()) }), ({ |db }) => db);',
    't.invoke(t.createChild(app, { mailer: t.asValue(1) }), ({ |db }) => db);',
    't.invoke(t.compose(app, { other: t.createContainer() }), ({ |db }) => db);',
    't.invoke(t.merge(t.createContainer({ a: t.asValue(1) }), app), ({ |db }) => db);',
    `t.wrap(app, 'rows', (_, { |db }) => db.query());`,
  ])('goes to the key from %s', (code) => {
    expect(shown(service.getDefinitionAtPosition(...type(form, code)))).toEqual([key]);
    expect(errorsIn('use.ts')).toEqual([]);
  });

  it('goes to the key of a service that was registered later', () => {
    const at = type(form, 't.invoke(t.register(app, { more: t.asValue(1) }), ({ |more }) => more);');
    expect(shown(service.getDefinitionAtPosition(...at))).toEqual(['use.ts more: t.asValue']);
  });

  it('renames a key together with the services destructured from it', () => {
    const at = type(form, 't.invoke(app, ({ |db: store }) => store);\nt.invoke(app, ({ db }) => db);');
    const places = service.findRenameLocations(...at, false, false, {
      providePrefixAndSuffixTextForRename: true,
    });
    expect(shown(places)).toEqual(
      expect.arrayContaining([key, `${form}.ts db: t.asClass`, 'use.ts db: store', 'use.ts db']),
    );
  });

  it('completes keys, paths, services and options', () => {
    const keys = expect.arrayContaining(['db', 'user', 'config', 'rows']);
    expect(completions(type(form, `t.resolve(app, '|');`))).toEqual(keys);
    expect(completions(type(form, 't.invoke(app, ({ | }) => 1);'))).toEqual(keys);
    expect(completions(type(form, 't.register(app, { a: t.asFunction(({ | }) => 1) });'))).toEqual(keys);
    expect(completions(type(form, `t.resolve(app, 'config.|');`))).toContain('config.pool');
    expect(completions(type(form, `t.resolveAsync(app, 'config.pool.m|');`))).toEqual(
      expect.arrayContaining(['config.pool.min', 'config.pool.max']),
    );
    expect(completions(type(form, `t.asClass(Db, { lifetime: 'scoped', | });`))).toContain('dispose');
  });
});

it('goes to a key that withDefaults was given', () => {
  const at = type('inferred', 't.invoke(app, ({ |rows }) => rows);');
  expect(shown(service.getDefinitionAtPosition(...at))).toEqual(['inferred.ts rows: t.asFunction']);
});

it('completes the keys that a declared record still lacks', () => {
  const at = type('declared', `t.createContainer<{ db: Db; port: number }>({ db: t.asClass(Db), | });`);
  expect(completions(at)).toEqual(['port']);
});

it.each([
  ['|app;', 'app: t.Declared<Shop, "user">'],
  [
    `const |scope = t.createScope(app, { user: '' });`,
    'scope: t.Container<Shop, { inputs: "user"; }, "user">',
  ],
  [
    `const |faked = t.override(app, { rows: t.asValue(1) });`,
    'faked: t.Container<Shop, { inputs: "user"; }, never>',
  ],
  [`const |db = t.provides<object>()(t.asClass(Db));`, 'db: t.Definition<object, {'],
])('shows a short type on hovering over %s', (code, expected) => {
  const { displayParts } = service.getQuickInfoAtPosition(...type('declared', code));
  expect(ts.displayPartsToString(displayParts).replace(/\s+/g, ' ')).toContain(expected);
});
