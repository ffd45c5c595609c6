import { inspect } from 'node:util';
import {
  asAlias,
  asClass,
  asExternal,
  asFunction,
  asInput,
  asList,
  asService,
  asValue,
  check,
  compose,
  createChild,
  createContainer,
  createScope,
  dispose,
  has,
  lazy,
  override,
  register,
  resolve,
  resolveAsync,
  start,
  tagged,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

class Db {}
class Repo {
  constructor({ db }) {
    this.db = db;
  }
}
const shop = () => createContainer({ repo: asClass(Repo), db: asClass(Db) });

describe('a container', () => {
  it('is a frozen value, and neither it nor a scope has anything to reach into', () => {
    const app = shop();
    resolve(app, 'repo');
    expect([app, createChild(app, {})].every(Object.isFrozen)).toBe(true);
    expect([app, createScope(app)].flatMap(Object.getOwnPropertyNames)).toEqual([]);
    expect(inspect(app, { depth: null })).not.toContain('repo');
  });

  it('resolves a class that exactly one definition builds', () => {
    const app = shop();
    expect(resolve(app, Repo)).toBe(resolve(app, 'repo'));
    expect(
      resolve(
        wrap(app, 'db', () => 'wrapped'),
        Db,
      ),
    ).toBe('wrapped');
    expect(resolve(createContainer({ db: asService({ object: Db }) }), Db)).toBeInstanceOf(Db);
  });

  it('says why a class resolves to nothing', () => {
    const hidden = compose(createContainer(), { m: createContainer({ db: asClass(Db, { private: true }) }) });
    expect(thrown(() => resolve(hidden, Db)).code).toBe('PRIVATE');
    expect(
      thrown(() => resolve(createContainer({ db: asService({ object: Db, singleton: true }) }), Db)),
    ).toMatchObject({
      code: 'MISSING',
      message: 'The class "Db" is built by no public definition.',
    });
    expect(thrown(() => resolve(register(shop(), { replica: asClass(Db) }), Db))).toMatchObject({
      code: 'DUPLICATE',
      message: 'The class "Db" is built by "db" and "replica".\n  Resolve one of them by name.',
    });
  });

  it('puts the name of a class in the path when it resolves to nothing', () => {
    class Till {}
    const twice = createContainer({ a: asClass(Till), b: asClass(Till) });
    expect([createContainer(), twice].map((app) => thrown(() => resolve(app, Till)).path)).toEqual([
      ['Till'],
      ['Till'],
    ]);
  });

  it('tells a class from another with the same text, and from a name that is its text', () => {
    const [One, Two] = [1, 2].map(() => class {});
    const app = createContainer({ one: asClass(One), two: asClass(Two), [String(One)]: asValue('text') });
    expect(resolve(app, String(One))).toBe('text');
    expect(resolve(app, One)).toBeInstanceOf(One);
    expect(resolve(app, Two)).toBeInstanceOf(Two);
  });
});

describe('register', () => {
  it('gives a new root with more definitions and no instances', () => {
    const app = shop();
    const db = resolve(app, 'db');
    const more = register(app, { second: asClass(Repo) });
    expect(resolve(more, 'second').db).toBe(resolve(more, 'db'));
    expect([resolve(more, 'db') === db, has(app, 'second')]).toEqual([false, false]);
  });

  it('refuses a name that is taken', () => {
    expect(thrown(() => register(shop(), { db: asValue(1) }))).toMatchObject({
      code: 'DUPLICATE',
      path: ['db'],
      message: '"db" is already defined.\n  Use override to replace it.',
    });
  });
});

describe('override', () => {
  it("gives the new container's dependants the fake, and leaves the old one as it was", () => {
    const app = shop();
    const repo = resolve(app, 'repo');
    expect(resolve(override(app, { db: asValue('fake') }), 'repo').db).toBe('fake');
    expect([resolve(app, 'repo') === repo, repo.db instanceof Db]).toEqual([true, true]);
  });

  it('refuses an unknown name', () => {
    expect(thrown(() => override(shop(), { rpeo: asValue(1) }))).toMatchObject({
      code: 'MISSING',
      message: 'Cannot override "rpeo", which is not defined.\n  Did you mean "repo"?',
    });
  });

  it("leaves the replacement bound by its dependants' needs", () => {
    const app = createContainer({
      port: asValue(80),
      server: asFunction(({ port }) => port, { need: { port: v.number() } }),
    });
    expect(check(override(app, { port: asValue('80') }))).toMatchObject([
      { code: 'NEED', path: ['server', 'port'] },
    ]);
  });

  it('keeps a replacement in its tagged lists, unless it has tags of its own', () => {
    const app = createContainer({
      a: asValue('a', { tags: ['t'] }),
      b: asValue('b', { tags: ['t'] }),
      all: asAlias(tagged('t')),
    });
    expect(resolve(override(app, { a: asValue('fake') }), 'all')).toEqual(['fake', 'b']);
    expect(resolve(override(app, { a: asValue('fake', { tags: [] }) }), 'all')).toEqual(['b']);
  });

  it('can turn an input into a value', () => {
    const app = override(
      createContainer({ user: asInput(), who: asFunction(({ user }) => user, { lifetime: 'scoped' }) }),
      { user: asValue('fake') },
    );
    expect(resolve(createScope(app), 'who')).toBe('fake');
  });
});

describe('wrap', () => {
  const app = createContainer({
    word: asFunction(() => 'a', { tags: ['t'] }),
    mark: asValue('!'),
    line: asFunction(({ word }) => word),
    all: asAlias(tagged('t')),
  });

  it('stacks in order, for dependants too, and leaves the original alone', () => {
    const wrapped = wrap(
      wrap(app, 'word', (word, { mark }) => word + mark),
      'word',
      (word, services) => `(${word}${services.mark})`,
    );
    expect([resolve(wrapped, 'line'), resolve(wrapped, 'all'), resolve(app, 'line')]).toEqual([
      '(a!!)',
      ['(a!!)'],
      'a',
    ]);
    expect(resolve(override(wrapped, { word: asValue('b') }), 'line')).toBe('b');
  });

  it('may be async, and may take its arguments in any form', async () => {
    expect(
      await resolveAsync(
        wrap(app, 'word', async (...args) => args[0] + args[1].mark),
        'line',
      ),
    ).toBe('a!');
  });

  it.each([
    ['singleton', 1],
    ['scoped', 2],
    ['transient', 4],
  ])('runs once for each %s instance', (lifetime, times) => {
    const wrapper = vi.fn();
    const wrapped = wrap(createContainer({ db: asClass(Db, { lifetime }) }), 'db', wrapper);
    for (const scope of [createScope(wrapped), createScope(wrapped)])
      for (const _ of 'ab') resolve(scope, 'db');
    expect(wrapper).toHaveBeenCalledTimes(times);
  });

  it('leaves an input an input', () => {
    const wrapped = wrap(createContainer({ user: asInput() }), 'user', (user) => user.toUpperCase());
    expect(resolve(createScope(wrapped, { user: 'a' }), 'user')).toBe('A');
  });

  it('disposes the service once, though the wrapper forwards to it', async () => {
    const { open, closed } = ledger();
    const wrapped = wrap(
      createContainer({ db: asFunction(() => open('db')) }),
      'db',
      (db) => new Proxy(db, {}),
    );
    await dispose(await start(wrapped));
    expect(closed).toEqual(['db']);
  });

  it('keeps a lazy singleton out of start', async () => {
    const make = vi.fn();
    await start(wrap(createContainer({ db: asFunction(make, { eager: false }) }), 'db', make));
    expect(make).not.toHaveBeenCalled();
  });

  it('names the service once in a path', () => {
    const broken = createContainer({
      db: asFunction(() => {
        throw new Error('down');
      }),
      repo: asClass(Repo),
    });
    expect(
      thrown(() =>
        resolve(
          wrap(broken, 'db', (db) => db),
          'repo',
        ),
      ).path,
    ).toEqual(['repo', 'db']);
  });

  it('refuses an unknown name, a path, and too many layers', () => {
    expect(['wrod', 'word.length'].map((key) => thrown(() => wrap(app, key, () => 1)).code)).toEqual([
      'MISSING',
      'MISSING',
    ]);
    const layers = (length) =>
      Array.from({ length }).reduce((each) => wrap(each, 'word', (word) => `${word}a`), app);
    expect(resolve(layers(100), 'word')).toHaveLength(101);
    expect(thrown(() => layers(101))).toMatchObject({ code: 'LIMIT', path: ['word'] });
  });
});

describe('createChild', () => {
  const parent = () =>
    createContainer({
      db: asClass(Db),
      repo: asClass(Repo),
      repos: asList(['#repo']),
      word: asValue('parent'),
      same: asAlias('#word'),
      scoped: asFunction(({ same, repo }) => ({ same, repo }), { lifetime: 'scoped' }),
      transient: asFunction(({ word }) => word, { lifetime: 'transient' }),
    });

  it("shares its parent's singletons, whoever builds them", () => {
    const app = parent();
    const child = createChild(createChild(app, {}), { mine: asClass(Repo) });
    expect(resolve(child, 'mine').db).toBe(resolve(app, 'db'));
    expect(resolve(child, 'repos')).toBe(resolve(app, 'repos'));
    expect(has(app, 'mine')).toBe(false);
  });

  it("shows its definitions to the parent's scoped and transient services", () => {
    const app = parent();
    const child = createChild(app, { word: asValue('child') });
    expect(
      [child, app].map((each) => [resolve(createScope(each), 'scoped').same, resolve(each, 'transient')]),
    ).toEqual([
      ['child', 'child'],
      ['parent', 'parent'],
    ]);
    expect(thrown(() => resolve(child, 'scoped')).code).toBe('NO_SCOPE');
  });

  it("refuses to shadow what one of the parent's singletons reaches", () => {
    const app = createContainer({
      db: asClass(Db),
      via: asClass(Repo, { lifetime: 'transient' }),
      top: asFunction((x) => x, { args: [lazy('#via')] }),
    });
    expect(thrown(() => createChild(app, { db: asValue(1) }))).toMatchObject({
      code: 'CAPTIVE',
      message:
        'A child cannot shadow "db": it shares "top" with its parent, and that needs it.\n  path: top → via → db\n  Use override, which builds everything anew.',
    });
    expect(resolve(createChild(app, { db: asValue(1), top: asClass(Repo) }), 'top').db).toBe(1);
  });

  it('can supply what the parent lacks', () => {
    const app = createContainer({ list: asList(['#gone']), hole: asExternal(v.number()) });
    const child = createChild(app, { gone: asValue(1), hole: asValue('wrong') });
    expect(resolve(child, 'list')).toEqual([1]);
    expect(check(child)).toMatchObject([{ code: 'NEED' }]);
  });

  it('disposes only what is its own', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      db: asFunction(() => open('db')),
      given: asValue(open('given'), { dispose: Symbol.dispose }),
    });
    await dispose(
      await start(
        createChild(app, {
          mine: asFunction(({ db }) => open('mine', { db })),
          same: asFunction(({ db }) => db),
        }),
      ),
    );
    expect(closed).toEqual(['mine']);
    await dispose(app);
    expect(closed).toEqual(['mine', 'db', 'given']);
    expect(thrown(() => createChild(app, {})).code).toBe('DISPOSED');
  });

  it("has inputs of its own beside its parent's", () => {
    const app = createContainer({ a: asInput(), b: asInput() });
    const scope = createScope(createChild(app, { c: asInput() }), { a: 1, b: 2, c: 3 });
    expect(['c', 'b', 'a'].map((key) => resolve(scope, key))).toEqual([3, 2, 1]);
  });

  describe('of a scope', () => {
    const tenant = { lifetime: 'scoped', scope: 'tenant' };
    const app = register(parent(), {
      user: asInput(),
      region: asValue('eu'),
      pool: asFunction(({ region }) => ({ region }), tenant),
    });
    const request = createScope(createScope(app, {}, { name: 'tenant' }), { user: 'u' });

    it('is a scope, with the same inputs and named instances', () => {
      const child = createChild(request, { word: asValue('child') });
      expect([
        resolve(child, 'user'),
        resolve(child, 'scoped').same,
        resolve(request, 'scoped').same,
      ]).toEqual(['u', 'child', 'parent']);
      expect(resolve(child, 'pool')).toBe(resolve(request, 'pool'));
      expect(thrown(() => createChild(request, { region: asValue('us') }))).toMatchObject({
        code: 'CAPTIVE',
        path: ['pool', 'region'],
      });
    });

    it('owns what it defines for a named scope', async () => {
      const { open, closed } = ledger();
      const child = createChild(request, { mine: asFunction(({ pool }) => open('mine', { pool }), tenant) });
      expect(resolve(createScope(child), 'mine')).toBe(resolve(child, 'mine'));
      await dispose(child);
      expect(closed).toEqual(['mine']);
    });
  });
});
