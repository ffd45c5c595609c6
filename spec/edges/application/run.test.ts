// What needs no child process. `signals.slow.test.ts` sends real signals.
import { asFunction, asLifecycle, asTask, createContainer, dispose, resolve } from 'tenon-di';
import { run } from 'tenon-di/node';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../../support/errors.ts';
import { gate, ledger, settled } from '../../support/resources.ts';

const listeners = () => ['SIGINT', 'SIGTERM'].flatMap((name) => process.listeners(name));
const before = listeners();
const never = () => new Promise(() => {});
let printed: string;
let exit: unknown;

beforeEach(() => {
  printed = '';
  exit = vi.spyOn(process, 'exit').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation((text) => (printed += `${text}\n`));
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'] });
});

afterEach(() => {
  const timers = vi.getTimerCount();
  vi.useRealTimers();
  vi.restoreAllMocks();
  expect([listeners(), timers]).toEqual([before, 0]);
});

/** Calls only the listener that `run` added, since the test runner may have its own. */
async function signal(name = 'SIGTERM') {
  await settled();
  process.listeners(name).at(-1)();
  await settled();
}

describe('run', () => {
  it('starts, waits for a signal, disposes and resolves', async () => {
    const { open, opened, closed } = ledger();
    const running = run(createContainer({ db: asFunction(() => open('db')) }));
    await vi.advanceTimersByTimeAsync(60_000);
    expect([opened, closed]).toEqual([['db'], []]);
    await signal();
    await running;
    expect([closed, printed, exit.mock.calls]).toEqual([['db'], '', []]);
  });

  it('allows 10 seconds from the signal', async () => {
    const running = run(createContainer({ db: asFunction(() => ({}), { dispose: never }) }));
    await signal();
    await vi.advanceTimersByTimeAsync(9999);
    expect(exit).not.toHaveBeenCalled();
    await vi.advanceTimersByTimeAsync(1);
    await running;
    expect(exit.mock.calls).toEqual([[1]]);
    expect(printed).toMatch(/more than 10000 ms.*the disposer of "db"/s);
  });

  it.each([
    { isTTY: true, ms: 10, exits: [] },
    { isTTY: true, ms: 500, exits: [[1]] },
    { isTTY: false, ms: 499, exits: [] },
    { isTTY: false, ms: 500, exits: [[1]] },
  ])('takes two SIGINTs for one only within 500 ms: %o', async ({ isTTY, ms, exits }) => {
    const real = process.stderr.isTTY;
    process.stderr.isTTY = isTTY;
    onTestFinished(() => {
      process.stderr.isTTY = real;
    });
    const closing = gate();
    const running = run(createContainer({ db: asFunction(() => ({}), { dispose: () => closing.promise }) }));
    await signal('SIGINT');
    vi.advanceTimersByTime(ms);
    await signal('SIGINT');
    closing.open();
    await running;
    expect(exit.mock.calls).toEqual(exits);
  });

  it('reports wrong wiring, and builds nothing', async () => {
    const { open, opened } = ledger();
    await run(createContainer({ db: asFunction(() => open('db')), api: asFunction(({ bd }) => bd) }));
    expect([opened, exit.mock.calls]).toEqual([[], [[1]]]);
    expect(printed).toContain('"api" needs "bd", which is not defined.');
  });

  it('reports a rollback that fails after a signal', async () => {
    const slow = gate();
    const running = run(
      createContainer({
        db: asFunction(() => ({}), { dispose: () => Promise.reject(new Error('It will not close.')) }),
        cache: asFunction(() => slow.promise),
      }),
    );
    await signal();
    slow.open();
    await running;
    expect(exit.mock.calls).toEqual([[1]]);
    expect(printed).toMatch(/stopped by SIGTERM.*It will not close/s);
  });

  it('holds a rollback to the deadline', async () => {
    const app = createContainer({ db: asFunction(() => ({}), { dispose: never }), cache: asFunction(never) });
    const running = run(app, { timeoutMs: 50 });
    await signal();
    await vi.advanceTimersByTimeAsync(50);
    await running;
    expect(printed).toContain('the disposer of "db" is still running');
  });

  it('passes over a stuck disposer, and gives the others one more second', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      disk: asFunction(() => open('disk')),
      db: asFunction(({ disk }) => ({ disk }), { dispose: never }),
      cache: asFunction(({ db }) => open('cache', { db })),
      relay: asTask(({ cache }) => never(cache)),
    });
    const running = run(app, { timeoutMs: 50 });
    await signal();
    await vi.advanceTimersByTimeAsync(1049);
    expect([closed, exit.mock.calls]).toEqual([['cache'], []]);
    await vi.advanceTimersByTimeAsync(1);
    await running;
    expect(printed).toMatch(/the task "relay" is still running.*given up.*the disposer of "db"/s);
    expect(exit.mock.calls).toEqual([[1]]);
  });

  it('says every 10 seconds what a start waits for, and gives up at startTimeoutMs', async () => {
    const { open, closed } = ledger();
    const app = createContainer({
      config: asFunction(() => open('config')),
      db: asFunction(({ config }) => never(config)),
      api: asFunction(({ db }) => db),
    });
    const running = run(app, { startTimeoutMs: 25_000 });
    await vi.advanceTimersByTimeAsync(20_000);
    const wait = 'Still being built: "db". Waiting for that: "api".';
    expect(printed).toBe(`Still starting after 10 s. ${wait}\nStill starting after 20 s. ${wait}\n`);
    await vi.advanceTimersByTimeAsync(5000);
    await running;
    expect(printed).toContain(`The start took more than 25000 ms.\n  ${wait}`);
    expect([closed, exit.mock.calls]).toEqual([['config'], [[1]]]);
  });

  it('keeps serving for delayMs after a signal, and only then begins the deadline', async () => {
    const { open, closed } = ledger();
    const app = createContainer({ lifecycle: asLifecycle(), db: asFunction(() => open('db')) });
    const running = run(app, { delayMs: 5000, timeoutMs: 10 });
    const lifecycle = resolve(app, 'lifecycle');
    await signal();
    await vi.advanceTimersByTimeAsync(4999);
    expect([lifecycle.state, lifecycle.signal.aborted, closed]).toEqual(['stopping', false, []]);
    await vi.advanceTimersByTimeAsync(1);
    await running;
    expect([lifecycle.state, closed, exit.mock.calls]).toEqual(['stopped', ['db'], []]);
  });

  it('tells its log of the start, with the slowest chain, and of the stop', async () => {
    const takes = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
    const [lines, built] = [[], []];
    const log = { info: (line) => lines.push(line), error: (line) => lines.push(`error: ${line}`) };
    const definitions = {
      db: asFunction(() => takes(300)),
      cache: asFunction(() => takes(400)),
      schema: asFunction(({ db }) => takes(200, db)),
      relay: asTask(({ schema }) => schema ?? lines.push('relaying')),
    };
    const running = run(createContainer(definitions, { onEvent: ({ key }) => built.push(key) }), { log });
    await vi.advanceTimersByTimeAsync(500);
    await signal();
    await running;
    expect(lines).toEqual([
      'Started in 500 ms. Slowest chain: "db" (300 ms) → "schema" (200 ms).',
      'relaying',
      'Stopping after SIGTERM.',
      'Stopped in 0 ms.',
    ]);
    expect([built, printed]).toEqual([['db', 'cache', 'schema', 'relay', 'relay'], '']);
  });

  it('listens only for the signals that it is given', async () => {
    const running = run(createContainer(), { signals: ['SIGUSR2'] });
    expect(listeners()).toEqual(before);
    await signal('SIGUSR2');
    await running;
  });

  const boom = new Error('boom');
  it.each([
    ['stop()', (app) => resolve(app, 'lifecycle').stop(), { failed: false }],
    ['dispose(app)', (app) => dispose(app), { failed: false }],
    ['stop(error)', (app) => resolve(app, 'lifecycle').stop(boom), { failed: true, error: boom }],
    [
      'a failed disposal',
      (app) => dispose(app, { failed: true, error: boom }),
      { failed: true, error: boom },
    ],
    ['a failed task', (_, work) => work.fail(boom), { failed: true, error: boom }],
  ])('is ended by %s, with no delay', async (_, stop, outcome) => {
    const [outcomes, work] = [[], gate()];
    const app = createContainer({
      lifecycle: asLifecycle(),
      db: asFunction(() => ({}), { dispose: (_, told) => outcomes.push(told) }),
      relay: asTask((_, { signal }) => signal.addEventListener('abort', work.open) ?? work.promise),
    });
    const running = run(app, { delayMs: 60_000 });
    await settled();
    stop(app, work);
    await running;
    expect([outcomes, exit.mock.calls]).toEqual([[outcome], outcome.failed ? [[1]] : []]);
    expect(printed.match(/Error: boom/g) ?? []).toHaveLength(outcome.failed ? 1 : 0);
  });

  it('refuses a container that is being run already', async () => {
    const app = createContainer();
    const running = run(app);
    expect((await rejection(run(app))).message).toContain('being run already');
    await signal();
    await running;
  });

  it.each([
    [[{}], 'Expected a container'],
    [[createContainer(), 5000], 'run needs "options" to be an object'],
    [[createContainer(), { timeoutMs: -1 }], 'run needs "timeoutMs" to be a number from 0 up'],
    [[createContainer(), { timeoutMs: Number.NaN }], 'run needs "timeoutMs"'],
    [[createContainer(), { startTimeoutMs: '5' }], 'run needs "startTimeoutMs"'],
    [[createContainer(), { delayMs: -1 }], 'run needs "delayMs"'],
    [[createContainer(), { signals: 'SIGTERM' }], 'run needs "signals"'],
    [[createContainer(), { signals: ['SIGKILL'] }], 'run needs "signals"'],
    [[createContainer(), { signals: ['TERM'] }], 'run needs "signals"'],
    [[createContainer(), { log: () => {} }], 'run needs "log"'],
    [[createContainer(), { timeout: 5 }], 'Did you mean "timeoutMs"?'],
  ])('rejects wrong call %# with DEFINITION, and does not exit', async (args, words) => {
    const error = await rejection(run(...args));
    expect(error).toMatchObject({ code: 'DEFINITION', message: expect.stringContaining(words) });
    expect(exit).not.toHaveBeenCalled();
  });
});
