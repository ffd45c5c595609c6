import {
  asAlias,
  asChoice,
  asFunction,
  asList,
  asValue,
  createContainer,
  createScope,
  dispose,
  resolve,
  resolveAsync,
  start,
  wrap,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { rejection, thrown } from '../../support/errors.ts';

function listening(definitions) {
  const events = [];
  const app = createContainer(definitions, { onEvent: (event) => events.push(event) });
  return { app, events, heard: () => events.splice(0).map(({ type, key }) => `${type} ${key}`) };
}

describe('onEvent', () => {
  it('hears of each service that is built and disposed, and of nothing else', async () => {
    const { app, heard } = listening({
      url: asValue('a'),
      db: asFunction(async ({ url }) => url, { dispose() {} }),
      all: asList([asAlias('#db'), asChoice('#url', { a: 1 })]),
      repo: asFunction(({ all }) => all),
    });
    await dispose(await start(wrap(app, 'repo', (repo) => repo)));
    expect(heard()).toEqual(['built db', 'built repo', 'disposed db']);
  });

  it('hears of the service that failed, not of those that needed it', async () => {
    const { app, heard } = listening({
      now: asFunction(() => {
        throw new Error('no');
      }),
      later: asFunction(() => Promise.reject(new Error('no'))),
      top: asFunction(({ later }) => later),
      stuck: asFunction(() => 1, { dispose: 'gone' }),
    });
    thrown(() => resolve(app, 'now'));
    await rejection(resolveAsync(app, 'top'));
    resolve(app, 'stuck');
    await rejection(dispose(app));
    expect(heard()).toEqual(['failed now', 'failed later', 'built stuck', 'failed stuck']);
  });

  it('is told how long each took, without its dependencies', async () => {
    let now = 100;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    const taking = (ms) => async () => {
      now += ms;
    };
    const { app, events } = listening({
      db: asFunction(taking(5), { dispose: taking(2) }),
      repo: asFunction(taking(1), { args: ['#db'] }),
    });
    await dispose(await start(app));
    clock.mockRestore();
    expect(events).toEqual([
      { type: 'built', key: 'db', ms: 5 },
      { type: 'built', key: 'repo', ms: 1 },
      { type: 'disposed', key: 'db', ms: 2 },
    ]);
  });

  it('goes on hearing of a service that turns hot', () => {
    const { app, events } = listening({ it: asFunction(() => 1, { lifetime: 'scoped' }) });
    for (let i = 0; i < 100; i++) resolve(createScope(app), 'it');
    expect(events).toHaveLength(100);
  });

  it('cannot fail a build', () => {
    const error = new Error('broken logger');
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    expect(
      resolve(
        createContainer(
          { it: asFunction(() => 1) },
          {
            onEvent: () => {
              throw error;
            },
          },
        ),
        'it',
      ),
    ).toBe(1);
    expect(logged.mock.calls).toEqual([[error]]);
    logged.mockRestore();
  });
});
