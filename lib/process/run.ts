// Runs a container as the whole of a process, from its start until a signal.
import process from 'node:process';
import { format } from 'node:util';
import { scopeOf } from '../api/handle.ts';
import { dispose } from '../api/scopes.ts';
import { start } from '../api/services.ts';
import { after, DURATION } from '../api/timer.ts';
import { checkOptions } from '../definitions/fields.ts';
import type { Outcome } from '../definitions/types.ts';
import type { Container } from '../types/container.ts';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const ECHO_MS = 200;

/**
 * Starts `container`, waits for SIGINT or SIGTERM, disposes it within `timeoutMs` (10 seconds), and resolves.
 * A signal during the start rolls that back. On a failure, a missed deadline or a second signal, it says why on
 * standard error and exits with 1.
 *
 * @example
 * await run(app);
 */
export async function run(
  container: Container,
  options?: { readonly timeoutMs?: number | undefined },
): Promise<void> {
  // A wrong call is thrown to the caller, and does not end the process.
  scopeOf(container);
  checkOptions('run', options, { timeoutMs: DURATION });
  const timeoutMs = options?.timeoutMs ?? 10_000;
  const stop = new AbortController();
  const deadline = new AbortController();
  let hasFailed = false;

  function report(...why: unknown[]): void {
    hasFailed = true;
    // Bun's console leaves out the message of an AggregateError, which names the services.
    console.error(format(...why));
  }
  function giveUp(why: string): void {
    report(why);
    deadline.abort(why);
  }
  const stopListening = listen((name) => {
    if (stop.signal.aborted) giveUp(`A second signal, ${name}, cut the shutdown short.`);
    else stop.abort(new Error(`The start was stopped by ${name}.`));
  });

  const starting = start(container, { signal: stop.signal }).then(
    (): Outcome => ({ failed: false }),
    (error): Outcome => {
      // Being told to stop is no failure, unless the rollback failed.
      if (error !== stop.signal.reason || error.suppressed) report('The start failed.', error);
      return { failed: true, error };
    },
  );
  const outcome = await untilStopped(starting, stop.signal);

  const stopTimer = after(timeoutMs, () => giveUp(`The shutdown took more than ${timeoutMs} ms.`));
  await dispose(container, outcome, { signal: deadline.signal }).catch((error) =>
    report('The shutdown failed.', error),
  );
  if (!deadline.signal.aborted) await starting;
  stopTimer();
  stopListening();
  if (hasFailed) process.exit(1);
}

/** Keeps the process alive, which a signal's listener alone does not, until the returned function is called. */
function listen(onSignal: (name: string) => void): () => void {
  const keepAlive = setInterval(() => {}, 2 ** 30);
  let last = -Infinity;
  function hear(name: string): void {
    // Ctrl-C reaches npm too, which passes it on, so one press of the keys can come twice.
    const isEcho = name === 'SIGINT' && process.stderr.isTTY && performance.now() - last < ECHO_MS;
    if (isEcho) return;
    last = performance.now();
    onSignal(name);
  }
  const listeners = SIGNALS.map((name) => [name, () => hear(name)] as const);
  for (const [name, listener] of listeners) process.on(name, listener);
  return () => {
    clearInterval(keepAlive);
    for (const [name, listener] of listeners) process.off(name, listener);
  };
}

/** Waits for a failed start or the signal. It does not wait for a rollback, which the deadline must cover. */
function untilStopped(starting: Promise<Outcome>, signal: AbortSignal): Promise<Outcome> {
  return new Promise((resolve) => {
    let started: Outcome | undefined;
    const stopped = (): void => resolve(started ?? { failed: true, error: signal.reason });
    if (signal.aborted) stopped();
    signal.addEventListener('abort', stopped);
    starting.then((outcome) => {
      started = outcome;
      if (outcome.failed) stopped();
    });
  });
}
