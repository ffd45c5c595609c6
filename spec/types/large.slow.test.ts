import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMPILERS, compile, project, ROOT } from './compiler.ts';
import { largeContainer, MIXED, SIZE } from './large.ts';

const sound = largeContainer(MIXED);
// The singleton is as far from the input as a chain can be.
const faulty = largeContainer((index) => (index === SIZE - 1 ? 'singleton' : 'transient'));

const steps = Array.from({ length: 60 }, (_, index) => index + 1);
const stepwise = [
  `import { asAlias, asExternal, asRegistry, asValue, createContainer, register, resolve } from 'tenon-di';`,
  `const c0 = createContainer({ r0: asValue(1), a0: asValue(1), ${steps.map((n) => `a${n}: asAlias('#a${n - 1}')`)} });`,
  ...steps.map((n) => `const c${n} = register(c${n - 1}, { r${n}: asRegistry({ item: '#r0' }) });`),
  `export const item: number = resolve(c60, 'r1').get('item');`,
  `const e0 = createContainer({ ${steps.map((n) => `e${n}: asExternal()`)} });`,
  ...steps.map((n) => `const e${n} = register(e${n - 1}, { e${n}: asValue(1) });`),
  `export const filled: number = resolve(e60, 'e1');`,
].join('\n');

it.each(COMPILERS)(
  '%s accepts 1,000 services and long chains with no depth error, and finds one fault among them',
  async (compiler) => {
    const folder = project({
      'package.json': { type: 'module' },
      'tsconfig.json': {
        extends: join(ROOT, 'tsconfig.json'),
        compilerOptions: { typeRoots: [join(ROOT, 'node_modules/@types')] },
        include: ['*.ts'],
      },
      'sound.ts': sound,
      'stepwise.ts': stepwise,
      'faulty.ts': faulty,
    });

    expect(await compile(compiler, folder)).toEqual([
      {
        file: join(folder, 'faulty.ts'),
        line: faulty.split('\n').findIndex((line) => line.startsWith('  s999:')) + 1,
        message: expect.stringContaining('"s999 is a singleton but needs s998, which needs a scope"'),
      },
    ]);
  },
  300_000,
);
