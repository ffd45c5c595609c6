import * as awilix from 'awilix';
import {
  asClass,
  asFunction,
  asInput,
  asValue,
  check,
  createContainer,
  createScope,
  register,
  resolve,
} from 'tenon-di';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { thrown } from '../../support/errors.ts';

const strict = { strict: true };

describe('a habit from Awilix', () => {
  it('of wrapping an input in asValue is refused by a strict container, unless a schema takes it', () => {
    const user = asValue('ada');
    const open = (input, options) =>
      resolve(createScope(createContainer({ user: input }, options), { user }), 'user');
    expect(thrown(() => open(asInput(), strict))).toMatchObject({
      code: 'INPUT',
      path: ['user'],
      message: 'The input "user" is a definition.\n  Pass the value itself.',
    });
    expect([open(asInput(), {}), open(asInput({ schema: v.any() }), strict)]).toEqual([user, user]);
  });

  it('of registering an input on a scope points to createScope', () => {
    const app = createContainer({ user: asInput() });
    expect(thrown(() => register(app, { user: asValue('ada') })).message).toContain('pass it to createScope');
  });

  it('of importing its helpers is named', () => {
    expect(thrown(() => createContainer({ it: awilix.asValue(1) })).message).toContain('not from Awilix');
  });

  it('of reading an async service late points to destructuring', () => {
    const app = createContainer({
      user: asFunction(async () => 'ada', { lifetime: 'scoped' }),
      page: asFunction((deps) => () => deps.user, { lifetime: 'scoped' }),
    });
    expect(thrown(resolve(createScope(app), 'page')).message).toContain('Use a destructured parameter');
  });
});

describe('a misspelt method', () => {
  class Db {
    closed = () => {};
    close() {}
  }
  const doubts = (options) =>
    check(createContainer({ db: asClass(Db, options) }), strict).map(({ message }) => message);

  it.each([{ dispose: 'clsoe' }, { init: 'clsoe' }, { calls: [{ method: 'clsoe' }] }])(
    'is UNSURE in %j',
    (options) => {
      expect(doubts(options)).toEqual([
        '"db" names the method "clsoe", which its class does not have.\n  Did you mean "close"?',
      ]);
    },
  );

  it.each(['close', 'closed', 'toString', 'terminate', Symbol('close')])('is not what %s is', (dispose) => {
    expect(doubts({ dispose })).toEqual([]);
  });
});
