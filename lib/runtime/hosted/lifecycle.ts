// The service that `asLifecycle` gives.
import type { Lifecycle } from '../../types/public/lifecycle.ts';
import { isEnding, watchPhases } from '../base/phases.ts';
import type { Runtime } from '../base/state.ts';
import { requestStop } from './stop.ts';

export function createLifecycle(runtime: Runtime): Lifecycle {
  let controller = new AbortController();
  watchPhases(runtime, () => {
    if (isEnding(runtime)) controller.abort();
    // A start after a rollback gets a new signal.
    else if (controller.signal.aborted) controller = new AbortController();
  });
  return Object.freeze({
    get state() {
      const { phase } = runtime;
      return phase === 'draining' || phase === 'disposing' ? 'stopping' : phase;
    },
    get signal() {
      return controller.signal;
    },
    stop(error?: unknown) {
      if (error === undefined) requestStop(runtime, { failed: false });
      else requestStop(runtime, { failed: true, error }, 'The application was stopped with an error.');
    },
  });
}
