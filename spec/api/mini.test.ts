import * as main from 'tenon-di';
import { fetchScopes } from 'tenon-di/fetch';
import * as mini from 'tenon-di/mini';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { spyOnCodegen } from '../support/codegen.ts';
import { rejection, thrown } from '../support/errors.ts';

const { asAlias, asClass, asFunction, asInput, asValue, createContainer, createScope, resolve } = mini;

describe('tenon-di/mini', () => {
  it('shares every function but createContainer with the main entry', () => {
    const shared = new Map(Object.entries(main));
    const own = Object.entries(mini).filter(([name, value]) => value !== shared.get(name));
    expect(own.map(([name]) => name)).toEqual(['createContainer']);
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

  it('generates no code, however hot a service is', ({ onTestFinished }) => {
    onTestFinished(() => void vi.unstubAllGlobals());
    const construct = spyOnCodegen();
    let count = 0;
    const app = createContainer({ next: asFunction(() => ++count, { lifetime: 'transient' }) });
    for (let i = 1; i <= 200; i++) expect(resolve(app, 'next')).toBe(i);
    expect(construct).not.toHaveBeenCalled();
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

describe('what tenon-di/mini leaves out', () => {
  const refusal = (what: string) => ({
    code: 'DEFINITION',
    path: ['it'],
    message: expect.stringContaining(`"it" uses ${what}, which tenon-di/mini leaves out.`),
  });

  it.each([
    ['the factory "data"', main.asData({})],
    ['the factory "list"', main.asList([])],
    ['the factory "set"', main.asSet({ items: {} })],
    ['the factory "external"', main.asExternal()],
    ['the factory "service"', { object: {} }],
    ['the factory an object', { factory: { secret: 1 } }],
    ['a need', asFunction(() => 1, { need: { port: v.number() } })],
    ['a schema', asInput({ schema: v.string() })],
  ])('refuses %s when the container is made', (what, it) => {
    const error = thrown(() => createContainer({ it }));
    expect(error).toMatchObject(refusal(what));
    expect(error.message).toContain('Import from "tenon-di".');
  });

  class Needy {
    static need = { port: v.number() };
    port = 0;
  }
  const taking = (argument: unknown) => asFunction((given) => given, { args: [argument] });

  it.each([
    ['a need', asClass(Needy)],
    ['a need', asClass(class extends Needy {})],
    ['a need', asFunction(Object.assign(() => 1, { need: {} }))],
    ['lazy()', taking(main.lazy('#port'))],
    ['optional()', taking(main.optional('#port'))],
    ['tagged()', taking({ deep: [main.tagged('web')] })],
    ['the live object', asFunction((services) => services.port)],
  ])('refuses %s before anything is built', async (what, it) => {
    const build = vi.fn(() => 80);
    const app = createContainer({ port: asFunction(build, { args: [] }), it });
    expect(mini.check(app)).toEqual([refusal(what)]);
    expect(thrown(() => resolve(app, 'it'))).toMatchObject(refusal(what));
    expect(await rejection(mini.start(app))).toMatchObject(refusal(what));
    expect(build).not.toHaveBeenCalled();
  });

  it('mentions minifiers when a parameter names no service', () => {
    const app = createContainer({ db: asValue(1), it: asFunction((e) => e) });
    expect(thrown(() => resolve(app, 'it')).message).toContain('Minifiers rename parameters');
  });

  it('refuses the live object to a callback', () => {
    const app = createContainer({ db: asValue(1) });
    expect(mini.invoke(app, ({ db }) => db)).toBe(1);
    expect(thrown(() => mini.invoke(app, (services) => services.db)).message).toContain(
      'uses the live object',
    );
  });

  it.each(['codegen', 'factories', 'proxies'])('refuses the option %s', (option) => {
    expect(thrown(() => createContainer({}, { [option]: {} })).message).toContain(
      `unknown option "${option}"`,
    );
  });

  it('stays left out of every container that is derived from one', () => {
    const app = createContainer({ it: asValue(1) });
    const derived = [
      mini.register(app, {}),
      mini.wrap(app, 'it', (it) => it),
      mini.createChild(createScope(app), {}),
    ];
    for (const each of derived) {
      expect(thrown(() => mini.override(each, { it: main.asData(2) }))).toMatchObject(
        refusal('the factory "data"'),
      );
    }
  });

  it('is there once the container is merged or composed', () => {
    const module = createContainer({ port: asValue('80'), it: asClass(Needy) });
    const codes = (app) => main.check(app).map(({ code }) => code);
    expect(codes(main.merge(module))).toEqual(['NEED']);
    expect(codes(main.compose(createContainer(), { module }))).toEqual(['NEED']);
    expect(resolve(main.register(main.merge(module), { all: main.asList(['#port']) }), 'all')).toEqual([
      '80',
    ]);
  });
});
