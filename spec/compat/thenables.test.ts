// Apart from spec/behaviour, which also runs where code generation is forbidden: Bluebird generates code as it loads.
import Bluebird from 'bluebird';
import { asFunction, createContainer, resolve, resolveAsync, start } from 'tenon-di';
import { describe, expect, it } from 'vitest';
import { rejection } from '../support/errors.ts';

describe('a thenable that init or a call returns', () => {
  const made = (options) =>
    createContainer({ it: asFunction(() => ({ ready: false, open: options.open }), options.how) });

  it.each([{ init: 'open' }, { calls: [{ method: 'open' }] }])(
    'is awaited, and its rejection is reported: %j',
    async (how) => {
      function open() {
        return Bluebird.delay(1).then(() => Object.assign(this, { ready: true }));
      }
      expect((await resolveAsync(made({ open, how }), 'it')).ready).toBe(true);
      const error = await rejection(start(made({ open: () => Bluebird.reject(new Error('down')), how })));
      expect(error).toMatchObject({ code: 'BUILD', cause: { message: 'down' } });
    },
  );

  it('is not awaited if it is the instance, as a chained method returns', () => {
    // biome-ignore lint/suspicious/noThenProperty: a query builder is such a thenable
    const query = { then: () => expect.fail(), where: () => query };
    expect(resolve(createContainer({ it: asFunction(() => query, { init: 'where' }) }), 'it')).toBe(query);
  });
});
