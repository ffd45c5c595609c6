// What needs no child process. `signals.slow.test.ts` sends real signals.
import { asFunction, createContainer } from 'tenon-di';
import { run } from 'tenon-di/node';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { rejection } from '../support/errors.ts';
import { gate, ledger, settled } from '../support/resources.ts';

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
    { isTTY: true, ms: 200, exits: [[1]] },
    { isTTY: false, ms: 10, exits: [[1]] },
  ])('takes two SIGINTs for one only if they are one Ctrl-C: %o', async ({ isTTY, ms, exits }) => {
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

  it.each([
    [[{}], 'Expected a container'],
    [[createContainer(), 5000], 'run needs "options" to be an object'],
    [[createContainer(), { timeoutMs: -1 }], 'run needs "timeoutMs" to be a number from 0 up'],
    [[createContainer(), { timeoutMs: Number.NaN }], 'run needs "timeoutMs"'],
    [[createContainer(), { timeout: 5 }], 'Did you mean "timeoutMs"?'],
  ])('rejects wrong call %# with DEFINITION, and does not exit', async (args, words) => {
    const error = await rejection(run(...args));
    expect(error).toMatchObject({ code: 'DEFINITION', message: expect.stringContaining(words) });
    expect(exit).not.toHaveBeenCalled();
  });
});
