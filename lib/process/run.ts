// Runs a container as the whole of a process, from its start until a signal.

import { once } from 'node:events';
import process from 'node:process';
import { format } from 'node:util';
import { runtimeOf } from '../api/handle.ts';
import { dispose } from '../api/scopes.ts';
import { after, DURATION } from '../api/timer.ts';
import { checkOptions } from '../definitions/fields.ts';
import { startRuntime } from '../runtime/start.ts';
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
  const runtime = runtimeOf(container);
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
  let isSignalled = false;
  const stopListening = listen((name) => {
    if (isSignalled) giveUp(`A second signal, ${name}, cut the shutdown short.`);
    else stop.abort(new Error(`The start was stopped by ${name}.`));
    isSignalled = true;
  });
  function failStart(error: unknown): void {
    // Being told to stop is no failure.
    if (error === stop.signal.reason) return;
    report('The start failed.', error);
    stop.abort(error);
  }

  let isStarted = false;
  const starting = startRuntime(runtime, stop.signal, failStart).then(
    () => (isStarted = true),
    (error) => (error.suppressed ? report('The rollback failed.', error) : failStart(error)),
  );
  // This does not wait for a rollback, which the deadline must cover.
  if (!stop.signal.aborted) await once(stop.signal, 'abort');
  const outcome = isStarted ? { failed: false } : { failed: true, error: stop.signal.reason };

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
