import {
  asAlias,
  asChoice,
  asData,
  asFunction,
  asInput,
  asList,
  asRegistry,
  asValue,
  createContainer,
  createScope,
  dispose,
  resolve,
  wrap,
} from 'tenon-di';
import { describe, expect, it, vi } from 'vitest';
import { needing } from '../../edges/inspection/shop.ts';

function listening(definitions: object) {
  const heard: string[] = [];
  const app = createContainer(definitions as never, {
    onEvent: ({ type, key }) => heard.push(`${type} ${String(key)}`),
  });
  return { app, heard };
}

const fail = () => {
  throw new Error('no');
};

describe('onEvent', () => {
  it('hears of each service once, and not of what only hands services on', () => {
    const { app, heard } = listening({
      api: needing(['#list', '#registry', '#choice', '#data', '#user'], { lifetime: 'scoped' }),
      list: asList(['#alias']),
      registry: asRegistry({ db: '#db' }),
      choice: asChoice('#mode', { live: '#db' }),
      alias: asAlias('#db'),
      mode: asValue('live'),
      data: asData({}),
      user: asInput(),
      db: needing([]),
    });
    resolve(
      createScope(
        wrap(app, 'db', (db) => db),
        { user: 1 },
      ),
      'api',
    );
    expect(heard).toEqual(['built db', 'built api']);
  });

  it('hears of a failure to build, and of a failure to dispose', async () => {
    const { app, heard } = listening({
      api: asFunction(fail, { args: ['#db'] }),
      db: needing([], { dispose: fail }),
    });
    expect(() => resolve(app, 'api')).toThrow();
    await expect(dispose(app)).rejects.toThrow();
    expect(heard).toEqual(['built db', 'failed api', 'failed db']);
  });

  it("times a service without its dependencies' time", ({ onTestFinished }) => {
    let now = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const onEvent = vi.fn();
    const taking = (ms: number, args: string[]) => asFunction(() => (now += ms), { args });
    resolve(createContainer({ api: taking(2, ['#db']), db: taking(30, []) }, { onEvent }), 'api');
    expect(onEvent.mock.calls.flat()).toEqual([
      { type: 'built', key: 'db', ms: 30 },
      { type: 'built', key: 'api', ms: 2 },
    ]);
  });

  it('goes on past a listener that throws', ({ onTestFinished }) => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => logged.mockRestore());
    expect(resolve(createContainer({ db: asFunction(() => 1) }, { onEvent: fail }), 'db')).toBe(1);
    expect(logged).toHaveBeenCalledOnce();
  });
});
