import { runInThisContext } from 'node:vm';
import { transformSync } from 'esbuild';
import * as tenon from 'tenon-di';
import { minify } from 'terser';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { rejection } from '../../support/errors.ts';

const APP = `(function ({ asClass, asFunction, asValue, createContainer }) {
  class Repository {
    rows = [];
    constructor({ database, retries = 3 }) { this.seen = [database, retries]; }
  }
  class Orders extends Repository { kind = 'orders'; }
  return createContainer({
    url: asValue('postgres://'),
    database: asFunction(async (address, size) => address + size, { args: ['#url', 5] }),
    orders: asClass(Orders),
    report: asFunction(async ({ orders, url }) => [orders.seen, url]),
    rest: asFunction(({ url, ...others }) => [url, others], { dependencies: { size: 1 } }),
    positional: asFunction((database, url) => [database, url]),
    lone: asFunction((database) => database.query),
  });
})`;

const terser = async (code) => (await minify(code, { ecma: 2017, compress: { expression: true } })).code;
const compilers = {
  'esbuild to ES2017': async () =>
    transformSync(`globalThis.app = ${APP}`, { minify: true, target: 'es2017' }).code,
  'esbuild to ES2022': async () =>
    transformSync(`globalThis.app = ${APP}`, { minify: true, target: 'es2022' }).code,
  terser: () => terser(APP),
  'tsc to ES2017, then terser': () => terser(ts.transpile(APP, { target: ts.ScriptTarget.ES2017 })),
};

describe.each(Object.entries(compilers))('an application minified by %s', (_, compile) => {
  const load = async () => runInThisContext(await compile())(tenon);

  it('keeps its destructured and #ref wiring', async () => {
    const app = await load();
    expect(await tenon.resolveAsync(app, 'report')).toEqual([['postgres://5', 3], 'postgres://']);
    expect(tenon.resolve(app, 'rest')).toEqual(['postgres://', { size: 1 }]);
  });

  it.each(['positional', 'lone'])(
    'blames minification for the mangled names of a %s parameter',
    async (key) => {
      const error = await rejection(tenon.resolveAsync(await load(), key));
      expect(error).toMatchObject({ code: 'MISSING', message: expect.stringMatching(/minifi/i) });
    },
  );
});
