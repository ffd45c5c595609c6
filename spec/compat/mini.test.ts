import * as main from 'tenon-di';
import { fetchScopes } from 'tenon-di/fetch';
import * as mini from 'tenon-di/mini';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../support/errors.ts';

const { asAlias, asFunction, asInput, asValue, createContainer, resolve } = mini;

describe('tenon-di/mini', () => {
  it('takes every export from the main entry', () => {
    const shared = new Map(Object.entries(main));
    const own = Object.entries(mini).filter(([name, value]) => value !== shared.get(name));
    expect(own.map(([name]) => name)).toEqual([]);
    expect(Object.keys(mini)).toHaveLength(25);
  });

  it('wires by name, position, reference and path, also from hand-written records', () => {
    const key = Symbol('key');
    const app = createContainer({
      [key]: asValue('secret'),
      config: { factory: 'value', value: { port: 80 } },
      port: asAlias('#config.port'),
      url: asFunction((port) => `:${port}`),
      client: asFunction(({ url, retries = 3, ...rest }) => ({ url, retries, ...rest }), {
        dependencies: { auth: { key: mini.ref(key) }, colour: mini.literal('#fff'), id: asFunction(() => 7) },
      }),
    });
    expect(resolve(app, 'client')).toEqual({
      url: ':80',
      retries: 3,
      auth: { key: 'secret' },
      colour: '#fff',
      id: 7,
    });
  });

  it('reports wrong wiring in the words of the main entry, before anything is built', () => {
    const build = vi.fn();
    const definitions = {
      database: asFunction(build, { args: [] }),
      user: asInput(),
      orders: asFunction(({ database, databse }) => [database, databse]),
      cache: asFunction(({ user }) => user),
      loop: asFunction(({ loop }) => loop),
    };
    const app = createContainer(definitions);
    expect(mini.check(app).map(({ code }) => code)).toEqual(['MISSING', 'CAPTIVE', 'CYCLE']);
    expect(mini.check(app)).toEqual(main.check(main.createContainer(definitions)));
    expect(thrown(() => resolve(app, 'orders')).message).toContain('Did you mean "database"?');
    expect(build).not.toHaveBeenCalled();
  });

  it('runs calls and init, and tells onEvent', async () => {
    const log = [];
    const pool = { open: (size) => log.push(`open ${size}`), ready: async () => log.push('ready') };
    const app = createContainer(
      {
        pool: asFunction(() => pool, { calls: [{ method: 'open', args: [5] }], init: 'ready', dispose() {} }),
      },
      { onEvent: ({ type, key }) => log.push(`${type} ${String(key)}`) },
    );
    await mini.dispose(await mini.start(app));
    expect(log).toEqual(['open 5', 'ready', 'built pool', 'disposed pool']);
  });

  it('serves requests through an adapter', async () => {
    const app = createContainer({
      path: asInput(),
      page: asFunction(({ path }) => `at ${path}`, { lifetime: 'scoped' }),
    });
    const scopes = fetchScopes(app, { path: ({ url }) => new URL(url).pathname });
    const response = await scopes.handle(({ page }) => new Response(page))(new Request('http://localhost/a'));
    expect(await response.text()).toBe('at /a');
    await scopes.drain();
  });
});
