import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { useConsumer } from './consumer.ts';
import { ROOT, run, writeFiles } from './run.ts';

const project = useConsumer();

const LIBRARY = `
import { asClass, asExternal, asFunction, asInput, createContainer } from 'tenon-di';
export class Orders { constructor(readonly deps: { url: string; user: number }) {} }
export const shop = createContainer({
  orders: asClass(Orders, { lifetime: 'scoped' }),
  user: asInput<number>(),
  url: asFunction(({ port }: { port: number }) => ':' + port),
  port: asExternal<number>(),
});`;

const application = (library: string) => `
import { asValue, createScope, register, resolve } from 'tenon-di';
import { type Orders, shop } from '${library}';
export const app = register(shop, { port: asValue(80) });
export async function serve(): Promise<Orders> {
  await using scope = createScope(app, { user: 1 });
  // @ts-expect-error: the key is misspelt
  resolve(scope, 'order');
  // @ts-expect-error: the service is no number
  const wrong: number = resolve(scope, 'url');
  return resolve(scope, 'orders');
}`;

const SETUPS = {
  'nodenext, where a CommonJS library meets an ES module application': {
    options: { module: 'nodenext' },
    files: { 'library.cts': LIBRARY, 'application.mts': application('./library.cjs') },
  },
  bundler: {
    options: { module: 'esnext', moduleResolution: 'bundler', exactOptionalPropertyTypes: true },
    files: { 'library.ts': LIBRARY, 'application.ts': application('./library') },
  },
};

describe.each(['typescript', 'typescript-7'])('the declarations, on %s', (compiler) => {
  it.each(Object.entries(SETUPS))(
    'need no @types/node, lib setting or skipLibCheck under %s',
    async (_, setup) => {
      const strict = {
        target: 'es2022',
        strict: true,
        types: [],
        skipLibCheck: false,
        skipDefaultLibCheck: true,
      };
      // `declaration` also proves that a user can export a container: every type in it can be named.
      const compilerOptions = { ...strict, ...setup.options, declaration: true, outDir: 'out' };
      const tsconfig = JSON.stringify({ compilerOptions, files: Object.keys(setup.files) });
      writeFiles(project, { ...setup.files, 'tsconfig.json': tsconfig });
      const { status, output } = await run(project, [
        process.execPath,
        join(ROOT, 'node_modules', compiler, 'bin/tsc'),
      ]);
      expect(output).toBe('');
      expect(status).toBe(0);
    },
  );
});
