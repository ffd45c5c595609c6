// biome-ignore-all lint/complexity/noArguments: it is among the forms under test
import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import memoize from 'lodash/memoize.js';
import pg from 'pg';
import {
  asClass,
  asFunction,
  asInput,
  asValue,
  check,
  createChild,
  createContainer,
  graph,
  literal,
  ref,
  resolve,
  start,
  wrap,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';

const base = {
  logger: asValue('the logger'),
  config: asValue({ host: 'app' }),
  user: asInput(),
  session: asFunction(async ({ user }) => user, { lifetime: 'scoped' }),
  back: asFunction(({ it }) => it, { lifetime: 'transient' }),
};
const appWith = (it, options?) => createContainer({ ...base, it }, options);
const strictly = (app) => check(app, { strict: true });
const never = Boolean(process.env.TENON_NEVER);
const make = ({ logger }) => ({ logger });

class Logged {
  constructor({ logger }) {
    this.logger = logger;
  }
}
class Pair {
  constructor(logger, clock) {
    this.both = [logger, clock];
  }
}

const FLAGGED = [
  [
    'a parameter that a bundler renamed',
    asClass,
    class {
      constructor(logger2) {
        this.logger = logger2;
      }
    },
    /nothing reads.*"logger2".*Did you mean "logger"\?/s,
  ],
  [
    'a renamed parameter whose methods are called',
    asClass,
    class {
      constructor(logger$1) {
        this.out = logger$1;
      }
      run() {
        this.out.info();
      }
    },
    /may read "info".*Did you mean "logger"\?/s,
  ],
  [
    'a renamed parameter with a default',
    asFunction,
    (logger2 = console) => logger2,
    /default of "logger2", and not the service "logger"/,
  ],
  [
    'a minified parameter with a default',
    asClass,
    class {
      constructor(e = console) {
        this.logger = e;
      }
    },
    /not the service "logger"/,
  ],
  ['a default that hides a service', asFunction, (deps = {}) => deps.logger, /default of "deps"/],
  [
    'a copy of the live object',
    asClass,
    class {
      constructor(deps) {
        Object.assign(this, deps);
      }
    },
    /cannot be seen.*dynamic: true/s,
  ],
  [
    'a field that is handed on',
    asClass,
    class {
      constructor(deps) {
        this.deps = deps;
      }
      run() {
        return make(this.deps);
      }
    },
    /cannot be seen/,
  ],
  [
    'a field that is unpacked from this',
    asClass,
    class {
      constructor(deps) {
        this.deps = deps;
      }
      run() {
        const { deps } = this;
        return [deps.x, this.deps.logger];
      }
    },
    /cannot be seen/,
  ],
  [
    'a late read of a misspelt name',
    asClass,
    class {
      constructor(deps) {
        this.deps = deps;
      }
      run() {
        return this.deps.loger;
      }
    },
    /may read "loger", which is not defined.\n {2}Did you mean "logger"\?/,
  ],
  [
    'a late read of an input',
    asFunction,
    (s) => () => s.user,
    /may read "user".*Give "it" lifetime: "scoped"/s,
  ],
  [
    'a conditional read that closes a cycle',
    asFunction,
    (s) => never && s.back,
    /needs it in turn \(back → it\)/,
  ],
  [
    'a wrapper that passes on its arguments',
    asFunction,
    (...args) => new Logged(...args),
    /gets none for them/,
  ],
  ['a memoized factory', asFunction, memoize(make), /gets none for them/],
  ['a spy', asFunction, vi.fn(make), /cannot be (seen|wired)/],
  [
    'a mixin that changes its arguments',
    asClass,
    class extends Logged {
      constructor(...args) {
        super(args[0] ?? {});
      }
    },
    /gets none for them/,
  ],
  ['a bound factory', asFunction, make.bind(null), /cannot be seen/],
  [
    'a class in a proxy',
    asClass,
    new Proxy(
      class {
        constructor({ logger } = {}) {
          this.logger = logger;
        }
      },
      {},
    ),
    /gets none for them/,
  ],
  [
    'a rest that nothing fills',
    asFunction,
    ({ logger, ...rest }) => [logger, rest],
    /holds only the keys that it names/,
  ],
  [
    'a rest that is read',
    asFunction,
    ({ logger, ...rest }) => [logger, rest.config],
    /may read "config" from an object that does not hold it/,
  ],
  [
    "a parent's parameter that is no service",
    asClass,
    class extends Pair {
      constructor(logger) {
        super(...arguments);
        this.logger = logger;
      }
    },
    /passes nothing for the parameter "clock"/,
  ],
  [
    "a library's parameter that is named like a service",
    asClass,
    class Db extends pg.Client {},
    /service "config" only because.*args: \["#config"\]/s,
  ],
];

describe.each(FLAGGED)('%s', (_, define, target, message) => {
  it('is UNSURE in a strict check only', () => {
    const app = appWith(define(target));
    expect(check(app)).toEqual([]);
    expect(strictly(app)).toEqual([
      { code: 'UNSURE', path: ['it'], message: expect.stringMatching(message) },
    ]);
  });

  it('is silenced by args, and by dynamic', () => {
    for (const options of [{ args: [] }, { dynamic: true }])
      expect(strictly(appWith(define(target, options)))).toEqual([]);
  });
});

describe('a strict check', () => {
  it.each([
    ['a subclass of EventEmitter', asClass(class extends EventEmitter {})],
    ['a subclass of a stream', asClass(class extends Readable {})],
    ['a subclass of Map', asClass(class extends Map {})],
    ['Map itself', asClass(Map)],
    ['options with a default', asFunction((options = {}) => ({ size: 1, ...options }))],
    [
      'a rest that dependencies fill',
      asFunction(({ logger, ...rest }) => [logger, rest, rest.unset], { dependencies: { size: 1 } }),
    ],
    ['a late read that closes a cycle', asFunction((s) => () => s.back)],
    [
      'a late read of an explicit dependency',
      asFunction((s) => () => [s.size, s.toString, !s], { dependencies: { size: 1 } }),
    ],
    ['text that names no service', asFunction(({ all }) => all, { dependencies: { all: ['#fff'] } })],
    [
      'text that is marked as such',
      asFunction(({ all }) => all, {
        dependencies: { all: [literal('#logger')], one: '##logger', two: literal(['#logger']) },
      }),
    ],
    ['a value that holds such text', asValue(['#logger'])],
  ])('has no doubt about %s', (_, definition) => expect(strictly(appWith(definition))).toEqual([]));

  it.each([
    [{ dependencies: { all: ['#logger'] } }],
    [{ dependencies: { all: [ref('config'), { deep: '#logger.secret' }] } }],
    [{ args: [{ all: ['#logger'] }] }],
    [{ args: [{}], calls: [{ method: 'push', args: [['#logger']] }] }],
  ])('flags a reference that is nested as text (%#)', (options) => {
    const [{ message }] = strictly(appWith(asFunction(({ all }) => all, options)));
    expect(message).toBe(
      '"it" gets a nested "#" string as text, and not as the service "logger".\n  Write ref("logger"), or literal() around the text.',
    );
  });

  it('flags a late read that cannot wait, unless the service is there already', () => {
    const scoped = { lifetime: 'scoped' };
    expect(strictly(appWith(asFunction((s) => () => s.session, scoped)))).toMatchObject([
      { message: expect.stringContaining('cannot wait') },
    ]);
    const app = createContainer({
      ...base,
      first: asFunction(({ session }) => session, scoped),
      it: asFunction((s) => [s.session, () => s.first], scoped),
    });
    expect(strictly(app)).toEqual([]);
  });

  it('flags a second read of an async transient', () => {
    const id = asFunction(async () => 1, { lifetime: 'transient' });
    expect(strictly(createContainer({ id, it: asFunction((s) => [s.id, s.id]) }))[0].message).toContain(
      'cannot wait',
    );
  });

  it('flags a kept object that is read while start may still be waiting for the service', async () => {
    class Keeping {
      constructor(deps) {
        this.deps = deps;
      }
      async open() {
        await this.deps.url;
      }
    }
    class Eager {
      constructor(deps) {
        this.deps = deps;
        this.db = this.deps.db;
      }
    }
    class Late {
      constructor(deps) {
        this.deps = deps;
      }
      query() {
        return this.deps.db;
      }
    }
    const appOf = (it) => createContainer({ url: asValue(''), db: asClass(Keeping, { init: 'open' }), it });
    for (const it of [asClass(Eager), asClass(Late, { init: 'query' })]) {
      expect(strictly(appOf(it))).toMatchObject([
        { path: ['it'], message: expect.stringContaining('cannot wait') },
      ]);
      expect((await rejection(start(appOf(it)))).code).toBe('ASYNC');
    }
    expect(strictly(appOf(asClass(Late)))).toEqual([]);
  });

  it('flags the singleton that would keep what its transient may read', () => {
    const app = createContainer({
      user: asInput(),
      helper: asFunction((s) => () => s.user, { lifetime: 'transient' }),
      it: asFunction(({ helper }) => helper),
    });
    expect(strictly(app)).toMatchObject([
      { code: 'UNSURE', path: ['it'], message: expect.stringContaining('it → helper → user') },
    ]);
  });

  it('flags a name that the live object never resolves', () => {
    const app = createContainer({ toJSON: asValue(1), it: asFunction((s) => s.toJSON) });
    expect(strictly(app)[0].message).toContain('never resolves');
  });

  it("reads a wrap's callback", () => {
    const wrapped = (wrapper) => strictly(wrap(appWith(asValue(1)), 'it', wrapper)).map(({ code }) => code);
    expect([
      wrapped((inner) => inner),
      wrapped((_, s) => () => s.logger),
      wrapped((_, s) => () => s.gone),
    ]).toEqual([[], [], ['UNSURE']]);
  });

  it('takes the text that Hermes gives for unreadable', () => {
    const spy = vi
      .spyOn(Function.prototype, 'toString')
      .mockReturnValue('function make(a0, a1) { [bytecode] }');
    const found = [(a, b) => [a, b], ({ logger }) => logger].map((target) =>
      strictly(appWith(asFunction(target))),
    );
    spy.mockRestore();
    expect(found.map((problems) => problems.find(({ path }) => path[0] === 'it').code)).toEqual([
      'DEFINITION',
      'UNSURE',
    ]);
  });
});

describe('a doubt', () => {
  const definition = asFunction(memoize(make));

  it('stops a strict container from starting', async () => {
    expect((await rejection(start(appWith(definition, { strict: true })))).code).toBe('UNSURE');
  });

  it('is repeated when the build fails', () => {
    expect(thrown(() => resolve(appWith(definition), 'it'))).toMatchObject({
      code: 'BUILD',
      message: expect.stringContaining('List them in args'),
    });
  });

  it('is a warning in the graph, or a problem if the container is strict', () => {
    const nodeIn = (options?) => graph(appWith(definition, options)).nodes.at(-1);
    expect(nodeIn()).toMatchObject({ problems: [], warnings: [{ code: 'UNSURE', path: ['it'] }] });
    expect(nodeIn({ strict: true }).problems).toEqual(nodeIn().warnings);
    expect(
      [nodeIn({ strict: true }), graph(appWith(definition)).nodes[0]].map((node) => 'warnings' in node),
    ).toEqual([false, false]);
  });

  it('leaves out the edge to a service that a child has shadowed', () => {
    const child = createChild(appWith(asFunction((s) => () => s.logger)), { logger: asValue('other') });
    expect(graph(child).edges.filter(({ from }) => from === 'it')).toEqual([]);
  });
});

it('gives both fixes for a singleton that needs a scoped service', () => {
  expect(check(appWith(asFunction(({ session }) => session)))[0].message).toContain(
    'Give "it" lifetime: "scoped" and resolve it in a scope, or make "session" a singleton.',
  );
});
