import { EventEmitter } from 'node:events';
import { inspect } from 'node:util';
import {
  asClass,
  asFunction,
  asInput,
  asService,
  asValue,
  check,
  createContainer,
  createScope,
  invoke,
  ref,
  resolve,
  resolveAsync,
  start,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';

const base = { db: asValue('the db'), log: asValue('the log') };
const built = (definition) => resolve(createContainer({ ...base, it: definition }), 'it');
const argumentsOf = (target, options?) => built(asFunction(target, options));

class Base {
  constructor({ db }) {
    this.db = db;
  }
}

describe('a destructured parameter', () => {
  it('gets its keys, under whatever local names', () => {
    expect(argumentsOf(({ db, log: logger }) => [db, logger])).toEqual(['the db', 'the log']);
  });

  it('makes a key with a default optional', () => {
    expect(argumentsOf(({ db = 'none', retries = 3, toString: text = 4 }) => [db, retries, text])).toEqual([
      'the db',
      3,
      4,
    ]);
  });

  it('gives the rest only the explicit dependencies', () => {
    const dependencies = { db: '#log', dbs: 2, logger: '#log' };
    expect(argumentsOf(({ db, ...rest }) => [db, rest], { dependencies })).toEqual([
      'the log',
      { dbs: 2, logger: 'the log' },
    ]);
  });

  it('reports a misspelt explicit dependency instead of wiring the default one', () => {
    const error = thrown(() => argumentsOf(({ log }) => log, { dependencies: { lgo: '#db' } }));
    expect(error).toMatchObject({
      code: 'DEFINITION',
      message: '"it" takes no "lgo".\n  Did you mean "log"?',
    });
  });

  it('lets a shared dependencies object hold names that it does not take', () => {
    expect(argumentsOf(({ log }) => log, { dependencies: { log: 1, logs: 2, other: 3 } })).toBe(1);
  });

  it('reads a dotted key as a path', () => {
    expect(argumentsOf(({ 'db.length': length, 'db.size': size = 0 }) => [length, size])).toEqual([6, 0]);
  });

  it('treats __proto__, constructor, toString and then as ordinary keys', async () => {
    const names = ['__proto__', 'constructor', 'toString', 'then'];
    const app = createContainer({
      ...Object.fromEntries(names.map((name) => [name, asValue(name)])),
      all: asFunction(({ __proto__: a, constructor: b, toString: c, then: d }) => [a, b, c, d], {
        lifetime: 'transient',
      }),
    });
    expect(resolve(await start(app), 'all')).toEqual(names);
    expect(thrown(() => resolve(createContainer(), 'toString')).code).toBe('MISSING');
  });

  it('takes a near miss for no typo if a rest can hold it', () => {
    const dependencies = { lgo: 1 };
    expect(argumentsOf(({ log, ...rest }, db) => [log, rest, db], { dependencies })).toEqual([
      'the log',
      { lgo: 1 },
      'the db',
    ]);
  });

  it('holds the names that nothing asks for only if it comes first', () => {
    const report = function ({ db }, { log }) {
      // biome-ignore lint/complexity/noArguments: a rest would change the signature under test
      return [db, log, Array.from(arguments, Object.keys)];
    };
    expect(argumentsOf(report, { dependencies: { other: 1 } })[2]).toEqual([['db', 'other'], ['log']]);
  });

  it('may be followed by a positional one, and may mix services with defaults', () => {
    expect(argumentsOf(({ db }, size = 1) => [db, size])).toEqual(['the db', 1]);
    expect(
      argumentsOf(({ size = 1, db, log }) => [size, db, log], {
        dependencies: { log: [ref('db'), ref('log')] },
      }),
    ).toEqual([1, 'the db', ['the db', 'the log']]);
  });

  it('is MISSING for a path that ends early, unless it has a default', () => {
    expect(thrown(() => argumentsOf(({ 'db.size': size }) => size)).path).toEqual(['it', 'db.size']);
  });

  it('leaves an explicit dependency to the positional parameter after it', () => {
    expect(argumentsOf(({ db }, size) => [db, size], { dependencies: { size: 2 } })).toEqual(['the db', 2]);
  });
});

describe('positional parameters', () => {
  it('get the services of their names, and a default makes one optional', () => {
    expect(argumentsOf((log, db, retries = 3) => [log, db, retries])).toEqual(['the log', 'the db', 3]);
  });

  it('can be replaced by name', () => {
    expect(argumentsOf((log, db) => [log, db], { dependencies: { db: 1 } })).toEqual(['the log', 1]);
    expect(argumentsOf((size) => size, { dependencies: { size: 1 } })).toBe(1);
  });

  it('give a lone parameter its service, or its default', () => {
    expect(argumentsOf((db) => db)).toBe('the db');
    expect(argumentsOf((options = 'default') => options)).toBe('default');
  });

  it('leave a rest parameter empty', () => {
    expect(argumentsOf((db, ...rest) => [db, rest])).toEqual(['the db', []]);
  });

  it('mention minifiers when a name is missing', () => {
    const error = thrown(() => argumentsOf((e, t) => [e, t]));
    expect(error.problems.map(({ path }) => path)).toEqual([
      ['it', 'e'],
      ['it', 't'],
    ]);
    expect(error.message).toMatch(/minifi/i);
  });

  it('give way to args, even empty ones', () => {
    expect(argumentsOf((db, log) => [db, log], { args: ['#log', 2] })).toEqual(['the log', 2]);
    expect(argumentsOf((missing) => missing, { args: [] })).toBeUndefined();
  });

  it('give a lone one with a default the explicit dependencies, if there are any', () => {
    expect(argumentsOf((options = {}) => options.size, { dependencies: { size: 1 } })).toBe(1);
  });
});

describe('an unreadable signature', () => {
  it('gets nothing if its length is 0', () => {
    expect(argumentsOf(((...all) => all).bind(null))).toEqual([]);
    expect(argumentsOf((...all) => all)).toEqual([]);
  });

  it('gets the live object if its length is 1, or it has explicit dependencies', () => {
    const key = 'db';
    expect(argumentsOf((({ db }) => db).bind(null))).toBe('the db');
    expect(argumentsOf(({ [key]: value }) => value)).toBe('the db');
    expect(argumentsOf((...all) => all[0].size, { dependencies: { size: 1 } })).toBe(1);
  });

  it('points to args if it is longer', () => {
    expect(thrown(() => argumentsOf(((a, b) => a + b).bind(null)))).toMatchObject({
      code: 'DEFINITION',
      path: ['it'],
      message: '"it" takes 2 parameters whose names cannot be read.\n  List them in args.',
    });
  });

  it('points to args if only a later parameter is unreadable', () => {
    expect(thrown(() => argumentsOf((db, [first]) => [db, first])).code).toBe('DEFINITION');
  });

  it('gives a callback the live object', () => {
    const app = createContainer(base);
    expect([invoke(app, (({ db }) => db).bind(null)), invoke(app, (...all) => all[0].log)]).toEqual([
      'the db',
      'the log',
    ]);
  });
});

describe('a subclass', () => {
  it("has its parent's needs if it has no constructor, or only forwards", () => {
    class Forwarding extends Base {
      constructor(...args) {
        super(...args);
        this.ready = true;
      }
    }
    expect(built(asClass(class extends Base {})).db).toBe('the db');
    expect(built(asClass(Forwarding)).db).toBe('the db');
  });

  it('has none if its own parameter list is empty', () => {
    class Own extends Base {
      constructor() {
        super({ db: 'its own' });
      }
    }
    expect(resolve(createContainer({ own: asClass(Own) }), 'own').db).toBe('its own');
  });

  it('of EventEmitter or Map is built with no arguments', () => {
    expect(built(asClass(class Bus extends EventEmitter {}))).toBeInstanceOf(EventEmitter);
    expect(built(asClass(class Cache extends Map {})).size).toBe(0);
  });
});

describe('the live object', () => {
  const holder = (options?) => asFunction((services) => ({ services }), options);
  const reading = (name) => (services) => services[name];

  it('resolves a name when it is read', () => {
    const make = vi.fn(() => 'made');
    const { services } = resolve(createContainer({ holder: holder(), late: asFunction(make) }), 'holder');
    expect(make).not.toHaveBeenCalled();
    expect([services.late, services.late, services['late.length']]).toEqual(['made', 'made', 4]);
    expect(make).toHaveBeenCalledOnce();
    expect(['late' in services, 'other' in services]).toEqual([true, false]);
  });

  it('builds nothing and never throws when awaited, logged, spread, stringified or coerced', async () => {
    const make = vi.fn();
    const names = ['then', 'toJSON', 'toString', 'valueOf', 'other'];
    const app = createContainer({
      holder: holder(),
      ...Object.fromEntries(names.map((name) => [name, asFunction(make)])),
    });
    const { services } = resolve(app, 'holder');
    expect(await services).toBe(services);
    expect([{ ...services }, Object.keys(services), services[Symbol.iterator]]).toEqual([{}, [], undefined]);
    // Node prints an empty proxy as `{}` or as `Proxy({})`, depending on its version.
    expect([inspect(services), `${services}`]).toEqual([inspect(new Proxy({}, {})), '[object Object]']);
    expect(JSON.stringify(services)).toBe('{}');
    expect(services.constructor).toBe(Object);
    expect(make).not.toHaveBeenCalled();
  });

  it('holds the explicit dependencies', () => {
    const token = Symbol('token');
    const { services } = built(holder({ dependencies: { db: ref('log'), [token]: 1 } }));
    expect([services.db, services.log, services[token], token in services]).toEqual([
      'the log',
      'the log',
      1,
      true,
    ]);
  });

  it('mentions destructuring and minifiers when a read fails', () => {
    const error = thrown(() => argumentsOf((e) => e.lgo));
    expect(error).toMatchObject({ code: 'MISSING', path: ['it', 'lgo'] });
    expect(error.message).toMatch(
      /"it" reads "lgo", which is not defined.*Did you mean "log"\?.*minifi.*destructur/is,
    );
  });

  it('says when it stands in for a misspelt parameter', () => {
    expect(thrown(() => argumentsOf((lgo) => lgo.info)).message).toContain(
      'No service is named "lgo", so that parameter got the live object. Did you mean "log"?',
    );
    expect(thrown(() => built(asClass(EventEmitter))).message).toContain('give it args: []');
    expect(thrown(() => invoke(createContainer(), (services) => services.db)).message).not.toContain(
      'No service',
    );
  });

  it('resolves in the scope that owns the service', () => {
    const app = createContainer({ user: asInput(), holder: holder({ lifetime: 'scoped' }) });
    const [a, b] = ['a', 'b'].map((user) => resolve(createScope(app, { user }), 'holder'));
    expect([a.services.user, b.services.user]).toEqual(['a', 'b']);
  });

  it('never lets a singleton or a tenant service read what a request has', () => {
    const app = createContainer({
      user: asInput(),
      shared: holder(),
      tenant: holder({ lifetime: 'scoped', scope: 'tenant' }),
    });
    const request = createScope(createScope(app, {}, { name: 'tenant' }), { user: 'a' });
    for (const key of ['shared', 'tenant']) {
      expect(thrown(() => resolve(request, key).services.user)).toMatchObject({
        code: 'CAPTIVE',
        path: ['user'],
      });
    }
    expect(thrown(() => invoke(app, (services) => services.user)).code).toBe('NO_SCOPE');
  });

  it('reports a cycle, and wrong wiring behind a read', () => {
    const app = createContainer({
      a: asFunction(reading('b')),
      b: asFunction(({ a }) => a),
      c: asFunction(reading('d')),
      d: asFunction(({ e }) => e),
    });
    expect(check(app).map(({ path }) => path)).toEqual([['d', 'e']]);
    expect(thrown(() => resolve(app, 'a'))).toMatchObject({ code: 'CYCLE', path: ['a', 'b', 'a'] });
    expect(thrown(() => resolve(app, 'c'))).toMatchObject({ code: 'MISSING', path: ['c', 'd', 'e'] });
  });

  it('finds async singletons ready under start', async () => {
    const definitions = {
      top: asFunction(({ repo }) => repo),
      repo: asFunction(reading('db')),
      db: asFunction(async () => 'db'),
    };
    await expect(resolveAsync(createContainer(definitions), 'repo')).rejects.toMatchObject({
      code: 'ASYNC',
      path: ['repo', 'db'],
    });
    expect(resolve(await start(createContainer(definitions)), 'top')).toBe('db');
  });

  it('resolves a name that only resembles one that it never reads', () => {
    const app = createContainer({
      holder: holder(),
      authentication: asValue(1),
      strengthen: asValue(2),
      thenable: asValue(3),
    });
    const { services } = resolve(app, 'holder');
    expect([services.authentication, services.strengthen, services.thenable]).toEqual([1, 2, 3]);
  });

  it('lets transients read the same transient, one inside the other, but not without end', () => {
    const transient = { lifetime: 'transient' };
    let depth = 0;
    const app = createContainer({
      top: asFunction((s) => s.a, transient),
      a: asFunction((s) => (depth++ ? s.leaf : s.b), transient),
      b: asFunction((s) => s.a, transient),
      leaf: asFunction(() => 'leaf', transient),
      endless: asFunction(reading('endless'), transient),
    });
    expect(resolve(app, 'top')).toBe('leaf');
    expect(thrown(() => resolve(app, 'endless'))).toMatchObject({
      code: 'CYCLE',
      path: ['endless', 'endless', 'endless'],
      message: expect.stringContaining('only once construction is over'),
    });
  });
});

describe('a need', () => {
  const text = v.optional(v.string(), 'default');
  const problemsOf = (target, options) =>
    check(createContainer({ ...base, it: asFunction(target, options) })).map(
      ({ code, path }) => `${code} ${path.join(' ')}`,
    );
  const all = (...values) => values;

  it("finds its place in args by the parameter's name", () => {
    const options = { args: [1, undefined], need: { name: text } };
    expect(argumentsOf((size, name) => [size, name], options)).toEqual([1, 'default']);
  });

  it("finds its place in args by the reference's name, where the parameter's is lost", () => {
    const need = { log: v.pipe(v.string(), v.toUpperCase()) };
    for (const target of [(e, t) => [e, t], all, all.bind(null)]) {
      expect(argumentsOf(target, { args: ['#db', '#log'], need })).toEqual(['the db', 'THE LOG']);
    }
  });

  it('finds its key in an object among args', () => {
    const options = { args: [{ db: ref('db'), name: undefined }], need: { name: text } };
    expect(argumentsOf(all, options)).toEqual([{ db: 'the db', name: 'default' }]);
  });

  it.each([[[{ size: 1 }]], [['#db', null, { other: 1 }, { size: 1 }]]])(
    'checks its key in a literal among the args %j',
    (args) => {
      expect(problemsOf(all, { args, need: { size: v.number() } })).toEqual([]);
      expect(problemsOf(all, { args, need: { size: v.string() } })).toEqual(['NEED it size']);
    },
  );

  it.each([
    ['args', all, { args: [{ other: 1 }] }],
    ['positional parameters', (db) => db, {}],
    ['a destructured parameter', ({ db }) => db, {}],
    ['an empty parameter list', () => 1, {}],
  ])('holds for the service of its name, though it is not in %s', (_, target, options) => {
    expect(problemsOf(target, { ...options, need: { log: v.number() } })).toEqual(['NEED it log']);
    expect(problemsOf(target, { ...options, need: { gone: v.number() } })).toEqual(['MISSING it gone']);
  });

  it('does not make a service build an explicit dependency that it does not take', () => {
    const make = vi.fn();
    expect(
      argumentsOf((db) => db, { dependencies: { unused: asFunction(make) }, need: { db: v.string() } }),
    ).toBe('the db');
    expect(make).not.toHaveBeenCalled();
  });

  it('is checked in every scope if any part of its value comes from one', () => {
    const app = createContainer({
      ...base,
      user: asInput(),
      it: asFunction(({ pair }) => pair, {
        lifetime: 'scoped',
        dependencies: { pair: [ref('db'), ref('user')] },
        need: { pair: v.array(v.string()) },
      }),
    });
    expect(resolve(createScope(app, { user: 'ada' }), 'it')).toEqual(['the db', 'ada']);
    expect(thrown(() => resolve(createScope(app, { user: 1 }), 'it')).code).toBe('NEED');
  });

  it('that is found on the instance checks a singleton once, and an input in every scope', () => {
    const seen = [];
    const noting = v.custom((value) => seen.push(value) > 0);
    class Orders {
      need = { db: noting, user: noting };
    }
    const app = createContainer({
      ...base,
      user: asInput(),
      it: asService({ object: Orders, lifetime: 'scoped', dependencies: { db: '#db', user: '#user' } }),
    });
    for (const user of ['ada', 'bob']) resolve(createScope(app, { user }), 'it');
    expect(seen).toEqual(['the db', 'ada', 'bob']);
  });

  it('is reported if it is no object, or cannot be read', () => {
    class Wrong {
      static need = 'db';
      run() {}
    }
    class Throwing {
      static get need() {
        throw new Error('no');
      }
      run() {}
    }
    expect(check(createContainer({ wrong: asClass(Wrong), throwing: asClass(Throwing) }))).toEqual([
      { code: 'DEFINITION', path: ['wrong'], message: 'The need of "wrong" is a string, not an object.' },
      { code: 'DEFINITION', path: ['throwing'], message: 'Reading the need of "throwing" threw.' },
    ]);
  });
});
