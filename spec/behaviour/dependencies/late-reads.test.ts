import { runInThisContext } from 'node:vm';
import {
  asClass,
  asFunction,
  asInput,
  asValue,
  check,
  createChild,
  createContainer,
  graph,
  lazy,
  resolve,
} from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { thrown } from '../../support/errors.ts';

const never = Boolean(process.env.TENON_NEVER);
const scoped = { lifetime: 'scoped' };
const transient = { lifetime: 'transient' };

const appOf = (definitions) => createContainer({ logger: asValue('log'), user: asInput(), ...definitions });
const strictly = (definitions) => check(appOf(definitions), { strict: true });
const summaryOf = (definitions) => strictly(definitions).map(({ code, path }) => `${code} ${path.join(' ')}`);
const messagesOf = (definitions) => strictly(definitions).map(({ message }) => message);
const edgesOf = (definitions) => graph(appOf(definitions)).edges.map(({ kind, to }) => `${kind} ${to}`);

describe('a late read of a name that is not defined', () => {
  it('is not reported again if a certain read of it is MISSING', () => {
    expect(summaryOf({ it: asFunction((s) => [s.gone, () => s.gone, () => s.logger]) })).toEqual([
      'MISSING it gone',
    ]);
  });

  it('is reported beside another name that is MISSING', () => {
    const it = asFunction((s) => [s.gone, () => s.lost]);
    expect(summaryOf({ it })).toEqual(['MISSING it gone', 'UNSURE it']);
  });
});

describe('a late read that leads back to its reader', () => {
  const back = asFunction(({ it }) => it, transient);

  it('is in doubt if it may run during construction', () => {
    expect(messagesOf({ back, it: asFunction((s) => never && s.back, scoped) })).toEqual([
      '"it" may read "back", which needs it in turn (back → it).\n  Read it only once construction is over.',
    ]);
  });

  it.each([
    ['it runs after construction', asFunction((s) => () => s.back, scoped)],
    ['it runs after an async construction', asFunction(async (s) => () => s.back, scoped)],
    ['the reader is a transient, which may recurse', asFunction((s) => never && s.back, transient)],
  ])('is not in doubt if %s', (_, it) => expect(strictly({ back, it })).toEqual([]));
});

describe('a late read', () => {
  const reading = (db) => ({ async: asValue(1), db, it: asFunction((s) => () => s.db, scoped) });
  const fromText = (source) => asFunction(runInThisContext(source), scoped);

  it.each([
    ['an async singleton that start skips', asFunction(async () => 1, { eager: false })],
    [
      'a service whose init is an async function',
      asFunction(() => ({}), { ...scoped, init: async () => {} }),
    ],
    ['a minified async function', fromText('async()=>1')],
  ])('cannot wait for %s', (_, db) => {
    expect(messagesOf(reading(db))).toEqual([
      '"it" may read "db", which may have to be awaited, and the live object cannot wait.\n  Destructure "db".',
    ]);
  });

  it.each(['() => "async"', 'async=>async', 'async => async'])('need not wait for %s', (source) => {
    expect(strictly(reading(fromText(source)))).toEqual([]);
  });

  it('need not wait in a scope for a singleton that start builds last', () => {
    const db = asFunction(async (s) => () => s.logger);
    expect(strictly({ db, it: asFunction((s) => never && s.db, scoped) })).toEqual([]);
  });

  it('adds no edge to a service that is needed anyway', () => {
    expect(edgesOf({ it: asFunction((s) => [s.logger, () => s.logger, !s]) })).toEqual(['direct logger']);
  });
});

describe('a late read of what does not live as long', () => {
  const readsUser = (s) => () => s.user;

  it('shows the way to it', () => {
    expect(messagesOf({ it: asFunction(readsUser) })).toEqual([
      '"it" may read "user", which does not live as long (it → user).\n  Give "it" lifetime: "scoped".',
    ]);
  });

  it('is not reported again if the reader is CAPTIVE', () => {
    expect(summaryOf({ it: asFunction((s) => [s.user, () => s.user]) })).toEqual(['CAPTIVE it user']);
  });

  it('is reported beside a problem of another kind', () => {
    const it = asFunction((s) => [s.gone, () => s.user]);
    expect(summaryOf({ it })).toEqual(['MISSING it gone', 'UNSURE it']);
  });

  it('is the doubt of the nearest singleton only', () => {
    const it = asFunction(({ inner }) => inner);
    expect(summaryOf({ inner: asFunction(readsUser), it })).toEqual(['UNSURE inner']);
  });

  it('is the doubt of every singleton that keeps the transient', () => {
    const holder = asFunction(({ helper }) => helper);
    const helper = asFunction(readsUser, transient);
    expect(summaryOf({ helper, one: holder, two: holder })).toEqual(['UNSURE one', 'UNSURE two']);
  });

  it('is found behind a lazy that a transient holds', () => {
    expect(
      messagesOf({
        reader: asFunction(readsUser, transient),
        helper: asFunction((get) => get, { ...transient, args: [lazy('#reader')] }),
        it: asFunction(({ helper }) => helper),
      }),
    ).toEqual([expect.stringContaining('(it → helper → reader → user)')]);
  });

  it('may be harmless to a named scope, and still be a doubt for a singleton', () => {
    expect(
      summaryOf({
        tenant: asInput({ scope: 'tenant' }),
        helper: asFunction((s) => () => s.tenant, transient),
        pool: asFunction(({ helper }) => helper, { ...scoped, scope: 'tenant' }),
        it: asFunction(({ helper }) => helper),
      }),
    ).toEqual(['UNSURE it']);
  });
});

describe('a certain read', () => {
  const heirOf = (Parent) =>
    class extends Parent {
      constructor(deps) {
        super(deps);
        this.ready = true;
      }
    };

  it.each(['inspect', 'valueOf'])('of a service called %s is a dependency', (name) => {
    const it = asFunction(runInThisContext(`(s) => s.${name}`));
    expect(edgesOf({ [name]: asValue(1), it })).toEqual([`direct ${name}`]);
  });

  it("of a parent's rest gives undefined for a name that is not defined", () => {
    class Parent {
      constructor({ logger, ...rest }) {
        this.got = [logger, rest.gone];
      }
    }
    expect(resolve(appOf({ it: asClass(heirOf(Parent)) }), 'it').got).toEqual(['log', undefined]);
  });

  it('is MISSING if a grandparent destructures the name from that rest', () => {
    class Grandparent {
      constructor({ gone }) {
        this.gone = gone;
      }
    }
    class Parent extends Grandparent {
      constructor({ logger, ...rest }) {
        super(rest);
        this.logger = logger;
      }
    }
    expect(summaryOf({ it: asClass(heirOf(Parent)) })).toEqual(['MISSING it gone']);
  });

  it('of a path is made anew each time', () => {
    let count = 0;
    const ids = asFunction(() => ({
      get next() {
        return ++count;
      },
    }));
    const it = asFunction((s) => [s['ids.next'], s['ids.next']]);
    expect(resolve(appOf({ ids, it }), 'it')).toEqual([1, 2]);
  });

  it('that falls back on its default does not let a child shadow a listed dependency', () => {
    const it = asFunction(
      (s) => {
        const { size = 1 } = s;
        return [size, s.out];
      },
      { dependencies: { out: '#logger' } },
    );
    expect(thrown(() => createChild(appOf({ it }), { logger: asValue('other') })).code).toBe('CAPTIVE');
  });
});

it('names no parameter when a bound function reads what is not defined', () => {
  const it = asFunction(((s) => s.gone).bind(null));
  const { code, message } = thrown(() => resolve(appOf({ it }), 'it'));
  expect(code).toBe('MISSING');
  expect(message).toContain('\n  Minifiers rename parameters');
  expect(message).not.toContain('No service is named');
});
