import { expect, it } from 'vitest';
import { bundled, ESSENTIALS, weigh } from './weigh.js';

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

it.each(['tenon-di', 'tenon-di/mini', 'tenon-di/fetch', 'tenon-di/express'])(
  'bundles %s with no warning',
  async (entry) => {
    expect((await bundled(`export * from '${entry}';`)).warnings).toEqual([]);
  },
);

it.each([
  ['formatGraph', 'digraph'],
  ['asTransaction', 'never runs work twice'],
  ['asHandler', 'takes no more calls'],
  ['asTask', 'AbortController'],
  ['asLifecycle', 'stopped with an error'],
  ['start', 'Still being built'],
  ['byName', 'preserveConsecutiveUppercase'],
])('keeps what only %s needs out of a bundle without it', async (name, mark) => {
  const holdsIt = async (names) =>
    (await bundled(`export { ${names} } from 'tenon-di';`)).text.includes(mark);
  expect([await holdsIt(ESSENTIALS), await holdsIt(name)]).toEqual([false, true]);
});

it.each(['tenon-di', 'tenon-di/mini'])('runs %s once it is bundled and minified', async (entry) => {
  const { text } = await bundled(`
    import { asClass, asFunction, asValue, createContainer, createScope, dispose, resolve } from '${entry}';
    export const log = [];
    class Cart {
      constructor({ price }) { this.total = price * 2; }
      close() { log.push('closed'); }
    }
    const app = createContainer({
      cart: asClass(Cart, { lifetime: 'scoped', dispose: 'close' }),
      price: asFunction((net) => net + 1, { args: ['#prices.net'] }),
      prices: asValue({ net: 4 }),
    });
    const scope = createScope(app);
    log.push(resolve(scope, 'cart').total);
    await dispose(scope);`);
  const { log } = await import(`data:text/javascript,${encodeURIComponent(text)}`);
  expect(log).toEqual([10, 'closed']);
});
