import { check, createContainer } from 'tenon-di';
import { loadConfig, loadModules } from 'tenon-di/node';
import { expect, it } from 'vitest';
import { shop } from '../../../examples/compose-modules/shop.ts';
import orders from '../../../examples/express-orders/container.ts';
import plugins from '../../../examples/plugins/container.ts';

const folder = (path: string) => new URL(`../../../examples/${path}/`, import.meta.url);

it.each([
  ['auto-load', () => loadModules('services/*.js', { cwd: folder('auto-load') }).then(createContainer)],
  ['compose-modules', () => shop],
  ['config-file', () => loadConfig('services', { root: folder('config-file/config') }).then(createContainer)],
  ['express-orders', () => orders],
  ['plugins', () => plugins],
])('the example %s passes a strict check', async (_name, open) => {
  expect(check(await open(), { strict: true })).toEqual([]);
});
