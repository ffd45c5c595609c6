import { expect, it } from 'vitest';
import { ESSENTIALS, weigh } from './weigh.js';

it('lets a bundler drop about as much of the build as it would of the source', async () => {
  const built = await weigh(ESSENTIALS, 'tenon-di');
  const source = await weigh(ESSENTIALS, './lib/index.ts');
  expect(built.gzipped).toBeLessThan(source.gzipped * 1.05);
});

it('costs a module that only defines services a small part of the core', async () => {
  const definitions = await weigh(['asClass', 'asValue', 'ref', 'TenonError'], 'tenon-di');
  const core = await weigh(ESSENTIALS, 'tenon-di');
  expect(definitions.gzipped).toBeLessThan(core.gzipped / 4);
});
