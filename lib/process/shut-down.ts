// Disposes an application for `run`, within its deadline.
import type { Outcome } from '../definitions/records/types.ts';
import type { Runtime } from '../runtime/base/state.ts';
import { close } from '../runtime/disposal/close.ts';
import { overdue } from '../runtime/disposal/overdue.ts';
import { buildsInFlight } from '../runtime/waiting/in-flight.ts';
import { giveUpOn } from '../runtime/waiting/pending.ts';
import { defer } from '../values/deferred.ts';
import { after } from '../values/timer.ts';

/** What the other disposers get once one has been passed over. */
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

/** `cut` resolves, to a sentence, if the shutdown must not take its time. */
export async function shutDown(
  runtime: Runtime,
  outcome: Outcome,
  timeoutMs: number,
  cut: Promise<string>,
  report: (...why: unknown[]) => void,
): Promise<void> {
  const { scope } = runtime;
  const disposal = close(scope, outcome).catch((error) => report('The shutdown failed.', error));
  let why = `The shutdown took more than ${timeoutMs} ms.`;
  if (
    await endsInTime(
      disposal,
      timeoutMs,
      cut.then((reason) => (why = reason)),
    )
  )
    return;

  report(why, overdue(scope, undefined).message);
  if (scope.disposing) runtime.passOver?.();
  giveUpOnBuilds(runtime);
  if (!(await endsInTime(disposal, EXTRA_MS))) {
    report('The rest of the shutdown was given up.', overdue(scope, undefined).message);
  }
}

/** Lets the disposal go on to the services that these builds use. */
export function giveUpOnBuilds({ scope }: Runtime): void {
  for (const pending of buildsInFlight(scope).keys()) giveUpOn(pending, new Error('It was given up.'));
}
