// Runs one test, and takes away what it leaves behind, which would otherwise fail a test of the next mutant.
import { performance } from 'node:perf_hooks';
import { vi } from 'vitest';

// `vi` looks here for its settings and for the environment, as it does in one of Vitest's workers.
globalThis.__vitest_worker__ = {
  config: { fakeTimers: { loopLimit: 10_000, shouldClearNativeTimers: true } },
  metaEnv: process.env,
};

// A test may replace the global ones.
const { setImmediate, setInterval, clearInterval } = globalThis;
const settled = () => new Promise((resolve) => setImmediate(resolve));

/** Only time with nothing to do counts, so that a busy machine does not make a test look as if it hung. */
const PATIENCE_MS = 1500;
const idleMs = () => performance.eventLoopUtilization().idle;

const signalListeners = () =>
  ['SIGINT', 'SIGTERM'].flatMap((name) => process.listeners(name).map((listener) => ({ name, listener })));

/** What must run when the current test ends, latest first. */
let cleanUps = [];
export const onTestFinished = (cleanUp) => void cleanUps.unshift(cleanUp);

/** Hears of an error that nobody handles. Between two tests, that is left over from one that has failed already. */
let onStray;
for (const event of ['unhandledRejection', 'uncaughtException'])
  process.on(event, (error) => onStray?.(error));

/**
 * As under Vitest, a test also fails by never ending, or by an error that nobody handles. Such an error counts only
 * if it comes in a second run too, since the first may be a late one from an earlier mutant.
 */
export async function runTest(body) {
  const strays = [];
  await runOnce(body, strays).catch((error) =>
    strays.includes(error) ? runOnce(body, []) : Promise.reject(error),
  );
}

async function runOnce(body, strays) {
  const { promise: failed, reject: fail } = rejectable();
  const deadline = idleMs() + PATIENCE_MS;
  const timer = setInterval(() => idleMs() > deadline && fail(new Error('The test did not end.')), 100);
  const listeners = new Set(signalListeners().map(({ listener }) => listener));
  cleanUps = [];
  onStray = (error) => {
    strays.push(error);
    fail(error);
  };
  const attempt = (step) => Promise.race([Promise.resolve().then(step), failed]).catch(fail);
  await attempt(body);
  await settled();
  for (const cleanUp of cleanUps) await attempt(cleanUp);

  clearInterval(timer);
  vi.useRealTimers().restoreAllMocks().unstubAllGlobals().unstubAllEnvs();
  for (const { name, listener } of signalListeners()) {
    if (!listeners.has(listener)) process.off(name, listener);
  }
  onStray = undefined;
  await Promise.race([failed, undefined]);
}

function rejectable() {
  let reject;
  const promise = new Promise((_, rejectPromise) => {
    reject = rejectPromise;
  });
  return { promise, reject };
}
