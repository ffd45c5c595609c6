// biome-ignore-all lint/complexity/noArguments: it is among the forms under test

import { EventEmitter } from 'node:events';
import { runInThisContext } from 'node:vm';
import {
  asClass,
  asFunction,
  asInput,
  asValue,
  check,
  createChild,
  createContainer,
  createScope,
  graph,
  invoke,
  resolve,
  resolveAsync,
  start,
  wrap,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { thrown } from '../../support/errors.ts';

const base = { db: asValue('the db'), log: asValue('the log') };
const appWith = (it, more = {}) => createContainer({ ...base, ...more, it });
const built = (definition, more?) => resolve(appWith(definition, more), 'it');
const codes = (app) => check(app, { strict: true }).map(({ code }) => code);
const edgesOf = (app) =>
  graph(app).edges.flatMap(({ from, to, kind }) => (from === 'it' ? `${kind} ${to}` : []));
const counter = () => {
  let count = 0;
  return asFunction(() => ++count, { lifetime: 'transient' });
};

class Stored {
  constructor({ db }) {
    this.db = db;
  }
}
function OldStored({ db }) {
  this.db = db;
}

describe.each([
  [
    'a property of the parameter',
    asClass(
      class {
        constructor(opts) {
          this.db = opts.db;
        }
      },
    ),
  ],
  [
    'unpacking in the body',
    asFunction((deps) => {
      const { db } = deps;
      return { db };
    }),
  ],
  [
    'a read after an await',
    asFunction(async (deps) => {
      await null;
      return { db: deps.db };
    }),
  ],
  [
    'a read of an object that is also kept',
    asClass(
      class {
        constructor(deps) {
          this.deps = deps;
          this.db = deps.db;
        }
      },
    ),
  ],
  [
    'a read from an array of arguments',
    asFunction((...all) => ({ db: all[0].db }), { dependencies: { size: 1 } }),
  ],
  [
    'arguments handed to the parent',
    asClass(
      class extends Stored {
        constructor({ log: _ }) {
          super(...arguments);
        }
      },
    ),
  ],
  [
    'a rest handed to the parent',
    asClass(
      class extends Stored {
        constructor({ log, ...rest }) {
          super(rest);
        }
      },
    ),
  ],
  [
    'the parameter handed to the parent',
    asClass(
      class extends Stored {
        constructor(deps) {
          super(deps);
          this.log = deps.log;
        }
      },
    ),
  ],
  ['a parent written as a function', asClass(class extends OldStored {})],
])('%s', (_, definition) => {
  it('is a dependency that is drawn and awaited', async () => {
    const app = appWith(definition, { db: asFunction(async () => 'late db') });
    expect(codes(app)).toEqual([]);
    expect(edgesOf(app)).toContain('direct db');
    expect((await resolveAsync(app, 'it')).db).toBe('late db');
  });

  it('is MISSING, CYCLE or CAPTIVE in a plain check', () => {
    const found = [{}, { db: asFunction(({ it }) => it) }, { db: asInput() }].map(
      (more) => check(createContainer({ log: base.log, it: definition, ...more }))[0].code,
    );
    expect(found).toEqual(['MISSING', 'CYCLE', 'CAPTIVE']);
  });
});

describe('a parameter that is only read', () => {
  const isLive = (target) => graph(appWith(asFunction(target), { id: counter() })).nodes.at(-1).dynamic;

  it.each([(o) => [o.db, o.log, o.db], (o) => [o.db, () => o.db], (o) => [o.id, (o) => o.log]])(
    'is a plain object in %s',
    (target) => expect(isLive(target)).toBe(false),
  );

  it.each([
    (o) => [o.id, o.id],
    (o) => o.db && o.log,
    (o) => o.log(),
    (o) => [o.db, 'log' in o],
    (o) => [o.db, o],
  ])('is the live object in %s', (target) => expect(isLive(target)).toBe(true));

  it('lets a child shadow the name, unless the container is strict', () => {
    const shadowing = (options?) =>
      createChild(createContainer({ ...base, it: asFunction((o) => o.log) }, options), { log: asValue(1) });
    expect([resolve(shadowing(), 'it'), resolve(shadowing(), 'log'), codes(shadowing())]).toEqual([
      'the log',
      1,
      [],
    ]);
    expect(graph(shadowing()).edges).toHaveLength(1);
    expect(thrown(() => shadowing({ strict: true })).code).toBe('CAPTIVE');
  });

  it('gets a new transient at each read, and none that it does not read', () => {
    expect(
      built(
        asFunction((o) => [o.id, o.id, o.db || o.id, o.id]),
        { id: counter() },
      ),
    ).toEqual([1, 2, 'the db', 3]);
  });

  it('gets a new transient for each key of a pattern', () => {
    const target = (o) => {
      const { id: first, id: second } = o;
      return [first, second];
    };
    expect(built(asFunction(target), { id: counter() })).toEqual([1, 2]);
  });

  it('gives a singleton nothing for an optional input, which only a strict check objects to', () => {
    const app = appWith(
      asFunction((o) => [o.user]),
      { user: asInput({ optional: true }) },
    );
    expect([resolve(createScope(app, { user: 'ada' }), 'it'), codes(app)]).toEqual([[undefined], ['UNSURE']]);
  });

  it('makes a key with a default optional', () => {
    const target = (o) => {
      const { db = 1, size = 2 } = o;
      return [db, size];
    };
    expect(built(asFunction(target))).toEqual(['the db', 2]);
  });

  it('prefers explicit dependencies, and checks needs', () => {
    expect(built(asFunction((o) => [o.db, o.log], { dependencies: { db: 1 } }))).toEqual([1, 'the log']);
    expect(codes(appWith(asFunction((o) => o.db, { need: { db: v.number() } })))).toEqual(['NEED']);
  });

  it('is not asked for what the live object never resolved', () => {
    const target = (o) => [o.then, o.length, o.hasOwnProperty === Object.prototype.hasOwnProperty];
    // biome-ignore lint/suspicious/noThenProperty: the name under test
    expect(built(asFunction(target), { then: asValue(1) })).toEqual([undefined, undefined, true]);
    expect(
      built(
        asFunction((o) => o.length),
        { length: asValue(3) },
      ),
    ).toBe(3);
  });

  it('still gets the service that it is named after', () => {
    expect(
      built(
        asFunction((db) => db.log),
        { db: asValue({ log: 'its own' }) },
      ),
    ).toBe('its own');
  });
});

describe('a read that may not run', () => {
  const never = Boolean(process.env.TENON_NEVER);

  it.each([
    ['under a condition', (o) => (never ? o.heavy : 'built')],
    [
      'after a return',
      (o) => {
        if (!never) return 'built';
        return o.heavy;
      },
    ],
    [
      'in a loop',
      (o) => {
        for (const _ of []) o.heavy.run();
        return 'built';
      },
    ],
    [
      'in a default',
      (o) => {
        const [value = o.heavy] = ['built'];
        return value;
      },
    ],
    ['in a closure', (o) => [].map(() => o.heavy)[0] ?? 'built'],
  ])('%s builds nothing, and is a lazy edge', (_, target) => {
    const make = vi.fn();
    const app = appWith(asFunction(target), { heavy: asFunction(() => make()) });
    expect([resolve(app, 'it'), edgesOf(app), codes(app)]).toEqual(['built', ['lazy heavy'], []]);
    expect(make).not.toHaveBeenCalled();
    expect([built(asFunction(target)), codes(appWith(asFunction(target)))]).toEqual(['built', ['UNSURE']]);
  });

  it.each([
    [
      'may catch its failure',
      (o) => {
        try {
          return o.gone;
        } catch {
          return 'built';
        }
      },
    ],
    [
      'follows a write',
      (o) => {
        o.gone = 'built';
        return o.gone;
      },
    ],
    [
      'follows a call that may write',
      (o) => {
        Object.assign(o, { gone: 'built' });
        return o.gone;
      },
    ],
    [
      'follows a reassignment',
      (o) => {
        o = { gone: 'built' };
        return o.gone;
      },
    ],
    [
      'follows a function that is declared below',
      (o) => {
        fill();
        return o.gone;
        function fill() {
          o.gone = 'built';
        }
      },
    ],
  ])('is no error where it %s', (_, target) => expect(built(asFunction(target))).toBe('built'));

  it('is no error where a method has written the name', () => {
    class Filled {
      constructor(deps) {
        this.deps = deps;
        this.fill();
        this.size = deps.size;
      }
      fill() {
        this.deps.size = 3;
      }
    }
    expect(built(asClass(Filled)).size).toBe(3);
  });

  it('is found after a call that only looks like a compiled async function', async () => {
    const run = async (_self, _args, steps) => steps().next().value;
    const target = (o) =>
      run(null, null, function* () {
        yield o.db;
      }).then((db) => {
        return [db, o.log];
      });
    expect(await resolveAsync(appWith(asFunction(target)), 'it')).toEqual(['the db', 'the log']);
  });

  it('is all that a generator has', () => {
    const app = appWith(
      asFunction(function* (o) {
        yield o.db;
      }),
    );
    expect([edgesOf(app), [...resolve(app, 'it')]]).toEqual([['lazy db'], ['the db']]);
  });

  it('is drawn from methods, getters and subclasses', () => {
    class Keeping {
      constructor(deps) {
        this.deps = deps;
      }
      get db() {
        return this.deps.db;
      }
    }
    class Logging extends Keeping {
      write() {
        const { log } = this.deps;
        return log;
      }
    }
    expect(edgesOf(appWith(asClass(Logging))).sort()).toEqual(['lazy db', 'lazy log']);
  });
});

describe('forwarding', () => {
  it('reaches a parent through a rest although the object is kept', () => {
    class Middle extends Stored {
      constructor({ log, ...rest }) {
        super(rest);
      }
    }
    class Keeping extends Middle {
      constructor(deps) {
        super(deps);
        this.deps = deps;
      }
    }
    expect(built(asClass(Keeping)).db).toBe('the db');
  });

  it("leaves undefined what a parent's body reads from a copy, if that is no service", () => {
    class Timed {
      constructor(options) {
        this.all = [options.db, options.timeout ?? 5];
      }
    }
    const definition = asClass(
      class extends Timed {
        constructor({ log, ...rest }) {
          super(rest);
        }
      },
    );
    expect([built(definition).all, codes(appWith(definition))]).toEqual([['the db', 5], ['UNSURE']]);
  });

  it('gives nothing to a function parent that can go without', () => {
    function Optional(opts) {
      this.db = opts?.db;
    }
    expect(built(asClass(class extends Optional {})).db).toBeUndefined();
    expect(codes(appWith(asClass(class extends Optional {})))).toEqual(['UNSURE']);
    expect(codes(appWith(asClass(class extends EventEmitter {})))).toEqual([]);
  });

  it('asks for no key of a parent that the subclass may have supplied', () => {
    class Spreading extends Stored {
      constructor(opts) {
        opts = { ...opts, db: 'own' };
        super(opts);
      }
    }
    class Adding extends Stored {
      constructor({ log, ...rest }) {
        rest.db = 'own';
        super(rest);
      }
    }
    class Taking extends Stored {
      constructor({ db = 'own', ...rest }) {
        super(rest);
        this.db = db;
      }
    }
    for (const target of [Spreading, Adding, Taking]) {
      expect(resolve(createContainer({ log: base.log, it: asClass(target) }), 'it').db).toBe('own');
    }
  });

  it('goes up a line of 2,000 classes', () => {
    let last = Stored;
    for (let count = 0; count < 2000; count++) {
      last = class extends last {
        constructor(opts) {
          super(opts);
          this.log = opts.log;
        }
      };
    }
    expect(edgesOf(appWith(asClass(last)))).toEqual(['direct db', 'direct log']);
  });
});

describe('a callback', () => {
  it('has what it reads first awaited', async () => {
    const app = wrap(
      appWith(asValue('it, '), { db: asFunction(async () => 'late db') }),
      'it',
      (inner, s) => inner + s.db,
    );
    expect(await resolveAsync(app, 'it')).toBe('it, late db');
    expect(thrown(() => invoke(app, (s) => [s.gone, s.lost])).problems).toHaveLength(2);
  });

  it('has nothing built ahead of what it does first', async () => {
    const app = createContainer({
      request: asInput(),
      user: asFunction(({ request }) => request.user, { lifetime: 'scoped' }),
    });
    const logIn = (request) => Object.assign(request, { user: 'ada' });
    const callbacks = [
      (s, request) => {
        logIn(request);
        return s.user;
      },
      (s, request) => {
        request.user = 'ada';
        return s.user;
      },
      async (s, request) => {
        await request.ready;
        return s.user;
      },
    ];
    for (const callback of callbacks) {
      const request = {
        get ready() {
          return logIn(request);
        },
      };
      expect(await invoke(createScope(app, { request }), callback, request)).toBe('ada');
    }
  });
});

it('checks, draws and starts 100 services in the opts.x style, some of them async', async () => {
  const needsOf = (i) => [...new Set([i - 1, i >> 1, i >> 2])].filter((each) => each >= 0 && each < i);
  const sources = Array.from({ length: 100 }, (_, i) => {
    const sum = `1 + Math.max(0, ${needsOf(i).map((each) => `opts.s${each}.depth`)})`;
    return i % 7
      ? `class { constructor(opts) { this.depth = ${sum}; } }`
      : `async (opts) => { await null; return { depth: ${sum} }; }`;
  });
  // The first needs nothing, and so takes nothing.
  sources[0] = 'async () => ({ depth: 1 })';
  const targets = runInThisContext(`[${sources}]`);
  const definitions = targets.map((target, i) => [`s${i}`, (i % 7 ? asClass : asFunction)(target)]);
  const app = createContainer(Object.fromEntries(definitions.reverse()), { strict: true });

  const { nodes, edges } = graph(app);
  expect(nodes.filter(({ dynamic, problems }) => dynamic || problems.length > 0)).toEqual([]);
  expect(edges.map(({ from, to, kind }) => `${from} ${kind} ${to}`).sort()).toEqual(
    sources.flatMap((_, i) => needsOf(i).map((each) => `s${i} direct s${each}`)).sort(),
  );
  expect(resolve(await start(app), 's99').depth).toBe(100);
});
