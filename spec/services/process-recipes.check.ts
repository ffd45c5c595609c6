// The recipes of docs/process-recipes.md. BullMQ is in `process.check.ts`, and hot reload in spec/ecosystem.
import { schedule } from 'manual:process-recipes/schedule.ts';
import { asFunction, dispose, register, start } from 'tenon-di';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { gate } from '../support/resources.ts';
import { openLedger } from './ledger.ts';
import { useProject } from './project.ts';

const launch = useProject();

describe('the probes', () => {
  it('say live throughout, and ready only between the start and the signal', async () => {
    const { child, printed } = launch('probed.js');
    const url = await printed(/probes at (\S+)/);
    const statusOf = async (address) => (await fetch(address)).status;
    const probe = () => Promise.all([statusOf(`${url}/live`), statusOf(`${url}/ready`)]);
    expect(await probe()).toEqual([200, 503]);

    child.stdin.end();
    await printed(/Started in/);
    expect(await probe()).toEqual([200, 200]);
    expect(await statusOf(`${url}/redy`)).toBe(404);

    child.kill('SIGTERM');
    await printed(/Stopping after/);
    expect(await probe()).toEqual([200, 503]);
    expect(await statusOf(await printed(/server at (\S+)/))).toBe(200);
  });
});

describe('the schedule', () => {
  const minutes = (count) => vi.advanceTimersByTimeAsync(count * 60_000);

  async function startSweeping(removeOld, commit = () => {}) {
    vi.useFakeTimers({
      now: new Date('2030-01-01T00:00:30Z'),
      toFake: ['setTimeout', 'clearTimeout', 'Date'],
    });
    onTestFinished(() => void vi.useRealTimers());
    const close = vi.fn();
    const app = register(schedule, {
      db: asFunction(() => ({}), { dispose: close }),
      carts: asFunction(({ db }) => ({ db, removeOld }), { lifetime: 'scoped', commit }),
    });
    return { app: await start(app), close };
  }

  it('skips its turns until the last one has committed', async () => {
    const [work, commit] = [gate(), gate()];
    const removeOld = vi.fn(() => work.promise);
    await startSweeping(removeOld, () => commit.promise);
    await minutes(3);
    work.open();
    await minutes(3);
    expect(removeOld).toHaveBeenCalledTimes(1);
    commit.open();
    await minutes(3);
    expect(removeOld).toHaveBeenCalledTimes(4);
  });

  it('reports a turn that fails, and goes on', async () => {
    const printed = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => printed.mockRestore());
    const boom = new Error('boom');
    await startSweeping(() => Promise.reject(boom));
    await minutes(2);
    expect(printed.mock.calls).toEqual([[boom], [boom]]);
  });

  it('finishes the turn under way before the database closes, and leaves no timer', async () => {
    const work = gate();
    const { app, close } = await startSweeping(() => work.promise);
    await minutes(1);
    const disposal = dispose(app);
    await minutes(2);
    expect(close).not.toHaveBeenCalled();
    work.open();
    await disposal;
    expect([close.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
  });
});

describe('the tracing', () => {
  const ERROR = 2;

  async function trace(variables) {
    const { status, stdout } = await launch('traced.js', variables).ended;
    const spans = stdout.split('\n').flatMap((line) => (line ? JSON.parse(line) : []));
    return { status, spans, named: (name) => spans.find((span) => span.name === name) };
  }

  it('sends spans from the first build to the last disposal, each under the job that caused it', async () => {
    const { status, spans, named } = await trace();
    const under = (job) => spans.filter(({ parent }) => parent === named(`job ${job}`).id);
    expect(status).toBe(0);
    expect([named('build cache'), named('dispose cache')]).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect(named('build db').ms).toBeGreaterThan(50);
    expect(under('fine')).toMatchObject([{ name: 'build changes', scope: 'job' }]);
    expect(under('refused')).toMatchObject([
      { name: 'build changes', scope: 'job' },
      { name: 'commit changes', scope: 'job', status: ERROR, error: 'duplicate' },
    ]);
  });

  it('sends the span of a failed start before the process exits', async () => {
    const { status, named } = await trace({ DB_IS_DOWN: 'yes' });
    expect([status, named('build db')]).toMatchObject([1, { status: ERROR, error: 'down' }]);
  });
});

describe('Apollo Server', () => {
  async function openApi(variables) {
    const ledger = await openLedger();
    const api = launch('api.js', { DATABASE_URL: ledger.url, ...variables });
    await api.printed(/Started in/);
    const url = await api.printed(/http:\S+/);
    const order = (...items) =>
      fetch(`${url}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({
          query: `mutation { ${items.map((item, i) => `n${i}: order(item: "${item}")`)} }`,
        }),
      });
    return { ...api, ledger, order };
  }

  it('stores a request only if none of its mutations fails, and nor does its commit', async () => {
    const { ledger, order } = await openApi();
    expect(await (await order('a', 'b')).json()).toEqual({ data: { n0: 'a', n1: 'b' } });
    const failed = await order('c', 'd-throws');
    expect([failed.status, await failed.json()]).toMatchObject([
      200,
      { data: null, errors: [{ message: 'The work went wrong.' }] },
    ]);
    expect((await order('e-refused')).status).toBe(500);
    expect(await ledger.stored()).toEqual(['a', 'b']);
  });

  it('still answers during delayMs', async () => {
    const { child, printed, order } = await openApi({ DELAY_MS: 100_000 });
    child.kill('SIGTERM');
    await printed(/Stopping after/);
    expect(await (await order('a')).json()).toEqual({ data: { n0: 'a' } });
  });

  it('finishes a mutation that is under way at SIGTERM, and exits with 0', async () => {
    const { child, printed, ended, ledger, order } = await openApi();
    await ledger.shut('slow');
    const answer = order('slow');
    await ledger.halfway(1);
    child.kill('SIGTERM');
    await printed(/Stopping after/);
    await ledger.open('slow');
    expect(await (await answer).json()).toEqual({ data: { n0: 'slow' } });
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
    expect(await ledger.stored()).toEqual(['slow']);
  });
});
