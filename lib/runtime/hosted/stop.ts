// Stops an application from inside.
import type { Outcome } from '../../definitions/records/types.ts';
import type { Runtime } from '../base/state.ts';
import { close } from '../disposal/close.ts';

/** Nobody waits for this disposal, so without `run` its failures go to the console. `why` introduces an error. */
export function requestStop(runtime: Runtime, outcome: Outcome, why?: string): void {
  if (runtime.host) runtime.host(outcome, why);
  else {
    if (outcome.failed) console.error(why, outcome.error);
    if (!runtime.scope.disposal) close(runtime.scope, outcome).catch((error) => console.error(error));
  }
}
