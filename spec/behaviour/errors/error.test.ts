import { asAlias, asValue, createContainer, resolve, start, TenonError } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';

describe('a TenonError', () => {
  const error = thrown(() => resolve(createContainer(), 'db'));

  it('is an Error that prints its code, and has problems and a cause only when there are any', () => {
    expect([error instanceof Error, error.name, Object.keys(error), 'cause' in error]).toEqual([
      true,
      'TenonError',
      ['code', 'path'],
      false,
    ]);
    expect(error.stack).toMatch(/^TenonError \[MISSING]: "db" is not defined\.\n\s+at /);
    expect([new Error('no'), null, 'text'].some((each) => each instanceof TenonError)).toBe(false);
  });

  it('keeps a key from faking a line of its message', () => {
    const app = createContainer({ 'a\n"b"': asAlias('#\u001b[2J$&') });
    expect(thrown(() => resolve(app, 'a\n"b"')).message).toBe(
      String.raw`"a\n\"b\"" needs "\u001b[2J$&", which is not defined.${'\n'}  path: a\n\"b\" → \u001b[2J$&`,
    );
    expect(thrown(() => resolve(app, Symbol('db'))).message).toBe('Symbol(db) is not defined.');
  });

  it('prints twenty problems at most, and holds them all', async () => {
    const many = (length) =>
      rejection(
        start(createContainer(Object.fromEntries(Array.from({ length }, (_, i) => [i, asAlias('#gone')])))),
      );
    const { message, problems } = await many(21);
    expect([message.match(/\[MISSING]/g).length, problems.length]).toEqual([20, 21]);
    expect(message).toMatch(/The rest are in `problems`\.$/);
    expect((await many(20)).message).not.toContain('The rest');
  });

  it.each([
    ['databse', 'database'],
    ['DATABASE', 'database'],
    ['bd', 'db'],
    ['loger', 'logger'],
    ['loggers', 'logger'],
    ['dtabsae', 'database'],
    ['queue', undefined],
    ['y', undefined],
  ])('answers %s with the nearest name: %s', (key, nearest) => {
    const app = createContainer(
      Object.fromEntries(
        ['databases', 'database', 'db', 'x', 'logger', Symbol('db')].map((name) => [name, asValue(1)]),
      ),
    );
    expect(thrown(() => resolve(app, key)).message.match(/Did you mean "(.*)"/)?.[1]).toBe(nearest);
  });
});
