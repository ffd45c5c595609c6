import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { minify_sync } from 'terser';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { signatureOf } from './notation.ts';

const APP = `
  class Repository {
    static table = 'orders';
    #cache = new Map();
    constructor({ db, log: logger, 'billing.tax': tax, café, retries = 3 }: any) {
      Object.assign(this, { db, logger, tax, café, retries, cache: this.#cache });
    }
  }
  class WithFields extends Repository { count = 0; load = async () => this.count; }
  class Forwarding extends WithFields { own = 1; constructor(...args: [any]) { super(...args); } }
  class Fixed extends Repository { own = 1; constructor() { super({}); } }
  const connect = async ({ config, log }: any) => [await config, log];
  const withRest = ({ db, ...others }: any) => [db, others];
  Object.assign(found, { Repository, WithFields, Forwarding, Fixed, connect, withRest });
`;

const esbuild = (target: string, minify: boolean) =>
  transformSync(APP, { loader: 'ts', target, minify }).code;
const tsc = (target: ts.ScriptTarget) => ts.transpile(APP, { target });
const terser = (code: string) => minify_sync(code, { toplevel: true }).code as string;

describe.each([
  ['esbuild', 2022, () => esbuild('es2022', false)],
  ['esbuild', 2017, () => esbuild('es2017', false)],
  ['esbuild, minified,', 2022, () => esbuild('es2022', true)],
  ['esbuild, minified,', 2017, () => esbuild('es2017', true)],
  ['tsc', 2022, () => tsc(ts.ScriptTarget.ES2022)],
  ['tsc', 2017, () => tsc(ts.ScriptTarget.ES2017)],
  ['tsc and terser', 2022, () => terser(tsc(ts.ScriptTarget.ES2022))],
  ['tsc and terser', 2017, () => terser(tsc(ts.ScriptTarget.ES2017))],
])('code from %s for ES%i', (_, year, compile) => {
  it('keeps its destructured keys, except where a rest pattern becomes one plain name', () => {
    const found: Record<string, object> = {};
    runInNewContext(compile(), { found });
    const keys = '{db log billing.tax café retries?}';
    expect(
      Object.fromEntries(Object.entries(found).map(([name, each]) => [name, signatureOf(each)])),
    ).toEqual({
      Repository: keys,
      WithFields: keys,
      Forwarding: keys,
      Fixed: '',
      connect: '{config log}',
      withRest: year > 2017 ? '{db ...}' : expect.stringMatching(/^[\w$]+$/),
    });
  });
});
