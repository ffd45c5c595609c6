// Disposes an application for `run`, within its deadline.
import type { Outcome } from '../../definitions/records/types.ts';
import type { Runtime } from '../../runtime/base/state.ts';
import { close } from '../../runtime/disposal/close.ts';
import { describeDelay } from '../../runtime/disposal/overdue.ts';
import { buildsInFlight } from '../../runtime/waiting/in-flight.ts';
import { giveUpOn } from '../../runtime/waiting/pending.ts';
import { defer } from '../../values/deferred.ts';
import { after } from '../../values/timer.ts';

/** The time that the other disposers get once one has been passed over. */
const EXTRA_MS = 1000;

/** Whether `work` settles before `ms` have passed and before `cut` resolves. It must not reject. */
export async function endsInTime(
  work: Promise<unknown>,
  ms: number,
  cut?: Promise<unknown>,
): Promise<boolean> {
  const timeUp = defer<boolean>();
  const stopTimer = after(ms, () => timeUp.resolve(false), true);
  cut?.then(() => timeUp.resolve(false));
  return Promise.race([work.then(() => true), timeUp.promise]).finally(stopTimer);
}

/** `cut` resolves, to the reason in words, if the shutdown must not take its time. */
export async function shutDown(
  runtime: Runtime,
  outcome: Outcome,
  timeoutMs: number,
  cut: Promise<string>,
  report: (...why: unknown[]) => void,
): Promise<void> {
  const { scope } = runtime;
  const disposal = close(scope, outcome).catch((error) => report('The shutdown failed.', error));
  let why = `The shutdown took more than ${timeoutMs} ms`;
  const isCut = cut.then((reason) => (why = reason));
  if (await endsInTime(disposal, timeoutMs, isCut)) return;

  report(why + describeDelay(scope));
  if (scope.disposing) runtime.passOver?.();
  giveUpOnBuilds(runtime);
  if (!(await endsInTime(disposal, EXTRA_MS))) {
    report(`The rest of the shutdown was given up${describeDelay(scope)}`);
  }
}

/** Lets the disposal go on to the services that these builds use. */
export function giveUpOnBuilds({ scope }: Runtime): void {
  for (const pending of buildsInFlight(scope).keys()) giveUpOn(pending, new Error('It was given up.'));
}
