// Runs a container as the whole of a process, from its start until something stops it.
import { runtimeOf } from '../../api/handle.ts';
import type { Outcome } from '../../definitions/records/types.ts';
import { failure } from '../../errors/error.ts';
import { enterPhase } from '../../runtime/base/phases.ts';
import type { Runtime } from '../../runtime/base/state.ts';
import type { Container } from '../../types/public/container.ts';
import { defer } from '../../values/deferred.ts';
import { onCrash } from './crashes.ts';
import { exitWithFailure } from './exit.ts';
import { type RunOptions, type Settings, toSettings } from './settings.ts';
import { endsInTime, giveUpOnBuilds, shutDown } from './shut-down.ts';
import { startUp } from './start-up.ts';
import { onDisconnect, onSignals, together } from './triggers.ts';

/**
 * Starts `container`, waits until something stops it, disposes it within `timeoutMs`, and resolves. SIGINT, SIGTERM,
 * a lifecycle's `stop()` and `dispose` stop it cleanly, and during the start they roll that back. After a failed start
 * or task, a crash, a failed disposer or a missed deadline, it says why, disposes the rest, and exits with 1.
 *
 * @example
 * await run(app, { startTimeoutMs: 30_000, delayMs: 5_000, log });
 */
export async function run(container: Container, options?: RunOptions): Promise<void> {
  // A wrong call is thrown to the caller, and does not end the process.
  const runtime = runtimeOf(container);
  const settings = toSettings(options);
  if (runtime.host) throw failure('DEFINITION', [], 'This container is being run already.');
  const hasFailed = await new Host(runtime, settings).serve();
  if (hasFailed) await exitWithFailure(options?.log);
}

class Host {
  readonly #runtime: Runtime;
  readonly #settings: Settings;
  /** Resolves, to the reason in words, at the first request to stop. */
  readonly #stopping = defer<string>();
  /** Resolves at any request to stop but a first signal, which alone waits for `delayMs`. */
  readonly #urgent = defer();
  readonly #secondSignal = defer<string>();
  readonly #start = new AbortController();
  #outcome: Outcome = { failed: false };
  #isStopping = false;
  #isSignalled = false;
  #isStartOverdue = false;
  #hasFailed = false;

  constructor(runtime: Runtime, settings: Settings) {
    this.#runtime = runtime;
    this.#settings = settings;
  }

  /** Resolves, to whether anything failed, once the application has stopped. */
  async serve(): Promise<boolean> {
    const runtime = this.#runtime;
    const { signals, delayMs, timeoutMs, info } = this.#settings;
    runtime.host = (outcome, why) =>
      outcome.failed ? this.#fail(why, outcome.error) : this.#stop('a call of stop or dispose');
    const stopHearingSignals = onSignals(signals, (name) => this.#hear(name));
    const stopListening = together(
      onCrash((why, error) => this.#fail(why, error)),
      onDisconnect(() => this.#stop('the disconnect of its cluster worker')),
    );
    const starting = this.#startUp();

    const reason = await this.#stopping.promise;
    const began = performance.now();
    info?.(`Stopping after ${reason}.`);
    // Everything still serves, so that a load balancer can notice.
    if (runtime.phase === 'draining' && delayMs > 0) await endsInTime(this.#urgent.promise, delayMs);
    const outcome = this.#outcome;
    runtime.host = (later, why) => later !== outcome && later.failed && this.#report(why, later.error);
    if (this.#isStartOverdue) giveUpOnBuilds(runtime);
    // The disposal waits for a rollback, which is thus under the same deadline.
    await shutDown(runtime, outcome, timeoutMs, this.#secondSignal.promise, this.#report);
    if (runtime.phase === 'stopped') await starting;

    if (!this.#hasFailed) info?.(`Stopped in ${Math.round(performance.now() - began)} ms.`);
    runtime.host = undefined;
    await stopHearingSignals();
    stopListening();
    return this.#hasFailed;
  }

  async #startUp(): Promise<void> {
    const failed = (error: unknown): void => {
      // Being told to stop is no failure.
      if (!this.#start.signal.aborted) this.#fail('The start failed.', error);
    };
    const overdue = (error: Error): void => {
      this.#isStartOverdue = true;
      failed(error);
    };
    try {
      await startUp(this.#runtime, this.#settings, this.#start.signal, { failed, overdue });
    } catch (error) {
      if (Object(error).suppressed) this.#report('The rollback failed.', error);
      else failed(error);
    }
  }

  #hear(signal: string): void {
    if (this.#isSignalled) {
      this.#secondSignal.resolve(`A second signal, ${signal}, cut the shutdown short`);
      this.#urgent.resolve();
    }
    this.#isSignalled = true;
    this.#beginStopping(signal);
  }

  #stop(reason: string): void {
    this.#urgent.resolve();
    this.#beginStopping(reason);
  }

  #fail(why: string | undefined, error: unknown): void {
    this.#report(why, error);
    if (!this.#outcome.failed) this.#outcome = { failed: true, error };
    this.#stop('a failure');
  }

  #beginStopping(reason: string): void {
    if (this.#isStopping) return;
    this.#isStopping = true;
    this.#stopping.resolve(reason);
    if (this.#runtime.phase === 'ready') enterPhase(this.#runtime, 'draining');
    else {
      const error = this.#outcome.error ?? new Error(`The start was stopped by ${reason}.`);
      this.#outcome = { failed: true, error };
      this.#start.abort(error);
    }
  }

  readonly #report = (...why: unknown[]): void => {
    this.#hasFailed = true;
    this.#settings.error(...why.filter((part) => part !== undefined));
  };
}
