import {
  asAlias,
  asFunction,
  asInput,
  asValue,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  dispose,
  graph,
  lazy,
  optional,
  override,
  register,
  resolve,
  start,
  tagged,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

const share = { share: true };
const fake = { mailer: asValue('fake') };

function shop(more = {}) {
  const { open, opened, closed } = ledger();
  const app = createContainer({
    db: asFunction(() => open('db')),
    mailer: asFunction(() => open('mailer')),
    orders: asFunction(({ db, mailer }) => open('orders', { db, mailer })),
    ...more,
  });
  return { app, opened, closed };
}

const isShared = (app, copy, key) => resolve(app, key) === resolve(copy, key);

describe('a container made with share', () => {
  it.each([true, false])(
    'borrows what the change does not reach, and closes only its own (built: %s)',
    async (built) => {
      const { app, opened, closed } = shop();
      if (built) await start(app);
      const copy = await start(override(app, fake, share));
      expect(resolve(copy, 'orders').mailer).toBe('fake');
      expect(resolve(copy, 'orders').db).toBe(resolve(app, 'db'));
      await dispose(copy);
      expect([opened.filter((name) => name === 'db'), closed]).toEqual([['db'], ['orders']]);
      await dispose(app);
      expect(closed.at(-1)).toBe('db');
    },
  );

  it('shares nothing without the option', () => {
    const { app } = shop();
    expect(
      [{}, { share: false }].map((options) => isShared(app, override(app, fake, options), 'db')),
    ).toEqual([false, false]);
  });

  const holding = (reference) => asFunction((it) => ({ it }), { args: [reference] });

  it.each([
    ['an alias', { it: holding('#post'), post: asAlias('#mailer') }],
    [
      'a transient',
      { it: holding('#post'), post: asFunction(({ mailer }) => mailer, { lifetime: 'transient' }) },
    ],
    ['a lazy', { it: holding(lazy('#mailer')) }],
    ['a lazy path', { it: holding(lazy('#mailer.length')) }],
    ['a part', { it: holding(asFunction(({ mailer }) => mailer)) }],
    ['a read that may run', { it: asFunction((services) => ({ get: () => services.orders })) }],
    ['reads that cannot be seen', { it: asFunction((services) => ({ services })) }],
  ])('rebuilds what a replacement reaches through %s', (_, more) => {
    const { app } = shop(more);
    expect(isShared(app, override(app, fake, share), 'it')).toBe(false);
    expect(isShared(app, register(app, { other: asValue(1) }, share), 'it')).toBe(true);
  });

  it.each([
    ['a tagged list', holding(tagged('plugin'))],
    ['an optional reference', holding(optional('#cache'))],
    ['an optional lazy', holding(optional(lazy('#cache')))],
    ['a default', asFunction(({ cache = 0 }) => ({ cache }))],
    ['a lone parameter', asFunction((cache) => ({ cache }))],
    ['a longer name', holding('#db.name')],
    ['a read that may run', asFunction((services) => ({ get: () => services.cache }))],
  ])('rebuilds what a new name changes: %s', (_, it) => {
    const { app } = shop({ it });
    const copy = register(app, { cache: asValue(1, { tags: ['plugin'] }), 'db.name': asValue('x') }, share);
    expect([isShared(app, copy, 'it'), isShared(app, copy, 'orders')]).toEqual([false, true]);
  });

  it('borrows a service whose late reads can all be seen, and miss the replacement', () => {
    const { app } = shop({ it: asFunction((services) => ({ get: () => services.db })) });
    expect(isShared(app, override(app, fake, share), 'it')).toBe(true);
  });

  it.each([tagged('plugin'), lazy(tagged('plugin'))])(
    'rebuilds a tagged list that a replacement has left (%#)',
    (list) => {
      const { app } = shop({ it: holding(list), gzip: asValue(1, { tags: ['plugin'] }) });
      expect(isShared(app, override(app, { gzip: asValue(2, { tags: ['off'] }) }, share), 'it')).toBe(false);
      expect(isShared(app, override(app, fake, share), 'it')).toBe(true);
    },
  );

  it('rebuilds a service of which only some reads can be seen', () => {
    const { app } = shop({
      it: asFunction((services) => ({ db: services.db, get: (name) => services[name] })),
    });
    expect(resolve(override(app, fake, share), 'it').get('mailer')).toBe('fake');
  });

  it('lets its scoped services read the new names', () => {
    const { app } = shop({
      find: asFunction((services) => (name) => services[name], { lifetime: 'scoped' }),
    });
    expect(resolve(createScope(register(app, { cache: asValue(1) }, share)), 'find')('cache')).toBe(1);
  });

  it('can be registered in stages, each filling what the last one lacked', () => {
    const { app } = shop({ it: holding('#cache') });
    const copy = register(register(app, { cache: asValue(1) }, share), { more: asValue(2) }, share);
    expect([check(copy), resolve(copy, 'it').it, isShared(app, copy, 'db')]).toEqual([[], 1, true]);
    expect(graph(copy)).toEqual(graph(register(app, { cache: asValue(1), more: asValue(2) })));
  });

  it('gives scoped services their inputs and the replacement, also in a module', () => {
    const page = asFunction(({ user, mailer }) => [user, mailer], { lifetime: 'scoped' });
    const app = compose(createContainer({ other: asInput() }), { shop: shop({ user: asInput(), page }).app });
    const copy = override(app, { 'shop.mailer': asValue('fake') }, share);
    expect(resolve(createScope(copy, { user: 'ada', other: 1 }), 'shop.page')).toEqual(['ada', 'fake']);
    expect(isShared(app, copy, 'shop.db')).toBe(true);
  });

  it('leaves alone a borrowed value, and what a factory of its own hands on', async () => {
    const log = [];
    const { app, closed } = shop({ token: asValue({}, { dispose: () => log.push('token') }) });
    await dispose(await start(override(app, { mailer: asFunction(({ db }) => db) }, share)));
    expect([log, closed]).toEqual([[], ['orders']]);
  });

  it('leaves what it borrowed open when its own start fails', async () => {
    const { app, closed } = shop();
    await rejection(
      start(override(app, { mailer: asFunction(() => Promise.reject(new Error('down'))) }, share)),
    );
    expect(closed).toEqual([]);
  });

  it('ends with the container that it borrows from', async () => {
    const { app } = shop();
    const copy = override(app, fake, share);
    await dispose(app);
    expect(
      [() => resolve(copy, 'db'), () => override(app, fake, share)].map((run) => thrown(run).code),
    ).toEqual(['DISPOSED', 'DISPOSED']);
  });

  it('refuses a wrong option, but not the index that reduce passes', () => {
    const { app } = shop();
    expect(thrown(() => override(app, fake, { shared: true })).message).toMatch(/^override .*"share"/s);
    expect(resolve([{ a: asValue(1) }].reduce(register, app), 'a')).toBe(1);
  });
});

describe('children', () => {
  it('nest 1,000 deep, and no further', () => {
    let child = shop().app;
    for (let i = 0; i < 1000; i++) child = createChild(child, {});
    expect(resolve(child, 'orders').name).toBe('orders');
    expect(thrown(() => createChild(child, {}))).toMatchObject({
      code: 'LIMIT',
      path: [],
      message: 'Children are nested more than 1000 deep.',
    });
  });
});
