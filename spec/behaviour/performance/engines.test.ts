import {
  asClass,
  asFunction,
  asInput,
  asValue,
  createContainer,
  createScope,
  dispose,
  ref,
  resolve,
  resolveAsync,
  withScope,
} from 'tenon-di';
import * as v from 'valibot';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { spyOnCodegen } from '../../support/codegen.ts';
import { rejection, thrown } from '../../support/errors.ts';
import { ledger } from '../../support/resources.ts';

/** Enough uses for a service to turn hot, and then some. */
const ROUNDS = 55;
const scoped = { lifetime: 'scoped' };
const transient = { lifetime: 'transient' };
const holding = (args, options?) => asFunction((...held) => ({ held }), { args, ...options });

afterEach(() => void vi.unstubAllGlobals());

describe('code generation', () => {
  /** How often code is asked for while `keys` turn hot, where a security policy refuses it. */
  function attemptsFor(keys, options?) {
    const app = createContainer(
      {
        each: holding(['each'], scoped),
        fresh: holding(['fresh'], transient),
        one: holding(['one']),
        pool: holding(['pool'], { ...scoped, scope: 'tenant' }),
      },
      options,
    );
    const refusing = spyOnCodegen(() => {
      throw new EvalError('Refused.');
    });
    for (let i = 0; i < ROUNDS; i++) {
      const scope = createScope(app, {}, { name: 'tenant' });
      expect(keys.map((key) => resolve(scope, key).held[0])).toEqual(keys);
    }
    return refusing.mock.calls.length;
  }

  it('is tried for scoped services and transients, not for what is built once', () => {
    expect([['each'], ['fresh'], ['one', 'pool']].map((keys) => attemptsFor(keys))).toEqual([1, 1, 0]);
  });

  it('is not tried again once it has been refused', () => {
    expect(attemptsFor(['each', 'fresh'])).toBe(1);
  });

  it('does not take code that fails to parse for a refusal', () => {
    const scope = createScope(createContainer({ it: holding([], transient) }));
    spyOnCodegen(() => {
      throw new SyntaxError('Unexpected token');
    });
    expect(() => Array.from({ length: ROUNDS }, () => resolve(scope, 'it'))).toThrow('Unexpected token');
  });

  it('can be switched off', () => {
    expect(attemptsFor(['each'], { codegen: false })).toBe(0);
  });

  it('is not tried in a page, unless it is asked for', () => {
    vi.stubGlobal('document', {});
    expect([attemptsFor(['each']), attemptsFor(['each'], { codegen: true })]).toEqual([0, 1]);
  });

  it.each([undefined, {}, { versions: {} }])('is not tried in a worker whose process is %j', (process) => {
    const app = (() => {
      vi.stubGlobal('process', process);
      try {
        return createScope(createContainer({ it: holding([], transient) }));
      } finally {
        vi.unstubAllGlobals();
      }
    })();
    const construct = spyOnCodegen();
    for (let i = 0; i < ROUNDS; i++) resolve(app, 'it');
    expect(construct).not.toHaveBeenCalled();
  });

  it('never writes code that does not parse, which would pass for a refusal', async () => {
    const token = Symbol('token');
    const awkward = { 'a "b"\n': ref('user'), [token]: ref('one'), ['__proto__']: [ref('user.length'), 1] };
    const app = createContainer({
      user: asInput(),
      one: asValue(1),
      late: holding([]),
      pool: holding([], { ...scoped, scope: 'tenant' }),
      leaf: asClass(class {}, { ...scoped, dispose: false }),
      slow: asFunction(async ({ user }) => user, { ...transient, need: { user: v.string() }, dispose() {} }),
      top: holding([awkward, '#leaf', '#leaf', '#slow', '#late', '#pool'], scoped),
    });
    const errors = [];
    const construct = spyOnCodegen((original, args) => {
      try {
        return new original(...args);
      } catch (error) {
        if (!(error instanceof EvalError)) errors.push(error);
        throw error;
      }
    });
    const tenant = createScope(app, {}, { name: 'tenant' });
    for (let i = 0; i < ROUNDS; i++) {
      const [object, leaf, again, slow] = (await resolveAsync(createScope(tenant, { user: 'ada' }), 'top'))
        .held;
      expect(Reflect.ownKeys(object).map((key) => [key, object[key]])).toEqual([
        ['a "b"\n', 'ada'],
        ['__proto__', [3, 1]],
        [token, 1],
      ]);
      expect([leaf === again, slow]).toEqual([true, 'ada']);
    }
    expect(construct).toHaveBeenCalled();
    expect(errors).toEqual([]);
  });
});

describe('a service that has turned hot', () => {
  it('is blamed for its own failure, not its last dependency, and is built again', () => {
    let broken = false;
    const app = createContainer({
      leaf: holding([], scoped),
      repo: asFunction(({ leaf }) => (broken ? leaf.missing() : leaf), scoped),
      top: holding(['#repo'], scoped),
    });
    for (let i = 0; i < ROUNDS; i++) resolve(createScope(app), 'top');
    const scope = createScope(app);
    broken = true;
    expect(thrown(() => resolve(scope, 'top'))).toMatchObject({ code: 'BUILD', path: ['top', 'repo'] });
    broken = false;
    expect(resolve(scope, 'top').held[0]).toBe(resolve(scope, 'leaf'));
  });

  it('may begin to return a promise, or to reject', async () => {
    let connect = () => 'db';
    const app = createContainer({
      db: asFunction(() => connect(), transient),
      top: holding(['#db'], scoped),
    });
    for (let i = 0; i < ROUNDS; i++) resolve(createScope(app), 'top');
    const scope = createScope(app);
    connect = () => Promise.reject(new Error('down'));
    expect((await rejection(resolveAsync(scope, 'top'))).path).toEqual(['top', 'db']);
    connect = async () => 'later';
    expect((await resolveAsync(scope, 'top')).held).toEqual(['later']);
  });

  it('is still disposed, in whichever way it asks', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      sync: asFunction(() => open('sync'), scoped),
      async: asClass(
        class {
          [Symbol.asyncDispose] = async () => closed.push('async');
        },
        scoped,
      ),
      told: asClass(class {}, { ...transient, dispose: () => closed.push('told') }),
      kept: asFunction(() => open('kept'), { ...scoped, dispose: false }),
      top: holding(['#sync', '#async', '#told', '#kept'], scoped),
    });
    for (let i = 0; i < ROUNDS; i++) {
      await withScope(app, {}, (scope) => resolve(scope, 'top'));
      expect(closed.splice(0)).toEqual(['told', 'async', 'sync']);
    }
    await dispose(app);
    expect(closed).toEqual([]);
  });

  it('still shares its attempt among those who ask meanwhile', async () => {
    const app = createContainer({
      db: asFunction(async () => ({}), scoped),
      top: holding(['#db'], transient),
    });
    for (let i = 0; i < ROUNDS; i++) {
      const scope = createScope(app);
      const [first, second] = await Promise.all([resolveAsync(scope, 'top'), resolveAsync(scope, 'top')]);
      expect(first.held[0]).toBe(second.held[0]);
    }
  });
});
