import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMPILERS, compile, project, ROOT } from './compiler.ts';

const library = `
import * as v from 'valibot';
import * as tenon from 'tenon-di';
import { asAlias, asClass, asExternal, asInput, asValue, createContainer, ref } from 'tenon-di';

export class Db { constructor(_: { url: string }) {} close() {} }
export class Smtp { send() {} }
export const CLOCK = Symbol();

export const definitions = {
  db: asClass(Db, { dispose: (db) => db.close(), init: 'close', tags: ['store', 'sql'], lifetime: 'transient' }),
  url: asAlias('#config.url', { private: true }),
  config: tenon.asData({}, { schema: v.object({ url: v.string() }) }),
  limits: tenon.asData({ clock: ref(CLOCK) }, { schema: { size: { type: ['number', 'string'], default: 1 } } }),
  [CLOCK]: tenon.asFunction(async () => 0),
  user: asInput<{ id: string }>({ optional: true }),
  page: asInput({ schema: v.number(), scope: 'page' }),
  size: asInput({ schema: { type: 'number', default: 1 }, optional: true }),
  mailer: asExternal<Smtp>(),
  list: tenon.asList(['#db', Smtp, tenon.lazy('#db'), tenon.tagged('store'), [ref('db')], { db: ref('db') }]),
  registry: tenon.asRegistry({ db: '#db', smtp: Smtp, none: tenon.optional('#x'), text: tenon.literal('#') }),
  choice: tenon.asChoice('#url', { a: '#db', b: asClass(Smtp) }),
  service: tenon.asService({ object: { hello() { return 1; } }, dependencies: { db: '#db' } }),
  factory: tenon.asFactory({ object: Smtp, dependencies: { db: '#db' } }),
  tx: tenon.asTransaction(({ db }: { db: Db }, use: tenon.Use<Db>) => use(db), { scope: 'page' }),
  bare: tenon.asTransaction(({ db }, use) => use(db)),
  send: tenon.asHandler(async ({ db }: { db: Db }) => db, { scope: 'page' }),
  poll: tenon.asTask(({ db }) => db),
  lifecycle: tenon.asLifecycle(),
  set: tenon.asSet({ object: Smtp, items: { a: {}, b: {} }, registry: 'byKey', list: 'all' }),
};
export const named = tenon.byName([Db, Smtp]);
export const billing = createContainer(definitions);
export const written = createContainer({ ...named, a: { object: Smtp }, b: { factory: 'value', value: 1 } });
export const app = tenon.compose(createContainer({ mailer: asClass(Smtp) }), { billing, written });
export const merged = tenon.merge(billing, createContainer());
export const more = tenon.register(app, { port: asValue(1) });
export const faked = tenon.override(more, { port: asValue(2) });
export const wrapped = tenon.wrap(more, 'port', (port) => port + 1);
export const scope = tenon.createScope(billing, { user: { id: 'a' }, size: 1 });
export const child = tenon.createChild(scope, { port: asValue(1) });
export const db = tenon.resolve(app, 'billing.db');
export const services = tenon.invoke(billing, (all) => all);
export const spread = { ...asClass(Db), lifetime: 'scoped' as const };
export const defaulted = tenon.withDefaults({ lifetime: 'scoped' }, { db: asClass(Db), a: { object: Smtp }, tx: definitions.tx });
export const port = tenon.provides<{ send(): void }>()(asClass(Smtp));
export const self = tenon.asContainer<{ db: Db }>();
export const strict = createContainer({ port }, { strict: true });
export const inferring = tenon.register(more, { next: tenon.asFunction(({ port }) => port + 1) });

export interface Shop { db: Db; url: string; user: string }
const stores: tenon.Wiring<Shop, 'db' | 'url'> = { db: asClass(Db), url: asValue('') };
export const parts = { ...stores };
export const shop = createContainer<Shop, 'user'>({ ...parts, user: asInput() });
export const request = tenon.createScope(tenon.register(shop, { port }), { user: '' });
export const handling = tenon.register(shop, { run: tenon.asHandler(({ url }) => url) });
export const extend = (container: tenon.Container) => tenon.register(container, { port: asValue(1) });
`;

const miniLibrary = `
import * as mini from 'tenon-di/mini';

export class Db { constructor(_: { url: string }) {} }
export const definitions = {
  ...mini.byName([Db]),
  config: mini.asValue({ url: 'a' }),
  url: mini.asAlias('#config.url'),
  user: mini.asInput<{ id: string }>(),
  page: mini.asFunction((_db: Db, _title: string) => 1, { args: [mini.ref('db'), mini.literal('#')] }),
};
export const spread = { ...mini.asClass(Db) };
export const app = mini.createContainer(definitions);
export const child = mini.createChild(mini.createScope(app, { user: { id: 'a' } }), { port: mini.asValue(1) });
`;

const webLibrary = `
import { asValue, createContainer } from 'tenon-di';
import { honoScopes } from 'tenon-di/hono';

export const scopes = honoScopes(createContainer({ port: asValue(1) }), {}, { name: 'request' });
export const { handle } = scopes;
export const show = handle(({ port }, c) => c.text(String(port)));
`;

const consumer = `
import { asAlias, asFunction, compose, createContainer, createScope, register, resolve } from 'tenon-di';
import { billing, type Db } from './out/library.js';

const shop = compose(createContainer(), { billing });
export const db: Db = resolve(createScope(shop, { user: { id: 'a' } }), 'billing.registry').get('db');
register(shop, { url: asAlias('#billing.url') });
register(shop, { cache: asFunction((page: number) => page, { args: ['#page'] }) });
`;

const compilerOptions = {
  strict: true,
  noUncheckedIndexedAccess: true,
  module: 'nodenext',
  lib: ['es2023', 'esnext.disposable', 'dom'],
  types: [],
  allowImportingTsExtensions: true,
  declaration: true,
  emitDeclarationOnly: true,
  skipLibCheck: true,
};

function projectWith(source: string) {
  const folder = project({
    'package.json': { type: 'module' },
    // As in the published package, nothing but an entry can be imported.
    'node_modules/tenon-di/package.json': {
      name: 'tenon-di',
      type: 'module',
      exports: { '.': './lib/index.ts', './mini': './lib/mini.ts', './hono': './lib/http/hono.ts' },
    },
    'library.ts': source,
    'library.json': { compilerOptions: { ...compilerOptions, outDir: 'out' }, files: ['library.ts'] },
    'consumer.ts': consumer,
    'consumer.json': { compilerOptions: { ...compilerOptions, noEmit: true }, files: ['consumer.ts'] },
  });
  cpSync(join(ROOT, 'lib'), join(folder, 'node_modules/tenon-di/lib'), { recursive: true });
  for (const name of ['valibot', 'camelcase', 'fast-deep-equal', 'hono']) {
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  return folder;
}

it.each(COMPILERS)(
  '%s declares an exported container of tenon-di/mini without the main entry',
  async (compiler) => {
    const folder = projectWith(miniLibrary);
    expect(await compile(compiler, join(folder, 'library.json'))).toEqual([]);
    const declared = readFileSync(join(folder, 'out/library.d.ts'), 'utf8');
    expect(declared).toContain('declare const child: mini.Container<');
    expect(declared).not.toMatch(/node_modules|tenon-di(?!\/mini)|\bany\b/);
  },
  180_000,
);

it.each(COMPILERS)(
  '%s declares an exported handle of Hono with public names only',
  async (compiler) => {
    const folder = projectWith(webLibrary);
    expect(await compile(compiler, join(folder, 'library.json'))).toEqual([]);
    expect(readFileSync(join(folder, 'out/library.d.ts'), 'utf8')).not.toMatch(
      /node_modules|tenon-di\/(?!hono)/,
    );
  },
  180_000,
);

it.each(COMPILERS)(
  '%s declares an exported container with public names only, and its checks survive',
  async (compiler) => {
    const folder = projectWith(library);
    expect(await compile(compiler, join(folder, 'library.json'))).toEqual([]);
    const declared = readFileSync(join(folder, 'out/library.d.ts'), 'utf8');
    expect(declared).not.toMatch(/node_modules|tenon-di\/|\bany\b/);

    expect((await compile(compiler, join(folder, 'consumer.json'))).map(({ message }) => message)).toEqual([
      expect.stringContaining('"url needs billing.url, which is private"'),
      expect.stringContaining('"cache is a singleton but needs page, which needs a scope"'),
    ]);
  },
  180_000,
);
